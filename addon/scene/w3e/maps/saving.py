"""A terrain and its objects out of Blender, into a map or a file of its own."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from bpy.types import Object

from ....formats.errors import WartableError
from ....formats.reporting import collecting, naming, progress, warn
from ....formats.w3e import codec, merging
from ....formats.w3e.edited import Edited
from ....formats.w3e.maps import open_map
from ....formats.w3e.maps.containers import SUFFIXES, folder_map_of
from ....formats.w3e.maps.objects import history
from ....formats.w3e.maps.objects.table import ObjectEdits
from ....formats.w3e.maps.saving import is_map
from ...blender.preferences import absolute, search_paths
from ...placed.roster import Roster
from ...roots import remember_file
from ..gather import gather
from ..ground.pathing import painted_cells
from ..objects.gathering import gather_objects
from ..objects.site import MapSite
from ..properties import part_of
from . import kept


@dataclass
class Gathered:
    edited: Edited
    roster: Roster | None  # to remember the new objects' slots, once the map is written
    doubt: str = ""  # see `Baseline`


def save(
    root: Object, path: Path, *, clamp: bool, merge: bool, repeat: bool, **following: bool
) -> None:
    """`following` are the options of `save_terrain` that say what follows the ground.

    To `repeat` is to write all edits since the import, and not only those since the last save.
    """
    follow = (following["move_doodads"], following["move_units"])
    with naming(path.name):
        gathered = gather_map(root, path, clamp=clamp, follow=follow)
    edited = gathered.edited
    progress(0.4)
    doubt = gathered.doubt if merge else ""
    if edited.base and repeat:
        _forget_saves(root, edited)
    if edited.base and not merge:
        with collecting():  # saving reads it again, and warns then
            edited.base = open_map(_map_behind(path, edited.copy_of) or path).terrain()
    saved = edited.save(path, **following)
    if doubt and saved.backups:
        warn(
            "This scene is from an older Wartable, which kept nothing to merge by. It already "
            f"differed from its map {doubt} when it was opened. Ours was saved, so whatever "
            "another program had changed there is now only in the backup."
        )
    if not saved.is_map:
        remember_file(root, saved.path, holds_less=edited.copy_of is not None)
    else:
        remember_file(root, _file_of(saved.path))
        objects, painted = (
            b"" if own is None else own.tobytes() for own in (saved.objects, saved.overpainted)
        )
        terrain = codec.write(edited.terrain)
        kept.remember(root, kept.Baseline(saved.path.absolute(), terrain, objects, painted))
        if gathered.roster:
            with collecting():  # slots are ours alone, and the map has its editor IDs by now
                gathered.roster.remember_ids()


def gather_map(
    root: Object,
    path: Path | None,
    *,
    clamp: bool = False,
    follow: tuple[bool, bool] = (True, True),
) -> Gathered:
    """What to save at `path`. `follow` says whether doodads, and units, keep to the ground."""
    part = part_of(root)
    adopt_source(root)
    edited = Edited(gather(root, clamp=clamp), latest_map(root))
    edited.painted_pathing = painted_cells(root)
    own_folder = [absolute(part.texture_path)] if part.texture_path else []
    edited.folders = own_folder + search_paths("warcraft_paths")
    target = _map_behind(path, edited.copy_of) if path else None
    if baseline := kept.baseline_for(root, target):
        edited.overpainted = baseline.overpainted
        with collecting():  # its oddities were told at import
            edited.base = codec.read(baseline.terrain)
    site = MapSite(root, edited.terrain)
    before = baseline.table if baseline else site.table
    table, roster = before[:0], None
    if part.templates and (path is None or is_map(path)):
        table, roster = gather_objects(site, *follow) or (before, None)
    elif part.templates:  # a .w3e holds no objects, so they matter only to its warning
        table = before
        with suppress(WartableError), collecting():
            table = (gather_objects(site, *follow) or (before,))[0]
    if not follow[0]:
        table = history.without_rising(before, table)
    edited.objects = ObjectEdits(before, table, kept.imported_doodads(root))
    return Gathered(edited, roster, baseline.doubt if baseline else "")


def _forget_saves(root: Object, edited: Edited) -> None:
    with collecting():
        edited.base = kept.imported_terrain(root)
    if edited.base is None:
        raise WartableError(
            "This scene does not know the map as it was imported, so its edits cannot be told "
            "apart. Turn Repeat Edits and Merge off, to replace the map's ground."
        )
    if objects := edited.objects:
        imported = kept.imported_table(root)
        objects.before = history.as_if_unsaved(imported, objects.before, objects.now)


def adopt_source(root: Object) -> None:
    """A scene of layout 1 has no baseline, so its map as it is now must serve as one."""
    if kept.baselines(root) or not (path := latest_map(root)):
        return
    with suppress(WartableError), collecting():
        theirs = open_map(path).terrain()
        doubt = merging.describe_difference(gather(root, clamp=True), theirs)
        baseline = kept.Baseline(path.absolute(), codec.write(theirs), doubt=doubt)
        kept.remember(root, baseline, is_source=True)


def latest_map(root: Object) -> Path | None:
    """The map that the terrain came from, or last went into."""
    if baselines := kept.baselines(root):
        return baselines[-1].path
    source = Path(part_of(root).source)
    is_folder = bool(source.name) and source.is_dir()
    return source if is_folder or source.suffix.lower() in SUFFIXES else None


def _file_of(path: Path) -> Path:
    return (open_map(path).file if path.is_dir() else path).absolute()


def _map_behind(path: Path, copy_of: Path | None) -> Path | None:
    """The map whose files a save at `path` begins with."""
    if not is_map(path):
        return None
    return (folder_map_of(path) or path) if path.exists() else copy_of

"""Saving a terrain, by itself or into a map whose other files must keep agreeing with it."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...arrays import Array
from ...errors import WartableError
from ...files import explaining, read_head
from ...kinds import HEAD_SIZE, Kind, identify
from ...reporting import collecting, conclude, naming, warn
from .. import codec, frames, merging
from ..data import Terrain
from . import containers as names
from . import pathing
from .containers import SUFFIXES, TERRAIN, LoneTerrain, Map, folder_map_of, open_map
from .objects import table
from .objects.table import ObjectEdits, ObjectTypes
from .revision import Following, Revision

_NOUNS = {
    TERRAIN: "terrain",
    names.DOODADS: "doodads",
    names.UNITS: "units",
    names.PATHING: "pathing",
    names.SHADOWS: "shadows",
    names.MINIMAP: "minimap",
    names.ICONS: "icons",
    names.INFO: "info",
} | dict.fromkeys(names.SCRIPTS, "script")


@dataclass
class Saved:
    path: Path
    is_map: bool
    files: list[str]  # those that changed
    backups: list[Path] = field(default_factory=list)
    copy_of: Path | None = None
    objects: Array | None = None  # ours, with the editor IDs that they have in the map
    overpainted: Array | None = None  # for the next save into this map

    def __str__(self) -> str:
        *others, last = [
            *dict.fromkeys(noun for name, noun in _NOUNS.items() if name in self.files)
        ] or [""]
        what = f"{', '.join(others)} and {last}" if others else last
        if self.copy_of:
            edits = f", with new {what}," if what else ""
            return f"Saved a copy of {self.copy_of.name}{edits} as {self.path}."
        if not what:
            return f"Nothing to save: {self.path} is unchanged."
        kept = ""
        if self.backups:
            more = " and the like" * (len(self.backups) > 1)
            kept = f" The map as it was is kept in {self.backups[0].name}{more}."
        return f"Saved the {what} {'into' if self.is_map else 'as'} {self.path}.{kept}"


def save_terrain(
    terrain: Terrain,
    path: Path,
    *,
    update_pathing: bool = True,
    move_doodads: bool = True,
    move_units: bool = True,
    update_shadows: bool = True,
    update_minimap: bool = True,
    painted_pathing: NDArray[np.uint16] | None = None,
    overpainted: Array | None = None,
    base: Terrain | None = None,
    objects: ObjectEdits | None = None,
    types: ObjectTypes | None = None,
    copy_of: Path | None = None,
) -> Saved:
    """Write a .w3e, or save into the map at `path`. Only what an edit changed is written.

    `base` is `terrain` as it was when it came from that map or last went into it. With it, what
    other programs have changed since is kept; without it, the map's terrain is replaced.
    `copy_of` is the map to copy if there is none at `path`. `types` knows the doodads' footprints.
    `painted_pathing` is applied last; see `pathing.painted`. `overpainted` is from the last save
    into that map, whose paint is taken off first.
    """
    with naming(path.name):
        data = codec.write(terrain)
    paint = (
        painted_pathing if painted_pathing is not None and (painted_pathing >> 8).any() else None
    )
    if paint is not None and paint.shape != pathing.cell_shape(terrain):
        raise WartableError(f"The painted pathing does not fit {terrain.size_text} tiles.")
    if not is_map(path):
        LoneTerrain(path).replace({TERRAIN: data})
        _warn_of_what_needs_a_map(objects, has_paint=paint is not None)
        return _announced(Saved(path, is_map=False, files=[TERRAIN]))

    is_copy = not path.exists()
    source = _original(path, copy_of) if is_copy else open_map(path)
    new = _merged(terrain, source, base)
    if paint is not None:
        sides = frames.growth(frames.area_of(terrain), frames.area_of(new))
        paint = frames.reframed(paint, sides, pathing.CELLS_PER_TILE, fill=0)
    revision = Revision(source, new, types, overpainted)
    following = Following(update_pathing, move_doodads, move_units, update_shadows, update_minimap)
    ids = revision.revise(following, objects, paint, is_same_map=base is not None)

    saved = Saved(path if is_copy else source.path, is_map=True, files=[*revision.files])
    saved.overpainted = revision.overpainted
    if objects:
        saved.objects = objects.now.copy()
        saved.objects["id"] = ids
    if is_copy:
        source.copy_to(path, revision.files)
        saved.copy_of = source.path
    elif revision.files:
        saved.backups = source.replace(revision.files)
    return _announced(saved)


def check_save(
    terrain: Terrain, path: Path, base: Terrain | None, objects: ObjectEdits | None
) -> None:
    """Refuse whatever saving into the map at `path` would refuse. Nothing is written or said."""
    source = open_map(path)
    with collecting():
        revision = Revision(source, _merged(terrain, source, base), None)
        revision.revise(Following(*[False] * 5), objects, None, is_same_map=base is not None)


def _merged(terrain: Terrain, source: Map, base: Terrain | None) -> Terrain:
    if base is None or source.read(TERRAIN) == codec.write(base):
        return terrain
    with naming(source.path.name):
        return merging.merge(base, terrain, source.terrain())


def is_map(path: Path) -> bool:
    """Whether saving to `path` means a map, rather than a terrain by itself."""
    with explaining(path, "read"):
        exists = path.exists()
    if path.suffix.lower() in SUFFIXES or folder_map_of(path):
        return True
    return exists and identify(read_head(path, HEAD_SIZE)) is Kind.MAP


def _original(path: Path, copy_of: Path | None) -> Map:
    if copy_of is None or not copy_of.exists():
        cause = (
            f"it would be a copy of {copy_of}, but that map is gone."
            if copy_of
            else "this terrain came from no map that could be copied."
        )
        raise WartableError(
            f"there is no such map, and {cause} Save into an existing map, or as a .w3e file.",
            file=str(path),
        )
    return open_map(copy_of)


def _warn_of_what_needs_a_map(objects: ObjectEdits | None, *, has_paint: bool) -> None:
    if objects and any(_is_rearranged(objects, units=units) for units in (False, True)):
        warn("A .w3e holds no doodads or units. Save into a map to keep your edits of them.")
    if has_paint:
        warn("A .w3e holds no pathing. Save into a map to keep what you painted.")


def _is_rearranged(objects: ObjectEdits, *, units: bool) -> bool:
    """Whether more has happened to objects than keeping to the ground."""
    before, now = objects.before.copy(), objects.now.copy()
    for own in (before, now):
        own["position"][:, 2] = 0
    return table.is_edited(ObjectEdits(before, now), units=units)


def _announced(saved: Saved) -> Saved:
    conclude(str(saved))
    return saved

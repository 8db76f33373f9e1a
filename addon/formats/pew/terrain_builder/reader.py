"""An island from a heightmap and the files that go with it."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ... import png
from ...errors import WartableError
from ...files import read_file
from ...reporting import naming, note, warn
from .. import config
from ..data import MAX_FILE_SIZE, MAX_SLOTS, Header, Island, Objects, blank_layer, new_objects
from ..project import libraries
from ..project.search import Project, read_or_warn
from ..project.survey import Survey
from . import heightmap, heights, object_lists, place_names
from .object_lists import ObjectList
from .placing import Placer

HEIGHTS = (".asc", ".png")
CODE_PAGE = "utf-8"  # of the island's text


def read_path(
    path: Path,
    others: Sequence[Path] = (),
    *,
    elevation: str = "AUTO",
    scale: heightmap.Scale | None = None,
    survey: Survey | None = None,
) -> Island:
    """The island of an .asc or a PNG, with the .txt, .tml and .hpp of the same name.

    `others` are more lists and libraries. `scale` serves a PNG that has no .pbl beside it.
    """
    survey = survey or Survey(Project(path))
    grid = _read_grid(path, survey.project, scale)
    island = Island(Header(cell_size=grid.cell_size), grid.heights, project=survey.project)
    if grid.origin not in ((heights.EASTING, 0), (0, 0)):
        warn(
            "The grid's corner, at {:.0f}, {:.0f}, becomes the island's 0, 0.".format(*grid.origin)
        )
    island.layers = [blank_layer(island)]
    lists, entries = read_lists([*namesakes(path), *others])
    placer = Placer(island, entries, survey, CODE_PAGE)
    placer.origins.insert(0, grid.origin)
    own = survey.project.beside(".tml")
    uses = {
        name.lower(): count
        for objects in lists
        for name, count in zip(objects.names, np.bincount(objects.templates).tolist(), strict=True)
    }
    library = _read_library(own) if own else []
    if own and any(entry.has_settings for entry in library):
        warn(f"The random ranges and placement rules in {own.name} are not kept for an export.")
    for entry in library:  # the island's own, whether used or not
        if entry.name and entry.path:
            placer.row_for(entry.name, uses.get(entry.name.lower(), 0))
    table = np.concatenate([new_objects(0), *(placer.objects(one, elevation) for one in lists)])
    if len(table) > MAX_SLOTS:
        raise WartableError(f"The lists have over {MAX_SLOTS:,} objects, Wartable's limit.")
    table["slot"] = table["id"] = np.arange(len(table))
    island.objects = Objects(table, len(table))
    if names := survey.project.beside(".hpp"):
        island.places = [*(read_or_warn(names, place_names.read, config.MAX_FILE_SIZE) or ())]
    return island


def namesakes(path: Path) -> list[Path]:
    """The list and the library that are called as `path` is, and lie beside it."""
    project = Project(path)
    return [found for ending in (".txt", ".tml") if (found := project.beside(ending))]


def companions(path: Path) -> list[str]:
    """The lower-case names of the other files that come along with a heightmap."""
    if path.suffix.lower() not in HEIGHTS:
        return []
    return [path.stem.lower() + end for end in (".hpp", ".pbl", "_sat.png", "_mask.png")]


def read_lists(paths: Sequence[Path]) -> tuple[list[ObjectList], list[libraries.Entry]]:
    """The object lists among `paths`, and the entries of the libraries among them."""
    lists: list[ObjectList] = []
    entries: list[libraries.Entry] = []
    for path in {path.resolve(): path for path in paths}.values():
        if path.suffix.lower() == ".tml":
            entries += _read_library(path)
            continue
        with naming(path.name):
            lists.append(object_lists.read(read_file(path, MAX_FILE_SIZE)))
            lists[-1].file = path.name
    return lists, entries


def _read_library(path: Path) -> list[libraries.Entry]:
    with naming(path.name):
        return libraries.read(read_file(path, libraries.MAX_FILE_SIZE))


def _read_grid(path: Path, project: Project, scale: heightmap.Scale | None) -> heights.Grid:
    with naming(path.name):
        data = read_file(path, MAX_FILE_SIZE)
        if not data.startswith(png.SIGNATURE):
            return heights.read(data)
        if settings := project.beside(".pbl"):
            with naming(settings.name):
                scale = heightmap.read_scale(read_file(settings, config.MAX_FILE_SIZE))
            return heightmap.read(data, scale)
        scale = scale or heightmap.Scale()
        grid = heightmap.read(data, scale)
        note(
            f"{path.name} has no .pbl beside it. Its pixels are taken as {scale.cell_size:g} m "
            f"wide, black as {scale.lowest:g} m and white as {scale.highest:g} m high."
        )
        return grid

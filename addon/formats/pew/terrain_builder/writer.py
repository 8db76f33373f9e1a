"""An island as the set of files that Terrain Builder imports."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import WartableError
from ...reporting import counted, note, quoted, warn
from .. import ground, wrp
from ..data import Island, Template
from ..models.data import as_point
from ..project import libraries
from ..project.search import Project
from ..project.survey import Survey
from ..templates import full_path, model_name
from ..text import decode
from . import heightmap, place_names
from .heights import write_heights
from .object_lists import write_objects

SUFFIXES = (".asc", ".txt", ".tml")


def files(
    island: Island, path: Path, code_page: str = "cp1250", *, survey: Survey | None = None
) -> dict[Path, bytes]:
    """NAME.asc, NAME.txt, NAME.tml and, for places, NAME.hpp.

    If `path` ends in .png, the heights are NAME.png and NAME.pbl instead.
    """
    ground.check_writable(island)
    wrp.warn_of_estimates(island)
    wrp.warn_of_losses(replace(island, places=[]))
    stem, names = stem_of(path), _unique_names(island.templates, code_page)
    survey = survey or Survey(island.project or Project(None))
    island = _standing_on_centres(island, code_page, survey)
    contents: dict[str, bytes] = {}
    if path.suffix.lower() == ".png":
        contents[".png"], contents[".pbl"] = heightmap.write(island, stem + ".png")
    else:
        contents[".asc"] = write_heights(island)
    contents[".txt"] = write_objects(island, names)
    contents[".tml"] = write_library(island, names, stem, code_page)
    if island.places:
        contents[".hpp"] = place_names.write(island.places, code_page)
    note("In Terrain Builder, import the .tml first, then the .txt with relative heights.")
    return {path.with_name(stem + ending): data for ending, data in contents.items()}


def stem_of(path: Path) -> str:
    return path.stem if path.suffix.lower() in (*SUFFIXES, ".png") else path.name


def _standing_on_centres(island: Island, code_page: str, survey: Survey) -> Island:
    """The list and the library must together put each object where it is."""
    table = island.objects.table.copy()
    misfits, templates = ground.centre_misfits(island, table), list(island.templates)
    estimated = 0
    for row in np.flatnonzero(misfits).tolist():
        template = templates[row]
        path = decode(full_path(island.header.model_folder, template.path), code_page)
        if measure := survey.look(path, 0).measure:
            templates[row] = template.measured(measure)
        else:
            centre = as_point(np.add(template.centre, (0, misfits[row], 0)))
            templates[row] = replace(template, centre=centre)
            estimated += 1
    if estimated:
        warn(
            f"The centres of {counted(estimated, 'model')} do not fit their objects, and are "
            "estimated from their median height above the ground: check rare and raised ones."
        )
    island = replace(island, templates=templates, objects=replace(island.objects, table=table))
    table["elevation"] = ground.clearance(island, table).clip(-1e9, 1e9)
    return island


def write_library(island: Island, names: list[str], title: str, code_page: str) -> bytes:
    entries: list[tuple[Template, str, str]] = []
    for template, name in zip(island.templates, names, strict=True):
        path = decode(full_path(island.header.model_folder, template.path), code_page)
        if template.path:
            entries.append((template, name, _plain(path, "model path")))
    return libraries.write(_plain(title, "library name"), entries)


def _unique_names(templates: list[Template], code_page: str) -> list[str]:
    """The list names templates, not paths, so two models called alike must be told apart."""
    names: dict[str, str] = {}
    for template in templates:
        name = decode(template.name or model_name(template.path), code_page)
        if re.search(r'[";]', _plain(name, "template name")):
            raise WartableError(
                f"The template name {quoted(name)} has a quote or a semicolon, "
                "which would break Terrain Builder's list. Rename the template."
            )
        wanted = name
        while not name or name.lower() in names:
            name += f"_{template.id}"
        if name != wanted and template.path:
            warn(f"Several templates are called {quoted(wanted)}; one becomes {quoted(name)}.")
        names[name.lower()] = name
    return list(names.values())


def _plain(text: str, what: str) -> str:
    if not text.isprintable():
        raise WartableError(f"The {what} {quoted(text)} has a control character. Remove it.")
    return text

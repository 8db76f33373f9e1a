"""Looking again for an island's models and pictures, and adding Terrain Builder's lists to it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Object

from ...formats.arrays import Ints
from ...formats.pew import Template
from ...formats.pew.data import new_objects
from ...formats.pew.project.libraries import Entry, path_key
from ...formats.pew.project.search import Project
from ...formats.pew.project.survey import Survey
from ...formats.pew.terrain_builder.placing import Placer, guessed_path
from ...formats.pew.terrain_builder.reader import namesakes, read_lists
from ...formats.pew.text import decode
from ...formats.reporting import collecting, counted, progress
from ..blender.narrowing import mesh_of
from ..blender.objects import home_of
from ..blender.ownership import require_ours
from ..placed import conversion, empties
from ..placed.placements import NEW, Placements
from ..placed.roster import read_roster
from ..placed.tools import require_editable_templates, restore_templates
from . import findings
from .objects.engine_axes import from_engine
from .objects.site import IslandSite
from .templates import centres, entries, shapes
from .templates.dressing import Dresser


def look_again(root: Object) -> None:
    """Show what the project has now. Shapes that the artist has changed or replaced stay."""
    site = IslandSite(root)
    members = require_editable_templates(site)
    with collecting():  # doubts about IDs are for export to raise
        _count_uses(site.dresser, site.templates, read_roster(site, members).placements.template)
    _improve(site, _better_templates(site, []), range(len(site.templates)))
    findings.finish(site.dresser, site.island)


def add_lists(root: Object, paths: Sequence[Path], elevation: str, form: str) -> str:
    """Add the objects of the lists among `paths`, and say how many.

    Libraries that are chosen alone add all their templates.
    """
    site = IslandSite(root)
    require_editable_templates(site)
    require_ours(home_of(root))
    beside = [
        found for path in paths for found in namesakes(path) if found.suffix.lower() == ".tml"
    ]
    lists, chosen = read_lists([*paths, *beside])
    named = {entry.name.lower() for entry in chosen}
    nearby = Survey(Project(paths[0])).by_name.items() if lists else ()
    known = [*chosen, *(entry for name, entry in nearby if name not in named)]

    better = _better_templates(site, known)
    templates = [better.get(row, template) for row, template in enumerate(site.templates)]
    island = replace(site.island, templates=templates)
    placer = Placer(island, known, site.dresser.survey, site.code_page)
    for entry in () if lists else placer.entries.values():
        placer.row_for(entry.name, 0)
    table = np.concatenate([new_objects(0), *(placer.objects(one, elevation) for one in lists)])
    if form == "EMPTIES":
        empties.check_count(len(table))

    added, dresser = island.templates[len(site.templates) :], site.dresser
    _count_uses(dresser, island.templates, island.template_rows(table["template"]))
    _improve(site, better, better)
    entries.add_entries(root, added)
    site = IslandSite(root)
    site.dresser = dresser
    restore_templates(site)
    if len(table):
        slots, rows = np.full(len(table), NEW), island.template_rows(table["template"])
        placements = Placements(slots, slots.copy(), rows, *from_engine(table["matrix"]))
        placements.rest = np.column_stack([placements.location, table["elevation"]])
        conversion.add_objects(site, placements, form)
    what = f"{counted(len(table), 'object')} and {counted(len(added), 'template')}"
    return what + f", and the true centres of {len(better):,}" * bool(better)


def _count_uses(dresser: Dresser, templates: list[Template], rows: Ints) -> None:
    counts = np.bincount(rows, minlength=len(templates)).tolist()
    dresser.uses = {template.id: count for template, count in zip(templates, counts, strict=False)}


def _improve(site: IslandSite, better: dict[int, Template], reshaped: Iterable[int]) -> None:
    centres.replace_templates(site, better)
    listed = list(site.part.templates)
    site.dresser.shapes.choose_colours(site.templates)
    for row in reshaped:
        entry, template = listed[row], better.get(row, site.templates[row])
        # What is out of reach for now is better than a guess.
        look = site.dresser.look_of(template)
        is_no_worse = (
            look.lod or entry.shown == "GUESS" or (entry.shown == "SIZED" and look.measure)
        )
        if entry.collection and is_no_worse and (obj := shapes.untouched_shape(entry.collection)):
            old, obj.data = mesh_of(obj), site.dresser.mesh_for(entry, template)
            if not old.users:
                bpy.data.meshes.remove(old)
            obj.name = mesh_of(obj).name = re.sub(r"\.\d{3}$", "", mesh_of(obj).name)
        progress(row / len(listed))


def _better_templates(site: IslandSite, known: list[Entry]) -> dict[int, Template]:
    """For the templates whose centre was a guess, or whose model's path was."""
    placer = Placer(replace(site.island, templates=[]), known, site.dresser.survey, site.code_page)
    measures = {path_key(entry.path): entry.measure for entry in reversed(known) if entry.measure}
    better: dict[int, Template] = {}
    for row, template in enumerate(site.templates):
        name, path = (decode(text, site.code_page) for text in (template.name, template.path))
        if template.centre_is_unknown and path == guessed_path(name) and placer.entry(name):
            better[row] = placer.template(name, site.dresser.uses.get(template.id, 0), template.id)
        elif (template.centre_is_unknown or template.centre_is_estimate) and (
            measure := site.dresser.look_of(template).measure or measures.get(path_key(path))
        ):
            better[row] = template.measured(measure)
    return better

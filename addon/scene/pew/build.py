"""An Arma island into Blender."""

import bpy
import numpy as np
from bpy.types import Collection, Object

from ...formats.arrays import Array, Bools
from ...formats.errors import WartableError
from ...formats.pew import Island, Template, ground, text
from ...formats.pew.data import MAX_TEMPLATES
from ...formats.pew.project.survey import Survey, uses_in
from ...formats.reporting import note, progress
from ..blender.objects import add_object
from ..layout import LAYOUT_VERSION
from ..placed import conversion
from ..placed.placements import Placements
from . import drawings, findings, originals, places
from .ground import heights
from .ground.heights import Region
from .objects.engine_axes import from_engine
from .objects.site import IslandSite
from .originals import HEADER_TEXTS
from .properties import part_of
from .templates import entries
from .templates.dressing import Dresser, project_at

_SAMPLE_SIZE = 20_000


def build(
    island: Island,
    name: str,
    parent: Collection,
    *,
    form: str = "AUTO",
    region: Region | None = None,
    code_page: str = "AUTO",
    survey: Survey | None = None,
) -> Object:
    """The island's terrain, in a new collection with all else. `form` is EMPTIES or POINTS."""
    window = heights.window_for(island, region)
    code_page = _chosen_code_page(island, code_page)
    survey = survey or Survey(island.project or project_at("", ""))
    survey.replace_estimates(island, code_page)
    # Linking is much faster while the collection is not yet in a scene.
    collection = bpy.data.collections.new(name)
    root = add_object(name, heights.build_mesh(name, island, window), collection)
    progress(0.35)
    in_region = _in_region(island.objects.table, region)
    outside = island.heights[heights.outside(island.heights.shape, window)]
    part = part_of(root)
    part.originals = originals.store(name, island, in_region, outside)
    _store_header(root, island, code_page)
    part.window = window
    part.source_file = str(survey.project.island or "")
    drawings.add_sea(root, heights.grid_of(root), collection)

    table = island.objects.table if in_region.all() else island.objects.table[in_region]
    dresser = Dresser(root, survey)
    dresser.uses = uses_in(island)
    _add_objects(dresser, island, table, form)
    findings.finish(dresser, island)
    if island.places or island.zone_outlines or island.roads.outlines:
        landmarks = places.landmarks_of(root)
        places.add_places(root, island, landmarks)
        drawings.add_drawings(root, island, landmarks)
    if part.template_home:  # last in the Outliner
        collection.children.unlink(part.template_home)
        collection.children.link(part.template_home)
    part.role = "ISLAND"
    parent.children.link(collection)
    return root


def _in_region(table: Array, region: Region | None) -> Bools:
    if region is None:
        return np.ones(len(table), bool)
    west, south, east, north = region
    x, _, y = table["matrix"][:, :, 3].T
    return np.asarray((west <= x) & (x <= east) & (south <= y) & (y <= north))


def _chosen_code_page(island: Island, wanted: str) -> str:
    if wanted != "AUTO":
        return wanted
    guess = text.guess_code_page(island.texts())
    if guess:
        note(f"Accented letters are read as {guess}. If they look wrong, change the Code Page.")
    return guess or "cp1252"


def _store_header(root: Object, island: Island, code_page: str) -> None:
    part, header = part_of(root), island.header
    part.layout_version = LAYOUT_VERSION
    part.version, part.shape = header.version, island.heights.shape
    part.cell_size, part.segment_size = header.cell_size, header.segment_size
    part.code_page = part.shown_code_page = code_page
    for field in HEADER_TEXTS:
        setattr(part, field, text.decode(getattr(header, field), code_page))


def _add_objects(dresser: Dresser, island: Island, table: Array, form: str) -> None:
    root, part = dresser.root, part_of(dresser.root)
    rows = island.template_rows(table["template"])
    unlisted, groups = np.unique(table["template"][rows < 0], return_inverse=True)
    if len(unlisted) > MAX_TEMPLATES:
        raise WartableError(f"The objects use {len(unlisted):,} templates that the file lacks.")
    rows[rows < 0] = len(island.templates) + groups
    stand_ins = [Template(number, b"", b"Missing %d" % number, 0) for number in unlisted.tolist()]
    entries.add_entries(root, [*island.templates, *stand_ins])
    for entry in part.templates[len(island.templates) :]:
        entry.is_unlisted = True
    if any(not any(template.centre) for template in island.templates):
        misfits = ground.centre_misfits(island, table[:: len(table) // _SAMPLE_SIZE + 1])
        for row in np.flatnonzero(misfits).tolist():
            part.templates[row].lift = misfits[row]
    site = IslandSite(root)
    site.dresser, site.templates = dresser, [*island.templates, *stand_ins]
    site.begin()
    if not len(table):
        site.fill_templates()
        return

    slots = table["slot"].astype(np.int64)
    placements = Placements(slots, slots, rows, *from_engine(table["matrix"]))
    conversion.add_objects(site, placements, form)

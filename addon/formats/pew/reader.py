"""Reading a PEW: strictly as far as the objects, and as far as possible after them."""

from pathlib import Path

import numpy as np

from ..cursor import Cursor
from ..errors import WartableError
from ..files import read_file, read_head
from ..kinds import HEAD_SIZE, Kind, identify, wrong_kind
from ..reporting import counted, naming, progress, warn
from . import ground, kept, records, wrp
from .data import MAX_FILE_SIZE, MAX_TEMPLATES, Island
from .objects import read_objects
from .sections import read_sections

_SMALLEST_TEMPLATE = 146
# Of a crossroad's type and of a special road part; the true ones first
_CATALOGUE_WIDTHS = ((2, 8), (4, 6), (2, 6), (4, 8))


def read_path(path: Path, kinds: tuple[Kind, ...] = (Kind.PEW, Kind.WRP)) -> Island:
    """The island in a file of one of the `kinds`."""
    with naming(path.name):
        head = read_head(path, HEAD_SIZE)
        if identify(head) not in kinds:
            raise wrong_kind(head, kinds[0])
        reader = read if identify(head) is Kind.PEW else wrp.read
        return reader(read_file(path, MAX_FILE_SIZE))


def read(data: bytes) -> Island:
    cursor = Cursor(data)
    header = records.read_header(cursor)
    old_textures = kept.read_old_textures(cursor)
    count = cursor.count("templates", _SMALLEST_TEMPLATE, MAX_TEMPLATES)
    templates = [records.read_template(cursor) for _ in range(count)]
    catalogues, widths, shape = _probe_catalogues(cursor)

    island = Island(header, ground.read_heights(cursor, shape), templates)
    island.old_textures, island.catalogues = old_textures, catalogues
    blue_edge = cursor.take(island.blue_edge_size, "the blue edge")
    island.blue_edge = blue_edge if blue_edge.strip(b"\0") else b""
    island.objects = read_objects(cursor)
    progress(0.2)
    unlisted = island.template_rows(island.objects.table["template"]) < 0
    if unlisted.any():
        warn(f"the template of {counted(int(unlisted.sum()), 'object')} is not in the file.")

    readings = island.readings
    readings.crossroad_type_size, readings.special_part_size = widths
    readings.length_shortfall = len(data) - Cursor(data, records.LENGTH_OFFSET).u32("the length")
    readings.height_order = ground.likeliest_height_order(island)
    if readings.height_order:
        warn("the heights are not in the documented order; they are turned to fit the objects.")
        heights = ground.from_file_order(island.heights, readings.height_order)
        island.heights = np.ascontiguousarray(heights)
    island = read_sections(cursor, island)
    if readings.length_shortfall < 0 and not island.is_complete:
        missing = counted(-readings.length_shortfall, "byte")
        warn(f"the file seems cut short: its header counts {missing} more.", offset=len(data))
    return island


def _probe_catalogues(cursor: Cursor) -> tuple[bytes, tuple[int, int], tuple[int, int]]:
    """The right widths are those after which a terrain's size follows."""
    start = cursor.offset
    faults: list[WartableError] = []
    for widths in _CATALOGUE_WIDTHS:
        cursor.offset = start
        try:
            catalogues = kept.read_catalogues(cursor, *widths)
            return catalogues, widths, ground.read_grid_size(cursor, "the terrain", least=2)
        except WartableError as fault:
            faults.append(fault)
    raise max(faults, key=lambda fault: fault.offset or 0)

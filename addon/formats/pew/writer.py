"""Writing a PEW, in the same readings as it was read."""

import struct

import numpy as np

from ..errors import WartableError
from . import ground, records, wrp
from .data import MAX_SLOTS, Island
from .objects import write_objects

_WORD = 1 << 32


def write(island: Island) -> bytes:
    ground.check_writable(island)
    wrp.warn_of_unknown_centres(island)
    if island.wrp:
        island = wrp.as_project(island)
    if island.objects.slot_count > MAX_SLOTS:
        raise WartableError(f"The island has over {MAX_SLOTS:,} objects, Wartable's limit.")
    readings = island.readings
    rows, columns = island.heights.shape
    header = bytearray(records.write_header(island.header))
    parts: list[bytes | memoryview] = [
        island.old_textures,
        struct.pack("<I", len(island.templates)),
        *map(records.write_template, island.templates),
        island.catalogues,
        struct.pack("<2I", columns, rows),
        np.ascontiguousarray(
            ground.to_file_order(island.heights, readings.height_order), "<f4"
        ).tobytes(),
        island.blue_edge or bytes(island.blue_edge_size),
        struct.pack("<I", island.objects.slot_count),
        write_objects(island.objects),
        *_sections(island)[: readings.sections_read],
        island.tail,
    ]
    length = len(header) + sum(map(len, parts)) - readings.length_shortfall
    struct.pack_into("<I", header, records.LENGTH_OFFSET, length % _WORD)
    return b"".join([header, *parts])


def _sections(island: Island) -> list[bytes]:
    readings = island.readings
    places = [records.write_place(place, readings.place_text) for place in island.places]
    selections = records.write_selections(island.selections)
    selections_size = 4 + len(selections) - readings.selections_shortfall
    second_zones = island.second_zones.data if readings.second_zone_list else b""
    return [
        records.write_layers(island, readings.layer_order),
        island.zones.data,
        island.roads.data,
        second_zones + struct.pack("<I", len(places)) + b"".join(places),
        island.backgrounds,
        struct.pack("<I", selections_size % _WORD) + selections,
    ]

"""The sections of a PEW that Wartable does not edit. They are walked to find their end, and their
bytes are kept."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..cursor import Cursor
from .data import MAX_LANDMARKS, MAX_METRES, MAX_RECORDS, Drawing, Outline
from .text import read_string

ZONE_ENDINGS = ("string", "visible flag")

# A record's layout: a number of bytes, TEXT, or a list for a count and that many records.
TEXT = "text"
Layout = list["int | str | Layout"]

_OLD_TEXTURE: Layout = [4, TEXT, TEXT, TEXT, 18]
_OLD_TERRAIN: Layout = [TEXT, 11, [TEXT, 32]]
_OLD_FOREST: Layout = [TEXT, 28]
_ROAD_TYPE: Layout = [TEXT, 26, [TEXT, 8], [TEXT, 6], [TEXT, 6], [TEXT, 4]]


def _walk(cursor: Cursor, layout: Layout, what: str) -> None:
    for item in layout:
        if isinstance(item, int):
            cursor.skip(item, what)
        elif isinstance(item, str):
            read_string(cursor, f"a name in {what}")
        else:
            for _ in range(cursor.count(what, 8, MAX_RECORDS)):
                _walk(cursor, item, what)


def _walked(cursor: Cursor, layout: Layout, what: str) -> bytes:
    start = cursor.offset
    _walk(cursor, layout, what)
    return cursor.data[start : cursor.offset]


def read_old_textures(cursor: Cursor) -> bytes:
    return _walked(cursor, [_OLD_TEXTURE], "Flashpoint textures")


def read_catalogues(cursor: Cursor, crossroad_type_size: int) -> bytes:
    start = cursor.offset
    crossroad: Layout = [TEXT, crossroad_type_size + 10, TEXT, TEXT, TEXT, TEXT]
    lists: dict[str, Layout] = {
        "Flashpoint terrains": [_OLD_TERRAIN],
        "Flashpoint forests": [_OLD_FOREST],
        "road types": [_ROAD_TYPE, crossroad],
    }
    for what, layout in lists.items():
        if not cursor.u16(what):  # the flag says that the list is absent
            _walk(cursor, layout, what)
    return cursor.data[start : cursor.offset]


def read_backgrounds(cursor: Cursor, flag_size: int) -> bytes:
    return _walked(cursor, [[TEXT, TEXT, 20 + flag_size]], "backgrounds")


def read_zones(cursor: Cursor, ending: str) -> Drawing:
    def zone() -> Outline:
        cursor.skip(2, "a zone")
        name = read_string(cursor, "a zone's name")
        cursor.skip(12, "a zone's colours")
        numbers = cursor.array("<f4", cursor.count("zone coordinates", 4), "a zone's outline")
        _walk(cursor, [4, TEXT if ending == "string" else 4], "a zone")
        points = _usable(numbers[: len(numbers) // 2 * 2].reshape(-1, 2))
        return Outline(name, [np.concatenate([points, points[:1]])])

    return _read_drawing(cursor, "zones", zone)


def read_roads(cursor: Cursor, key_part_type_size: int) -> Drawing:
    def network() -> Outline:
        start = cursor.unpack("26x2f", "a road's key part")
        cursor.skip(14 + key_part_type_size, "a road's key part")
        name = read_string(cursor, "a road's type")
        _walk(cursor, [TEXT, 6], "a road's key part")
        count = cursor.count("road directions", 20, limit=4)
        heading: Layout = [TEXT, 16]
        _walk(cursor, [16, *heading * count, 92], "a road's directions")
        paths = []
        for _ in range(cursor.count("road directions", 50, limit=4)):
            points = [start]
            for _ in range(cursor.count("road parts", 132, MAX_RECORDS)):
                points.append(cursor.unpack("4x2f14x", "a road part"))
                _walk(cursor, [TEXT, 102], "a road part")
            _walk(cursor, [TEXT, 42], "a road's direction")
            paths.append(_usable(np.array(points)))
        return Outline(name, paths)

    return _read_drawing(cursor, "road networks", network)


def _read_drawing(cursor: Cursor, what: str, read_outline: Callable[[], Outline]) -> Drawing:
    start = cursor.offset
    count = cursor.count(what, 2, MAX_LANDMARKS)
    outlines = [read_outline() for _ in range(count) if cursor.u16(what)]
    return Drawing(cursor.data[start : cursor.offset], outlines)


def _usable(points: Floats) -> Floats:
    return np.asarray(points[(np.abs(points) <= MAX_METRES).all(axis=1)], np.float64)

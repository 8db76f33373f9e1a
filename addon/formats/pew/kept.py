"""The sections of a PEW that Wartable does not edit. They are walked to find their end, and their
bytes are kept. A reader that is given `patches` adds what the true layout would have otherwise."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..cursor import Cursor
from .data import MAX_LANDMARKS, MAX_METRES, MAX_RECORDS, Drawing, Outline
from .text import read_string, write_string

ZONE_ENDINGS = ("string", "visible flag")  # of the first list, and of the second


@dataclass(frozen=True)
class Patch:
    start: int
    end: int
    data: bytes
    change: str  # for the user


@dataclass(frozen=True)
class _Number:
    """A field that the true layout has in `true_size` bytes, and up to `highest`."""

    name: str
    size: int = 2
    true_size: int = 2
    highest: int = 1


# A record's layout: a number of bytes, TEXT, a _Number, or a list for a count and so many records.
TEXT = "text"
Layout = list["int | str | _Number | Layout"]
Patches = list[Patch] | None

_FLAG = _Number("a road's flag")
_OLD_TEXTURE: Layout = [4, TEXT, TEXT, TEXT, 18]
_OLD_TERRAIN: Layout = [TEXT, 11, [TEXT, 32]]
_OLD_FOREST: Layout = [TEXT, 28]


def _walk(cursor: Cursor, layout: Layout, what: str, patches: Patches = None) -> None:
    for item in layout:
        if isinstance(item, int):
            cursor.skip(item, what)
        elif isinstance(item, str):
            read_string(cursor, f"a name in {what}")
        elif isinstance(item, _Number):
            _read_number(cursor, item, what, patches)
        else:
            for _ in range(cursor.count(what, 8, MAX_RECORDS)):
                _walk(cursor, item, what, patches)


def _read_number(cursor: Cursor, number: _Number, what: str, patches: Patches) -> int:
    stored = cursor.take(number.size, what)
    value = int.from_bytes(stored, "little")
    true = min(value, number.highest).to_bytes(number.true_size, "little")
    if patches is not None and true != stored:
        change = f"{number.name} takes {number.true_size} bytes"
        if value > number.highest:
            change = f"{number.name} is at most {number.highest}"
        patches.append(Patch(cursor.offset - number.size, cursor.offset, true, change))
    return value


def _walked(cursor: Cursor, layout: Layout, what: str, patches: Patches = None) -> bytes:
    start = cursor.offset
    _walk(cursor, layout, what, patches)
    return cursor.data[start : cursor.offset]


def read_old_textures(cursor: Cursor) -> bytes:
    return _walked(cursor, [_OLD_TEXTURE], "Flashpoint textures")


def read_catalogues(
    cursor: Cursor, crossroad_type_size: int, special_part_size: int = 6, patches: Patches = None
) -> bytes:
    start = cursor.offset
    special: Layout = [TEXT, 6, _Number("a special road part's flag", special_part_size - 6)]
    road_type: Layout = [TEXT, 8, _FLAG, 16, [TEXT, 6, _FLAG], [TEXT, 6], special, [TEXT, 4]]
    shape = _Number("a crossroad's type", crossroad_type_size, highest=0xFFFF)
    crossroad: Layout = [TEXT, shape, 4, _FLAG, 4, TEXT, TEXT, TEXT, TEXT]
    lists: dict[str, Layout] = {
        "Flashpoint terrains": [_OLD_TERRAIN],
        "Flashpoint forests": [_OLD_FOREST],
        "road types": [road_type, crossroad],
    }
    for what, layout in lists.items():
        if not _read_number(cursor, _Number("a list's flag"), what, patches):  # 1 is absent
            _walk(cursor, layout, what, patches)
    return cursor.data[start : cursor.offset]


def read_backgrounds(cursor: Cursor, flag_size: int, patches: Patches = None) -> bytes:
    visible = _Number("a background's flag", flag_size)
    return _walked(cursor, [[TEXT, TEXT, 20, visible]], "backgrounds", patches)


def read_zones(cursor: Cursor, ending: str, patches: Patches = None) -> Drawing:
    """The first list, in which a zone should end in its name again."""

    def read_ending(name: bytes) -> None:
        start = cursor.offset
        _walk(cursor, [TEXT if ending == "string" else 4], "a zone")
        repeated = write_string(name)
        if patches is not None and cursor.data[start : cursor.offset] != repeated:
            patches.append(Patch(start, cursor.offset, repeated, "a zone ends in its name again"))

    return _read_zone_list(cursor, read_ending, patches)


def read_second_zones(cursor: Cursor, patches: Patches = None) -> Drawing:
    visible: Layout = [_Number("a zone's flag", 4, 4)]
    return _read_zone_list(cursor, lambda _: _walk(cursor, visible, "a zone", patches), patches)


def _read_zone_list(
    cursor: Cursor, read_ending: Callable[[bytes], None], patches: Patches
) -> Drawing:
    def zone() -> Outline:
        _walk(cursor, [_Number("a zone's flag")], "a zone", patches)
        name = read_string(cursor, "a zone's name")
        cursor.skip(12, "a zone's colours")
        numbers = cursor.array("<f4", cursor.count("zone coordinates", 4), "a zone's outline")
        cursor.skip(4, "a zone's ID")
        read_ending(name)
        points = _usable(numbers[: len(numbers) // 2 * 2].reshape(-1, 2))
        return Outline(name, [np.concatenate([points, points[:1]])])

    return _read_drawing(cursor, "zones", zone, patches)


def read_roads(cursor: Cursor, key_part_type_size: int, patches: Patches = None) -> Drawing:
    key_part_type = _Number("a road's key part type", key_part_type_size, 4, highest=3)

    def walk(what: str, *layout: "int | str | _Number") -> None:
        _walk(cursor, [*layout], what, patches)

    def network() -> Outline:
        walk("a road's key part", _FLAG, 24)
        start = cursor.unpack("2f12x", "a road's key part")
        walk("a road's key part", key_part_type, 2)
        name = read_string(cursor, "a road's type")
        walk("a road's key part", TEXT, 4, _FLAG)
        count = cursor.count("road directions", 20, limit=4)
        walk("a road's directions", 16, *(TEXT, 16) * count, 92)
        paths: list[Floats] = []
        for _ in range(cursor.count("road directions", 50, limit=4)):
            points = [start]
            for _ in range(cursor.count("road parts", 132, MAX_RECORDS)):
                walk("a road part", _FLAG, 2)
                points.append(cursor.unpack("2f14x", "a road part"))
                walk("a road part", TEXT, 100, _FLAG)
            walk("a road's direction", TEXT, 24, _FLAG, 16)
            paths.append(_usable(np.array(points)))
        return Outline(name, paths)

    return _read_drawing(cursor, "road networks", network, patches)


def _read_drawing(
    cursor: Cursor, what: str, read_outline: Callable[[], Outline], patches: Patches
) -> Drawing:
    start, present = cursor.offset, _Number(f"the flag of one of the {what}")
    count = cursor.count(what, 2, MAX_LANDMARKS)
    outlines = [
        read_outline() for _ in range(count) if _read_number(cursor, present, what, patches)
    ]
    return Drawing(cursor.data[start : cursor.offset], outlines)


def _usable(points: Floats) -> Floats:
    return np.asarray(points[(np.abs(points) <= MAX_METRES).all(axis=1)], np.float64)

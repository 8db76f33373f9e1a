"""The sections after a PEW's objects, where descriptions of the format differ most.

Each is tried in each of its readings. The first combination to reach the end of the file wins.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from ..cursor import Cursor
from ..errors import WartableError
from ..reporting import counted, warn
from . import kept, records
from .data import MAX_LANDMARKS, SECTIONS, Drawing, Island, Layer
from .text import TEXT_FORMS


@dataclass
class _Attempt:
    """Some sections in a row: the fields that they give, and where they end."""

    end: int
    sections: int = 0
    values: dict[str, Any] = field(default_factory=dict)
    readings: dict[str, Any] = field(default_factory=dict)
    fault: WartableError | None = None


Values = dict[str, Any]


def _read_zones(cursor: Cursor, zone_ending: str) -> Values:
    return {"zones": kept.read_zones(cursor, zone_ending)}


def _read_roads(cursor: Cursor, key_part_type_size: int) -> Values:
    return {"roads": kept.read_roads(cursor, key_part_type_size)}


def _read_places(cursor: Cursor, second_zone_list: bool, place_text: str) -> Values:
    second_zones = kept.read_second_zones(cursor) if second_zone_list else Drawing()
    count = cursor.count("places", 2, MAX_LANDMARKS)
    places = [records.read_place(cursor, place_text) for _ in range(count)]
    return {"second_zones": second_zones, "places": places}


def _read_backgrounds(cursor: Cursor, background_flag_size: int) -> Values:
    return {"backgrounds": kept.read_backgrounds(cursor, background_flag_size)}


# Per section: its reader, and the choices at each of its open points, the true one first.
_PROBED: dict[str, tuple[Callable[..., Values], dict[str, Sequence[Any]]]] = {
    "zones": (_read_zones, {"zone_ending": kept.ZONE_ENDINGS}),
    "roads": (_read_roads, {"key_part_type_size": (4, 2)}),
    "places": (_read_places, {"second_zone_list": (True, False), "place_text": TEXT_FORMS}),
    "backgrounds": (_read_backgrounds, {"background_flag_size": (2, 4)}),
}


def read_sections(cursor: Cursor, island: Island) -> Island:
    """The island with as many sections as can be read, and the rest of the file as its tail."""
    best = _Attempt(cursor.offset)
    try:
        island.current_layer, island.layers = records.read_layers(cursor, island)
    except WartableError as fault:
        best.fault = fault
    else:
        best = _continue(cursor.data, _Attempt(cursor.offset, 1))
        is_true = best.readings.get("second_zone_list", True)
        best.readings["layer_order"] = _settle_layer_order(island.layers, is_true_layout=is_true)

    tail = cursor.data[best.end :]
    if best.fault:
        warn(
            f"the {SECTIONS[best.sections]} fit no known reading ({best.fault}) The unreadable "
            f"tail of {counted(len(tail), 'byte')} is kept as it is, but not shown.",
            offset=best.end,
        )
    elif tail:
        extra = counted(len(tail), "byte")
        warn(f"an unreadable tail of {extra} is kept as it is.", offset=best.end)
    readings = replace(island.readings, sections_read=best.sections, **best.readings)
    return replace(island, tail=tail, readings=readings, **best.values)


def _continue(data: bytes, so_far: _Attempt) -> _Attempt:
    section = SECTIONS[so_far.sections]
    if section == "selections":
        return _finish(data, so_far)
    read, open_points = _PROBED[section]
    best, ends = so_far, set[int]()
    for combination in product(*open_points.values()):
        choice = dict(zip(open_points, combination, strict=True))
        cursor = Cursor(data, so_far.end)
        try:
            values = so_far.values | read(cursor, **choice)
        except WartableError as fault:
            so_far.fault = so_far.fault or fault
            continue
        if cursor.offset not in ends:  # an empty section reads the same in every way
            ends.add(cursor.offset)
            readings = so_far.readings | choice
            attempt = _continue(
                data, _Attempt(cursor.offset, so_far.sections + 1, values, readings)
            )
            if attempt.end == len(data) and not attempt.fault:
                return attempt
            best = max(best, attempt, key=lambda candidate: candidate.sections)
    return best


def _finish(data: bytes, so_far: _Attempt) -> _Attempt:
    cursor = Cursor(data, so_far.end)
    try:
        declared = cursor.u32("the size of the selections")
        values = so_far.values | {"selections": records.read_selections(cursor)}
    except WartableError as fault:
        return replace(so_far, fault=fault)
    readings = so_far.readings | {"selections_shortfall": cursor.offset - so_far.end - declared}
    return _Attempt(cursor.offset, len(SECTIONS), values, readings)


def _settle_layer_order(layers: list[Layer], *, is_true_layout: bool) -> str:
    """Turn the layers the right way up. Names such as P_003-007 count eastwards and southwards."""
    agreement = np.zeros(2)  # with order A, along each axis
    for layer in layers:
        if layer.cells is None:
            continue
        found = [re.search(rb"(?i)p_(\d{1,6})[-_](\d{1,6})", item.name) for item in layer.materials]
        numbers = np.array([*(match.groups() if match else (-1, -1) for match in found), (-1, -1)])
        tiles = numbers.astype(np.int32)[np.minimum(layer.cells, len(found))]
        north, east = np.nonzero(tiles[..., 0] >= 0)
        if len(north):
            eastward, southward = tiles[north, east].T
            agreement += ((east - east.mean()) @ eastward, (north.mean() - north) @ southward)
    # Where the names say nothing, the true layout has A, and the description's has B.
    is_turned = (agreement < -0.5).all() if is_true_layout else agreement.sum() <= 1
    order = "B" if is_turned else "A"
    for layer in layers:
        if layer.cells is not None:
            layer.cells = records.in_layer_order(layer.cells, order).copy()
    return order

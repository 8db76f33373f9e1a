"""A map's objects as one table, which is all that an editor of them needs to hold."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ....arrays import Array, Bools, Ints
from ....reporting import counted
from ...data import Terrain
from ...geometry import ground_at
from ...tiles import Colour
from .records import FIXED_HEIGHT, HEAD, Records, type_id

NEW = -1
ABSENT = -2  # in place of an editor ID
START = b"sloc"
OBJECT = np.dtype(
    [
        ("slot", "<i4"),  # its identity for as long as it is edited, or NEW
        ("source", "<i4"),  # the imported slot that it is or was copied from, or NEW
        ("id", "<i4"),  # the editor's
        ("is_unit", "?"),  # from war3mapUnits.doo
        ("fixed", "?"),  # keeps its height whatever the ground does
        ("owner", "<i4"),
        *HEAD.descr,
        ("clearance", "<f4"),  # above the ground that goes with the table
    ]
)
# Less than these is rounding. Heights are looser, as the ground has steps of 0.25.
_SLACK = {"place": 0.02, "clearance": 0.3, "angle": 1e-4, "scale": 1e-4}


class ObjectType(Protocol):
    """What saving needs to know of a type."""

    @property
    def name(self) -> str: ...
    @property
    def pathing(self) -> str | None: ...
    @property
    def is_destructible(self) -> bool: ...
    @property
    def is_walkable(self) -> bool: ...
    @property
    def has_baked_shadow(self) -> bool: ...
    @property
    def minimap_colour(self) -> Colour | None: ...


class ObjectTypes(Protocol):
    def get(self, type_id: str, *, is_unit: bool | None = None) -> ObjectType: ...
    def pathing_picture(self, type_id: str) -> Bools | None: ...


@dataclass
class ObjectEdits:
    """What was changed between two tables is what gets saved."""

    before: Array
    now: Array
    imported_doodads: bytes = b""  # the file whose records are the first slots


def table_of(doodads: Records | None, units: Records | None, terrain: Terrain) -> Array:
    """Doodads first. Where a file has no height, an object is on the ground."""
    parts = [np.zeros(0, OBJECT)]
    for records in (doodads, units):
        if records is not None:
            part = np.zeros(len(records), OBJECT)
            for name in HEAD.names or ():
                part[name] = records.heads[name]
            x, y, z = records.positions.T
            part["position"][:, 2] = np.where(np.isnan(z), ground_at(terrain, x, y), z)
            part["id"], part["owner"] = records.details["id"], records.details["owner"]
            part["is_unit"] = records is units
            part["fixed"] = records.flagged(FIXED_HEIGHT) & (records is doodads)
            if records is units:  # tools disagree on what to store, and the game ignores it
                part["scale"] = 1
            parts.append(part)
    table = np.concatenate(parts)
    table["slot"] = table["source"] = np.arange(len(table))
    if len(table):
        measure_clearance(table, terrain)
    return table


def measure_clearance(table: Array, terrain: Terrain) -> None:
    x, y, z = table["position"].astype(np.float64).T
    table["clearance"] = z - ground_at(terrain, x, y)


def differences(before: Array, now: Array) -> dict[str, Bools]:
    """Per field, which rows differ. Both are tables or the heads of records, row for row."""
    shift = np.abs(now["position"] - before["position"]) > _SLACK["place"]
    turn = (now["angle"].astype(np.float64) - before["angle"] + np.pi) % (2 * np.pi) - np.pi
    stretch = np.abs(now["scale"] - before["scale"]) / np.maximum(np.abs(before["scale"]), 1)
    return {
        "place": shift[:, 0] | shift[:, 1],
        "height": shift[:, 2],
        "angle": np.abs(turn) > _SLACK["angle"],
        "scale": stretch.max(axis=1) > _SLACK["scale"],
        "type": now["type"] != before["type"],
        "variation": now["variation"] != before["variation"],
    }


def left_the_ground(before: Array, now: Array) -> Bools:
    return np.asarray(np.abs(now["clearance"] - before["clearance"]) > _SLACK["clearance"])


def earlier_rows(before: Array, now: Array) -> Ints:
    """Per row of `now`: its row in `before`, or NEW. One without a slot is known by its place."""
    slots = np.where(now["slot"] == NEW, NEW - 1, now["slot"])
    return _matched(
        [(before["slot"].tolist(), slots.tolist()), (_places(before), _places(now))], len(now)
    )


def is_edited(edits: ObjectEdits, *, units: bool) -> bool:
    """Whether any of the doodads, or of the units, differs at all."""
    before, now = (own[own["is_unit"] == units] for own in (edits.before, edits.now))
    if len(before) != len(now) or (rows := earlier_rows(before, now)).min(initial=0) == NEW:
        return True
    masks = [before[name][rows] != now[name] for name in ("fixed", "owner")]
    return any(mask.any() for mask in (*masks, *differences(before[rows], now).values()))


def earlier_ids(edits: ObjectEdits, *, units: bool) -> Ints:
    """The editor ID that each of the doodads, or of the units, had before."""
    before, now = (own[own["is_unit"] == units] for own in (edits.before, edits.now))
    return np.append(before["id"], NEW)[earlier_rows(before, now)]


def ids_by_place(records: Records | None, table: Array) -> Ints:
    """In a map that they did not come from, an ID says nothing until the place agrees too."""
    if records is None or not len(table):
        return np.full(len(table), ABSENT)
    return np.append(records.details["id"], ABSENT)[rows_in(records, table, by_id=False)]


def displaced(old: Array, new: Array) -> Array:
    """The heads of records that stand, seen from above, in only one of two lists."""
    both = np.concatenate([old, new])
    both["position"][:, 2], both["scale"], both["variation"] = 0, 0, 0
    keys = both.view(f"V{both.itemsize}")
    was, now = keys[: len(old)], keys[len(old) :]
    return both[~np.concatenate([np.isin(was, now), np.isin(now, was)])]


def rows_in(records: Records, table: Array, *, by_id: bool) -> Ints:
    """Per row of `table`: its record, or NEW. IDs may repeat, and another program may have
    renumbered, moved or retyped the object."""
    sides = (
        (records.details["id"].tolist(), _places(records.heads)),
        (table["id"].tolist(), _places(table)),
    )
    rounds: list[Sequence[Sequence[Hashable]]] = [
        [[*zip(ids, places, strict=True)] for ids, places in sides],
        [places for _, places in sides],
    ]
    for part in (slice(0, 1), slice(1, 3)) if by_id else ():
        rounds.append(
            [[(key, place[part]) for key, place in zip(*side, strict=True)] for side in sides]
        )
    return _matched(rounds, len(table))


def _places(table: Array) -> list[tuple[bytes, float, float]]:
    x, y = table["position"][:, :2].round(1).T.tolist()
    return [*zip(table["type"].tolist(), x, y, strict=True)]


def _matched(rounds: Sequence[Sequence[Sequence[Hashable]]], count: int) -> Ints:
    """Each round has keys for the rows on offer and for those that seek one. None is used twice."""
    found = np.full(count, NEW)
    for offered, seeking in rounds:
        taken = set(found.tolist())
        free: dict[Hashable, list[int]] = defaultdict(list)
        for row in reversed(range(len(offered))):
            if row not in taken:
                free[offered[row]].append(row)
        for row in np.flatnonzero(found == NEW).tolist():
            if rows := free.get(seeking[row]):
                found[row] = rows.pop()
    return found


def describe(table: Array, noun: str, most: int = 1, plural: str = "") -> str:
    """`3 doodads (LTlt at 640, -128, ...)`."""
    shown = [
        f"{type_id(row['type'])} at {row['position'][0]:.0f}, {row['position'][1]:.0f}"
        for row in table[:most]
    ]
    return (
        f"{counted(len(table), noun, plural)} ({'; '.join(shown + ['...'] * (len(table) > most))})"
    )

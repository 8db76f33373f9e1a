"""war3map.doo and war3mapUnits.doo: records of varying length that begin alike."""

import re
import struct
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ....arrays import Array, Bools, Floats, Ints, gather_records
from ....cursor import Cursor
from ....errors import WartableError
from ....kinds import Kind, wrong_kind

MAGIC = b"W3do"
OUTSIDE_PLAY, NOT_SCRIPTED, FIXED_HEIGHT = 1, 2, 4  # flags
NO_ID = -1
HEAD = np.dtype(
    [
        ("type", "S4"),
        ("variation", "<i4"),
        ("position", "<f4", 3),
        ("angle", "<f4"),  # radians about Z
        ("scale", "<f4", 3),
    ]
)
# What is read from the rest of a record. Only its flags are ever written back.
_DETAILS = np.dtype(
    [(name, "<i8") for name in ("offset", "flags", "id", "id_at", "owner", "drops")]
)
_VERSIONS = (6, 7, 8, 9, 12, 13)
_NO_HEIGHT = -1e5  # beta maps store -1,000,000 and leave the height to the game
_LIGHT_SIZE = 36


@dataclass(frozen=True)
class Layout:
    version: int
    subversion: int
    has_skins: bool

    @property
    def flags_at(self) -> int:
        """Counted from the end of a record's head."""
        return 4 * self.has_skins + 4 * (self.version >= 12)


@dataclass
class Records:
    layout: Layout
    heads: Array
    details: Array
    bodies: list[bytes]  # what follows each head
    tail: bytes  # after the records: the terrain doodads

    def __len__(self) -> int:
        return len(self.heads)

    @property
    def positions(self) -> Floats:
        """Z is NaN where the file has none."""
        positions = self.heads["position"].astype(np.float64)
        positions[positions[:, 2] < _NO_HEIGHT, 2] = np.nan
        return positions

    def flagged(self, flag: int) -> Bools:
        return np.asarray(self.details["flags"] & flag != 0)

    def take(self, rows: Ints) -> "Records":
        bodies = [self.bodies[int(row)] for row in rows.tolist()]
        return replace(self, heads=self.heads[rows], details=self.details[rows], bodies=bodies)

    def copy(self) -> "Records":
        return self.take(np.arange(len(self)))


def type_id(stored: bytes) -> str:
    return stored.ljust(4, b"\0").decode("latin-1")


def read_doodads(data: bytes) -> Records:
    return _read_either_way(data, _doodads, _skip_terrain_doodads)


def read_units(data: bytes) -> Records:
    return _read_either_way(data, _unit, _skip_stray_bytes)


def write(records: Records) -> bytes:
    layout, heads, size = records.layout, records.heads.tobytes(), HEAD.itemsize
    pieces = [MAGIC, struct.pack("<3i", layout.version, layout.subversion, len(records))]
    at = layout.flags_at
    flags = records.details["flags"].astype(np.uint8).tobytes()
    for row, body in enumerate(records.bodies):
        head = heads[size * row : size * (row + 1)]
        pieces += [head, body[:at], flags[row : row + 1], body[at + 1 :]]
    return b"".join([*pieces, records.tail])


def new_doodad_body(layout: Layout, skin: bytes, life: int, editor_id: int) -> bytes:
    version = layout.version
    return b"".join(
        [
            skin.ljust(4, b"\0") * layout.has_skins,
            struct.pack("<i", -1) * (version >= 12),  # no group
            bytes([NOT_SCRIPTED, life][: 1 + (version > 6)]),
            struct.pack("<2i", -1, 0) * (version >= 8),  # no items
            struct.pack("<i", -1) * (version >= 13),
            struct.pack("<i", editor_id),
            bytes(12) * (version >= 12),  # upright, and no lights
        ]
    )


# Reads at least one record, and at most so many. A row for each says where it ends, where its
# editor ID is, its owner, and whether it drops items.
_Reader = Callable[[Cursor, Layout, int], Ints]


def _read_either_way(data: bytes, reader: _Reader, tail: Callable[[Cursor], None]) -> Records:
    """Patch 1.32 added a skin to each record without a new version, so both forms are tried."""
    if not data.startswith(MAGIC):
        raise wrong_kind(data, Kind.DOODADS)
    version, subversion = Cursor(data, 4).unpack("2i", "the version")
    if version not in _VERSIONS:
        cause = f"this is doodad version {version}; Wartable reads 6 to 9, 12 and 13."
        raise WartableError(cause, offset=4)
    errors: list[WartableError] = []
    for has_skins in (True,) if version >= 12 else (False, True):
        try:
            return _read(Cursor(data, 12), Layout(version, subversion, has_skins), reader, tail)
        except WartableError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.offset or 0)


def _read(
    cursor: Cursor, layout: Layout, reader: _Reader, skip_tail: Callable[[Cursor], None]
) -> Records:
    data, count = cursor.data, cursor.count("objects", HEAD.itemsize + 5)
    runs: list[Ints] = [np.zeros((0, 4), np.int64)]
    first, left = cursor.offset, count
    while left:
        runs.append(reader(cursor, layout, left))
        left -= len(runs[-1])
    tail = data[cursor.offset :]
    skip_tail(cursor)
    if cursor.remaining:
        raise cursor.error("bytes are left over after the objects.")

    ends, id_at, owners, drops = np.concatenate(runs).T
    starts, details = np.append(first, ends)[:-1], np.zeros(count, _DETAILS)
    heads, bodies = gather_records(data, starts, HEAD), starts + HEAD.itemsize
    details["offset"], details["owner"], details["drops"] = starts, owners, drops
    details["flags"] = gather_records(data, bodies + layout.flags_at, np.dtype("u1"))
    details["id"] = np.where(id_at, gather_records(data, id_at, np.dtype("<i4")), NO_ID)
    details["id_at"] = id_at - bodies
    numbers = np.column_stack([heads["position"], heads["angle"], heads["scale"]])
    if not (usable := (np.abs(numbers) < 1e9).all(axis=1)).all():
        offset = int(starts[usable.argmin()])
        raise WartableError("an object's position is not a usable number.", offset=offset)
    spans = zip(bodies.tolist(), ends.tolist(), strict=True)
    return Records(layout, heads, details, [data[start:end] for start, end in spans], tail)


@cache
def _plain_doodads(layout: Layout) -> tuple[re.Pattern[bytes], int]:
    """What matches a run of records with no items and no lights, and the size of one."""
    version = layout.version
    record = b".{%d}" % (HEAD.itemsize + layout.flags_at + 1 + (version > 6))
    record += rb"\xff{4}\0{4}" * (version >= 8) + b".{4}" * (1 + (version >= 13))
    record += rb".{8}\0{4}" * (version >= 12)
    size = HEAD.itemsize + len(new_doodad_body(layout, b"", 0, 0))
    return re.compile(b"(?:%b)+" % record, re.DOTALL), size


def _doodads(cursor: Cursor, layout: Layout, most: int) -> Ints:
    version, start, (plain, size) = layout.version, cursor.offset, _plain_doodads(layout)
    if run := plain.match(cursor.data, start, start + most * size):
        cursor.offset = run.end()
        ends = np.arange(start + size, run.end() + 1, size)
        id_at = ends - 4 - 12 * (version >= 12)
        return np.column_stack([ends, id_at, np.zeros((len(ends), 2), np.int64)])
    cursor.skip(HEAD.itemsize + layout.flags_at + 1, "an object")
    cursor.offset += version > 6  # life
    drops = version >= 8 and _skip_items(cursor, has_table=True)
    cursor.offset += 4 * (version >= 13)
    id_at = cursor.skip(4, "a doodad's ID")
    if version >= 12:
        _skip_lights(cursor)
    return np.array([(cursor.offset, id_at, 0, drops)])


def _unit(cursor: Cursor, layout: Layout, _most: int) -> Ints:
    cursor.skip(HEAD.itemsize + layout.flags_at + 1, "an object")
    (owner,) = cursor.unpack("i10x", "a unit's owner")
    drops = _skip_items(cursor, has_table=layout.subversion >= 11)
    cursor.skip(12 + 12 * (layout.subversion >= 10), "a unit's gold and level")
    cursor.skip(8 * cursor.count("carried items", 8), "carried items")
    cursor.skip(12 * cursor.count("abilities", 12), "abilities")
    (mode,) = cursor.unpack("i", "a unit's random mode")
    if mode not in (-1, 0, 1, 2):
        raise cursor.error(f"a unit's random mode is {mode}; it must be from -1 to 2.", back=4)
    cursor.skip(8 * cursor.count("choices", 8) if mode == 2 else 4 + 4 * mode, "a unit's choices")
    id_at = cursor.skip(12, "a unit's ID") + 8 if layout.subversion >= 9 else 0
    if layout.version >= 12:
        _skip_lights(cursor)
    return np.array([(cursor.offset, id_at, owner, drops)])


def _skip_items(cursor: Cursor, *, has_table: bool) -> bool:
    table = cursor.unpack("i", "an item table")[0] if has_table else -1
    sets = cursor.count("item sets", 4)
    for _ in range(sets):
        cursor.skip(8 * cursor.count("items", 8), "items")
    return table >= 0 or sets > 0


def _skip_lights(cursor: Cursor) -> None:
    cursor.skip(8, "roll and pitch")
    cursor.skip(_LIGHT_SIZE * cursor.count("lights", _LIGHT_SIZE), "lights")


def _skip_terrain_doodads(cursor: Cursor) -> None:
    if cursor.remaining:
        cursor.skip(4, "the version of the terrain doodads")
        cursor.skip(16 * cursor.count("terrain doodads", 16), "terrain doodads")


def _skip_stray_bytes(cursor: Cursor) -> None:
    """Protectors leave a few after the units, to stop the editor."""
    cursor.offset += min(cursor.remaining, 8)

"""war3map.doo and war3mapUnits.doo: records of varying length that begin alike."""

import struct
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Array, Bools, Floats, Ints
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
    return _read_either_way(data, _doodad, _skip_terrain_doodads)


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


_Reader = Callable[[Cursor, Layout], tuple[int, int, int]]


def _read_either_way(data: bytes, record: _Reader, tail: Callable[[Cursor], None]) -> Records:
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
            return _read(Cursor(data, 12), Layout(version, subversion, has_skins), record, tail)
        except WartableError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.offset or 0)


def _read(
    cursor: Cursor, layout: Layout, record: _Reader, skip_tail: Callable[[Cursor], None]
) -> Records:
    data, flags_at = cursor.data, layout.flags_at
    heads: list[bytes] = []
    bodies: list[bytes] = []
    rows: list[tuple[int, ...]] = []
    for _ in range(cursor.count("objects", HEAD.itemsize + 5)):
        start = cursor.skip(HEAD.itemsize + flags_at + 1, "an object")
        body = start + HEAD.itemsize
        id_at, owner, drops = record(cursor, layout)
        editor_id = struct.unpack_from("<i", data, id_at)[0] if id_at else NO_ID
        heads.append(data[start:body])
        bodies.append(data[body : cursor.offset])
        rows.append((start, data[body + flags_at], editor_id, id_at - body, owner, drops))
    tail = data[cursor.offset :]
    skip_tail(cursor)
    if cursor.remaining:
        raise cursor.error("bytes are left over after the objects.")
    table, details = np.frombuffer(b"".join(heads), HEAD).copy(), np.array(rows, _DETAILS)
    numbers = np.column_stack([table["position"], table["angle"], table["scale"]])
    if not (usable := (np.abs(numbers) < 1e9).all(axis=1)).all():
        offset = int(details["offset"][usable.argmin()])
        raise WartableError("an object's position is not a usable number.", offset=offset)
    return Records(layout, table, details, bodies, tail)


def _doodad(cursor: Cursor, layout: Layout) -> tuple[int, int, int]:
    """Where its editor ID is, its owner, and whether it drops items."""
    version = layout.version
    cursor.offset += version > 6  # life
    drops = version >= 8 and _skip_items(cursor, has_table=True)
    cursor.offset += 4 * (version >= 13)
    id_at = cursor.skip(4, "a doodad's ID")
    if version >= 12:
        _skip_lights(cursor)
    return id_at, 0, drops


def _unit(cursor: Cursor, layout: Layout) -> tuple[int, int, int]:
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
    return id_at, owner, drops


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

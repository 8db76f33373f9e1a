"""war3map.doo: trees, rocks and other props, each at an absolute height."""

import struct
from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...cursor import Cursor
from ...errors import WartableError
from ...kinds import Kind, wrong_kind
from ..data import Terrain
from ..geometry import ground_at

_FIXED_HEIGHT = 4
_Z_IN_RECORD = 16
_SMALLEST_RECORD = 41
_NO_HEIGHT = -1e5  # beta maps store -1,000,000 and leave the height to the game


@dataclass
class Doodads:
    positions: Floats  # [doodad, xyz] in game units; Z is NaN where the file has none
    angles: Floats  # radians about Z
    scales: Floats
    fixed: Bools  # keeps its height whatever the ground does
    offsets: Ints  # of each record in the file


def read(data: bytes) -> Doodads:
    """Patch 1.32 added a skin to each record without a new version, so both forms are tried."""
    if not data.startswith(b"W3do"):
        raise wrong_kind(data, Kind.DOODADS)
    try:
        return _read(data, skin_size=0)
    except WartableError:
        return _read(data, skin_size=4)


def _read(data: bytes, skin_size: int) -> Doodads:
    cursor = Cursor(data, 4)
    version, _ = cursor.unpack("2i", "the version")
    if version not in (6, 7, 8):
        raise cursor.error(f"this is doodad version {version}; Wartable reads 6 to 8.", back=8)
    layout = f"8x7f{skin_size}xB" + "x" * (version > 6)
    rows = []
    for _ in range(cursor.count("doodads", _SMALLEST_RECORD)):
        rows.append((cursor.offset, *cursor.unpack(layout, "a doodad")))
        if version == 8:
            cursor.skip(4, "an item table")
            for _ in range(cursor.count("item sets", 4)):
                cursor.skip(8 * cursor.count("items", 8), "items")
        cursor.skip(4, "a doodad's ID")
    if cursor.remaining:
        cursor.skip(4, "the version of the terrain doodads")
        cursor.skip(16 * cursor.count("terrain doodads", 16), "terrain doodads")
    if cursor.remaining:
        raise cursor.error("bytes are left over after the doodads.")
    table = np.array(rows, np.float64).reshape(-1, 9)
    if not (np.abs(table) < 1e9).all():
        raise WartableError("a doodad's position is not a usable number.", offset=16)
    table[table[:, 3] < _NO_HEIGHT, 3] = np.nan
    fixed = table[:, 8].astype(np.int64) & _FIXED_HEIGHT != 0
    return Doodads(table[:, 1:4], table[:, 4], table[:, 5:8], fixed, table[:, 0].astype(np.int64))


def follow_ground(data: bytes, old: Terrain, new: Terrain) -> tuple[bytes, int]:
    """The file with each doodad moved as far as the ground under it, and how many moved."""
    doodads = read(data)
    x, y, z = doodads.positions.T
    rise = ground_at(new, x, y) - ground_at(old, x, y)
    moved = (rise != 0) & ~doodads.fixed & ~np.isnan(z)
    patched = bytearray(data)
    for offset, height in zip(doodads.offsets[moved], (z + rise)[moved], strict=True):
        struct.pack_into("<f", patched, offset + _Z_IN_RECORD, height)
    return bytes(patched), int(moved.sum())

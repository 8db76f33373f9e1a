"""war3map.doo: trees, rocks and other props, each at an absolute height."""

import struct
from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints
from ..data import Terrain
from ..frames import Sides
from ..geometry import ground_at
from .objects import records
from .objects.records import FIXED_HEIGHT, Records

_TERRAIN_DOODAD = np.dtype([("kind", "V8"), ("column", "<i4"), ("row", "<i4")])


@dataclass
class Doodads:
    positions: Floats  # [doodad, xyz] in game units; Z is NaN where the file has none
    angles: Floats  # radians about Z
    scales: Floats
    fixed: Bools  # keeps its height whatever the ground does
    offsets: Ints  # of each record in the file


def read(data: bytes) -> Doodads:
    found = records.read_doodads(data)
    angles, scales = (found.heads[name].astype(np.float64) for name in ("angle", "scale"))
    fixed = found.flagged(FIXED_HEIGHT)
    return Doodads(found.positions, angles, scales, fixed, found.details["offset"])


def follow_ground(data: bytes, old: Terrain, new: Terrain) -> tuple[bytes, int]:
    """The file with each doodad moved as far as the ground under it, and how many moved."""
    found = records.read_doodads(data)
    moved = lift(found, old, new, ~found.flagged(FIXED_HEIGHT))
    return records.write(found), moved


def lift(found: Records, old: Terrain, new: Terrain, chosen: Bools) -> int:
    """Move doodads or units as far as the ground under them, and count those that moved."""
    x, y, z = found.positions.T
    rise = ground_at(new, x, y) - ground_at(old, x, y)
    moved = chosen & (np.abs(rise) > 1e-6) & ~np.isnan(z)
    found.heads["position"][moved, 2] = (z + rise)[moved]
    return int(moved.sum())


def shift_terrain_doodads(found: Records, sides: Sides, new: Terrain) -> int:
    """These count in tiles from the terrain's corner. Returns how many were cut off."""
    if not found.tail:
        return 0
    table = np.frombuffer(found.tail, _TERRAIN_DOODAD, offset=8).copy()
    table["column"] += sides.left
    table["row"] += sides.bottom
    places = np.column_stack([table["row"], table["column"]])
    kept = table[((places >= 0) & (places < np.subtract(new.shape, 1))).all(axis=1)]
    found.tail = found.tail[:4] + struct.pack("<i", len(kept)) + kept.tobytes()
    return len(table) - len(kept)

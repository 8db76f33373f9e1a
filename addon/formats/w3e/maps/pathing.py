"""war3map.wpm: where units can walk, fly and build, in 4x4 cells per tile."""

import numpy as np
from numpy.typing import NDArray

from ...arrays import Array, Floats
from ...cursor import Cursor
from ...kinds import Kind, wrong_kind
from .. import geometry, tiles
from ..data import Terrain

NO_WALK, NO_FLY, NO_BUILD, BLIGHT, DRY, STEEP = 0x02, 0x04, 0x08, 0x20, 0x40, 0x80
CELLS_PER_TILE = 4
WADING_DEPTH = 52
_LANDFORM = STEEP | DRY | NO_FLY
_CLIFF = STEEP | DRY | NO_BUILD | NO_WALK


def classes(terrain: Terrain) -> NDArray[np.uint8]:
    """Per cell: the byte that the World Editor most often stores for that kind of terrain."""
    grounds = [tiles.ground(tile_id) for tile_id in terrain.grounds]
    limits = [NO_BUILD * (not tile.buildable) | NO_WALK * (not tile.walkable) for tile in grounds]
    dry = np.array(limits, np.uint8)[terrain.texture] | DRY
    dry[terrain.blight] |= BLIGHT
    cells = _from_nearest_point(dry)

    depth = _interpolated(geometry.water_surface(terrain) - geometry.surface(terrain))
    wet = _from_nearest_point(terrain.water) & (depth > 0)
    cells[wet] = NO_BUILD
    cells[wet & ((depth > WADING_DEPTH) | (terrain.tileset == "O"))] |= NO_WALK
    cells[_from_tile(geometry.cliff_tiles(terrain))] = _CLIFF
    cells[_from_tile(geometry.unplayable_tiles(terrain))] = _CLIFF | NO_FLY
    return cells


def refresh(data: bytes, old: Terrain, new: Terrain) -> tuple[bytes, int]:
    """The file with new bytes where the kind of terrain changed, and how many cells that is."""
    if not data.startswith(b"MP3W"):
        raise wrong_kind(data, Kind.PATHING)
    cursor = Cursor(data, 4)
    columns, rows = cursor.unpack("4x2i", "the size")
    before, after = classes(old), classes(new)
    if (rows, columns) != after.shape:
        raise cursor.error(
            f"pathing of {columns}x{rows} cells does not fit {new.size_text} tiles.", back=8
        )
    header = data[: cursor.offset]
    cells = cursor.array(np.uint8, after.size, "the cells").reshape(after.shape)
    changed = before ^ after
    # A cell may be stricter than its class, as under a tree. Only new land or water undoes that.
    changed[changed & _LANDFORM != 0] = 0xFF
    fresh = cells & ~changed | after & changed
    return header + fresh.tobytes() + cursor.rest(), int((fresh != cells).sum())


def _from_tile(values: Array) -> Array:
    return values.repeat(CELLS_PER_TILE, axis=0).repeat(CELLS_PER_TILE, axis=1)


def _from_nearest_point(values: Array) -> Array:
    half = CELLS_PER_TILE // 2
    return _from_tile(values)[half:-half, half:-half]


def _interpolated(points: Floats) -> Floats:
    """Values at the cells' centres."""
    shares = ((np.arange(CELLS_PER_TILE) + 0.5) / CELLS_PER_TILE)[:, None].astype(np.float32)
    values = points.astype(np.float32)
    for _ in range(2):
        between = values[:-1, None] + np.diff(values, axis=0)[:, None] * shares
        values = between.reshape(-1, values.shape[1]).T
    return values

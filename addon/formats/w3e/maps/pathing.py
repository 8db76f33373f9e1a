"""war3map.wpm: where units can walk, fly and build, in 4x4 cells per tile."""

import struct

import numpy as np
from numpy.typing import NDArray

from ...arrays import Array, Bools, Floats
from ...cursor import Cursor
from ...kinds import Kind, wrong_kind
from .. import geometry, tiles
from ..data import TILE, Terrain
from ..frames import Sides, reframed

NO_WALK, NO_FLY, NO_BUILD, BLIGHT, DRY, STEEP = 0x02, 0x04, 0x08, 0x20, 0x40, 0x80
CELLS_PER_TILE = 4
WADING_DEPTH = 52
BLOCKED = STEEP | DRY | NO_BUILD | NO_WALK  # a cliff, or the footprint of a doodad
HEADER_SIZE = 16
_LANDFORM = STEEP | DRY | NO_FLY
# A cell that painting changed. It is counted from the world's origin, so as to outlast a resize.
OVERPAINTED = np.dtype([("cell", "<i4", 2), ("was", "u1"), ("now", "u1")])
_Cells = NDArray[np.uint8]  # [row from the south, column]


def cell_shape(terrain: Terrain) -> tuple[int, int]:
    rows, columns = terrain.shape
    return CELLS_PER_TILE * (rows - 1), CELLS_PER_TILE * (columns - 1)


def depths(terrain: Terrain) -> Floats:
    """Per point: how far it lies under water. The editor never interpolates this."""
    return (geometry.water_surface(terrain) - geometry.surface(terrain)) * terrain.water


def classes(terrain: Terrain) -> _Cells:
    """Per cell: the byte that the World Editor stores where no doodad stands."""
    grounds = [tiles.ground(tile_id) for tile_id in terrain.grounds]
    limits = [NO_BUILD * (not tile.buildable) | NO_WALK * (not tile.walkable) for tile in grounds]
    depth = depths(terrain)
    wet, deep = depth > 0, depth > WADING_DEPTH
    points = np.array(limits, np.uint8)[terrain.texture] | DRY
    points[terrain.blight] |= BLIGHT
    points[wet] |= NO_BUILD
    cells = _from_nearest_point(points)

    steps = geometry.layer_steps(terrain)
    steep = geometry.cliff_tiles(terrain) | (steps > 1) | geometry.ramp_sides(terrain)
    is_deep = _from_nearest_point(deep)
    is_water = from_tile(~geometry.tiles_with_any(~wet)) | is_deep
    cells[from_tile(steep) & ~is_water] |= BLOCKED
    if terrain.tileset == "O":  # an abyss
        cells[is_water] |= BLOCKED
    else:
        cells[is_water] &= 0xFF ^ DRY
        cells[is_water & (is_deep | from_tile(steep & geometry.tiles_with_any(deep)))] |= NO_WALK
    cells[from_tile(geometry.unplayable_tiles(terrain))] |= BLOCKED | NO_FLY
    return cells


def read(data: bytes, terrain: Terrain | None = None) -> _Cells:
    """The cells of a file. Given a terrain, a file of another size is refused."""
    if not data.startswith(b"MP3W"):
        raise wrong_kind(data, Kind.PATHING)
    cursor = Cursor(data, 4)
    columns, rows = cursor.unpack("4x2I", "the size")
    if terrain and (rows, columns) != cell_shape(terrain):
        raise cursor.error(
            f"pathing of {columns}x{rows} cells does not fit {terrain.size_text} tiles.", back=8
        )
    return cursor.array(np.uint8, rows * columns, "the cells").reshape(rows, columns).copy()


def with_cells(data: bytes, cells: _Cells) -> bytes:
    """The file `data` with other cells, which may be of another size."""
    rest = data[HEADER_SIZE + read(data).size :]
    return data[:8] + struct.pack("<2i", *cells.shape[::-1]) + cells.tobytes() + rest


def refresh(data: bytes, old: Terrain, new: Terrain) -> tuple[bytes, int]:
    """The file with new bytes where the kind of terrain changed, and how many cells that is."""
    cells = read(data, new)
    fresh = refreshed(cells, classes(old), classes(new))
    return with_cells(data, fresh), int((fresh != cells).sum())


def refreshed(cells: _Cells, before: _Cells, after: _Cells, guarded: Bools | None = None) -> _Cells:
    """Cells that follow their class. `guarded` ones may hold a footprint of unknown shape."""
    changed = before ^ after
    # A cell may be stricter than its class, as by hand. Only new land or water undoes that.
    changed[changed & _LANDFORM != 0] = 0xFF
    fresh = np.asarray(cells & ~changed | after & changed, np.uint8)
    if guarded is not None:
        touched = guarded & (changed != 0)
        fresh[touched & (cells & BLOCKED == BLOCKED) & (before & BLOCKED != BLOCKED)] |= BLOCKED
        fresh[touched & (cells == 0) & (after & NO_FLY == 0)] = 0  # a bridge
    return fresh


def added_cells(terrain: Terrain, sides: Sides) -> Bools:
    """Those of a terrain that it gained by growing at its sides."""
    added = np.ones(cell_shape(terrain), bool)
    left, right, bottom, top = (CELLS_PER_TILE * max(tiles, 0) for tiles in sides)
    added[bottom : -top or None, left : -right or None] = False
    return added


def resized(cells: _Cells, terrain: Terrain, sides: Sides) -> _Cells:
    """Cut or padded to fit a terrain whose sides have moved."""
    if not any(sides):
        return cells
    kept = reframed(cells, sides, CELLS_PER_TILE)
    return np.where(added_cells(terrain, sides), classes(terrain), kept)


def painted(cells: _Cells, paint: NDArray[np.uint16]) -> _Cells:
    """The high byte of `paint` says which bits were painted, and the low byte has their values."""
    mask = (paint >> 8).astype(np.uint8)
    return cells & ~mask | paint.astype(np.uint8) & mask


def overpainted(plain: _Cells, cells: _Cells, terrain: Terrain) -> Array:
    """What `unpainted` needs to make `plain` of `cells` again."""
    changed = plain != cells
    found = np.zeros(changed.sum(), OVERPAINTED)
    found["cell"] = np.argwhere(changed) + _first_cell(terrain)
    found["was"], found["now"] = plain[changed], cells[changed]
    return found


def unpainted(cells: _Cells, earlier: Array, terrain: Terrain) -> _Cells:
    """Without an earlier save's paint. A cell that another program has changed since stays."""
    places = earlier["cell"] - _first_cell(terrain)
    is_on = ((places >= 0) & (places < cells.shape)).all(axis=1)
    (rows, columns), earlier, plain = places[is_on].T, earlier[is_on], cells.copy()
    stored = cells[rows, columns]
    plain[rows, columns] = np.where(stored == earlier["now"], earlier["was"], stored)
    return plain


def _first_cell(terrain: Terrain) -> list[int]:
    return [round(place / TILE * CELLS_PER_TILE) for place in terrain.offset[::-1]]


def from_tile(values: Array) -> Array:
    return values.repeat(CELLS_PER_TILE, axis=0).repeat(CELLS_PER_TILE, axis=1)


def _from_nearest_point(values: Array) -> Array:
    half = CELLS_PER_TILE // 2
    return from_tile(values)[half:-half, half:-half]

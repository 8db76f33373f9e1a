"""war3map.shd: baked shadows, a byte for each pathing cell. The sun is due south-west."""

import numpy as np

from ...arrays import Array, Bools, Floats
from ...errors import WartableError
from ...reporting import warn
from .. import frames, geometry
from ..data import BASE_LAYER, TILE, Terrain
from .objects.records import type_id
from .objects.table import ObjectTypes, describe
from .pathing import CELLS_PER_TILE, cell_shape

SHADE = 255
_FALL = 26.7  # of a ray of sunlight across one cell's diagonal, in game units
_WALL_FROM, _WALL_TO = 0.35, 0.65  # where in a cliff tile the wall stands


def predict(terrain: Terrain) -> Bools:
    """Per cell: whether the ground shades it. Doodads cast shadows too, which need their models."""
    heights = _cell_heights(terrain)
    horizon, step = heights.copy(), 1
    while step * _FALL < np.ptp(heights) and step < min(heights.shape):
        # Each round doubles how far towards the sun a cell has looked.
        horizon[step:, step:] = np.maximum(
            horizon[step:, step:], horizon[:-step, :-step] - step * _FALL
        )
        step *= 2
    return horizon > heights


def read(data: bytes, terrain: Terrain) -> Array:
    rows, columns = cell_shape(terrain)
    if len(data) != rows * columns:
        raise WartableError(f"shadows of {len(data):,} cells do not fit {terrain.size_text} tiles.")
    return np.frombuffer(data, np.uint8).reshape(rows, columns)


def refresh(data: bytes, old: Terrain, new: Terrain, *, recast: bool = True) -> bytes:
    """The file at the new size, changed where the ground's own shade did. None stays none."""
    if not data:
        return data
    sides = frames.growth(frames.area_of(old), frames.area_of(new))
    cells = frames.reframed(read(data, old), sides, CELLS_PER_TILE, fill=0)
    if recast and any(data):
        before, after = frames.reframed(predict(old), sides, CELLS_PER_TILE, False), predict(new)
        cells[before != after] = after[before != after] * SHADE
    return cells.tobytes()


def warn_of_stale(displaced: Array, types: ObjectTypes) -> None:
    """`displaced` are the heads of records that doodads have left or taken."""
    casts = [types.get(type_id(kind), is_unit=False).has_baked_shadow for kind in displaced["type"]]
    if any(casts):
        places = describe(displaced[casts], "place")
        warn(f"Doodads' baked shadows stay as they were in {places}. The World Editor renews them.")


def _cell_heights(terrain: Terrain) -> Floats:
    """At the cells' centres."""
    shares = ((np.arange(CELLS_PER_TILE) + 0.5) / CELLS_PER_TILE).astype(np.float32)
    north, east = shares[:, None], shares
    cliffs = geometry.cliff_tiles(terrain)
    surface = geometry.surface(terrain)

    def tile_corners(points: Array, chosen: Bools) -> list[Floats]:
        return [own[chosen].astype(np.float32)[:, None, None] for own in geometry.corners(points)]

    def triangles(points: Floats, chosen: Bools) -> Floats:
        south_west, south_east, north_west, north_east = tile_corners(points, chosen)
        lower = south_west + (south_east - south_west) * east + (north_west - south_west) * north
        upper = (north_west - north_east) * (1 - east) + (south_east - north_east) * (1 - north)
        return np.where(east + north <= 1, lower, north_east + upper)

    a, b, c, d = layers = tile_corners(terrain.layer, cliffs)
    low, rise = np.minimum.reduce(layers), np.ptp(layers, axis=0)
    share = ((a + (b - a) * east) * (1 - north) + (c + (d - c) * east) * north - low) / rise
    wall = ((share - _WALL_FROM) / (_WALL_TO - _WALL_FROM)).clip(0, 1)
    heights = np.empty((*cliffs.shape, CELLS_PER_TILE, CELLS_PER_TILE), np.float32)
    heights[~cliffs] = triangles(surface, ~cliffs)
    heights[cliffs] = triangles(surface - geometry.base_surface(terrain), cliffs)
    heights[cliffs] += (low - BASE_LAYER + wall * rise) * TILE
    return heights.transpose(0, 2, 1, 3).reshape(cell_shape(terrain))

"""The shape of a terrain, in game units."""

import numpy as np

from ..arrays import Array, Bools, Floats, Ints
from ..errors import WartableError
from ..heightfield import cell_corners
from ..reporting import warn
from . import tiles
from .data import (
    BASE_LAYER,
    GROUND_ZERO,
    MAX_LEVEL,
    STEPS_PER_UNIT,
    TILE,
    Terrain,
    describe_points,
)

_RAMP_LIFT = np.array([0.0, 64.0, 96.0])  # by the number of axes along which a point climbs


def corners(points: Array) -> tuple[Array, Array, Array, Array]:
    """Per tile: its bottom-left, bottom-right, top-left and top-right point."""
    return points[:-1, :-1], points[:-1, 1:], points[1:, :-1], points[1:, 1:]


def tiles_with_any(points: Bools) -> Bools:
    a, b, c, d = corners(points)
    return np.asarray(a | b | c | d)


def points_of(tile_mask: Bools) -> Bools:
    """The points that are a corner of any marked tile."""
    return tiles_with_any(np.pad(tile_mask, 1))


def layer_steps(terrain: Terrain) -> Ints:
    """Per tile: its highest layer less its lowest. Any step makes it a cliff tile."""
    layers = corners(terrain.layer)
    return np.asarray(np.maximum.reduce(layers) - np.minimum.reduce(layers))


def ramp_tiles(terrain: Terrain) -> Bools:
    return ~tiles_with_any(~terrain.ramp)


def cliff_tiles(terrain: Terrain) -> Bools:
    """The tiles where the game draws a cliff in place of ground."""
    return (layer_steps(terrain) > 0) & ~ramp_tiles(terrain)


def unplayable_tiles(terrain: Terrain) -> Bools:
    return (terrain.edge | terrain.boundary)[:-1, :-1]


def base_surface(terrain: Terrain) -> Floats:
    """The part of each point's Z that comes from cliff layers and ramps.

    The game's own rule for ramps is unknown; this one fits the most doodads in real maps.
    """
    layer = terrain.layer.astype(np.int16)
    base: Floats = (layer - BASE_LAYER) * np.float64(TILE) + np.zeros(terrain.shape)
    if terrain.ramp.any():
        axes = np.zeros(terrain.shape, np.uint8)
        for count, ramp, level in ((axes, terrain.ramp, layer), (axes.T, terrain.ramp.T, layer.T)):
            climbs = level[:-2] + level[2:] > 2 * level[1:-1]
            count[1:-1] += ramp[:-2] & ramp[1:-1] & ramp[2:] & climbs
        base += _RAMP_LIFT[axes]
    return base


def surface(terrain: Terrain) -> Floats:
    """Z of every point."""
    return _units(terrain.height) + base_surface(terrain)


def water_surface(terrain: Terrain) -> Floats:
    """Z of the water at every point, wet or not."""
    return _units(terrain.water_level) + tiles.tileset(terrain.tileset).water_offset


def ground_at(terrain: Terrain, x: Floats, y: Floats) -> Floats:
    """Z under places in game coordinates."""
    return bilinear(
        surface(terrain), (x - terrain.offset[0]) / TILE, (y - terrain.offset[1]) / TILE
    )


def bilinear(points: Floats, column: Floats, row: Floats) -> Floats:
    south_west, south_east, north_west, north_east, east, north = cell_corners(points, column, row)
    south_side = south_west + (south_east - south_west) * east
    north_side = north_west + (north_east - north_west) * east
    return south_side + (north_side - south_side) * north


def heights_for(terrain: Terrain, z: Floats, *, clamp: bool = False) -> Ints:
    """The height field that puts the terrain's surface at `z`."""
    return _levels(z - base_surface(terrain), "ground", "its cliff layer", clamp)


def water_levels_for(terrain: Terrain, z: Floats, *, clamp: bool = False) -> Ints:
    offset = tiles.tileset(terrain.tileset).water_offset
    return _levels(z - offset, "water", "the tileset's water level", clamp)


def _units(levels: Ints) -> Floats:
    return (levels.astype(np.float64) - GROUND_ZERO) / STEPS_PER_UNIT


def _levels(units: Floats, what: str, zero: str, clamp: bool) -> Ints:
    levels = np.rint(units * STEPS_PER_UNIT) + GROUND_ZERO
    if np.isnan(levels).any():
        raise WartableError(f"The {what} is not a number on {describe_points(np.isnan(levels))}.")
    outside = (levels < 0) | (levels > MAX_LEVEL)
    if outside.any():
        fault = (
            f"The {what} is out of range on {describe_points(outside)}: "
            f"it must stay within {GROUND_ZERO // STEPS_PER_UNIT:,} game units of {zero}."
        )
        if not clamp:
            raise WartableError(f"{fault} Move it back, or export with Clamp Heights.")
        warn(f"{fault} It was clamped.")
    return np.asarray(levels.clip(0, MAX_LEVEL), np.uint16)

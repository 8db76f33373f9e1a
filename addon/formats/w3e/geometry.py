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


def ramp_sides(terrain: Terrain) -> Bools:
    """The pairs of tiles that flank a ramp: one long edge is on it, and the other is not."""
    sides = np.zeros(np.subtract(terrain.shape, 1), bool)
    ramp, layer = terrain.ramp.astype(bool), terrain.layer
    for found, flags, level in ((sides, ramp, layer), (sides.T, ramp.T, layer.T)):
        on, off = flags[:-2] & flags[1:-1] & flags[2:], ~(flags[:-2] | flags[1:-1] | flags[2:])
        low = level[1:-1] == np.minimum(level[:-2], level[2:])
        pairs = (on[:, :-1] & off[:, 1:] | off[:, :-1] & on[:, 1:]) & low[:, :-1] & low[:, 1:]
        climbs = level[:-2] != level[2:]
        pairs &= climbs[:, :-1] | climbs[:, 1:]
        found[:-1] |= pairs
        found[1:] |= pairs
    return sides


def ramp_lift(terrain: Terrain) -> Floats:
    """How far each point stands above its layer, being halfway up a ramp.

    The game's own rule is unknown; this one fits the most doodads in real maps.
    """
    layer, ramp = terrain.layer.astype(np.int16), terrain.ramp
    axes = np.zeros(terrain.shape, np.uint8)
    for count, flags, level in ((axes, ramp, layer), (axes.T, ramp.T, layer.T)):
        before, after = level[:-2] - level[1:-1], level[2:] - level[1:-1]
        climbs = (before + after == 1) & (before * after == 0)
        count[1:-1] += flags[:-2] & flags[1:-1] & flags[2:] & climbs
    lift = _RAMP_LIFT[axes]
    # Climbing both ways, a point is inside the grid, and is lifted only in a hollow corner.
    rows, columns = np.nonzero(axes == 2)
    up, across = np.mgrid[-1:2, -1:2].reshape(2, 9, 1)
    higher = (layer[rows + up, columns + across] == layer[rows, columns] + 1).sum(axis=0)
    lift[rows, columns] *= higher >= 5
    return lift


def layout_1_ramp_lift(terrain: Terrain) -> Floats:
    """The lift that scenes of layout 1 were built with."""
    layer, ramp = terrain.layer.astype(np.int16), terrain.ramp
    axes = np.zeros(terrain.shape, np.uint8)
    for count, flags, level in ((axes, ramp, layer), (axes.T, ramp.T, layer.T)):
        climbs = level[:-2] + level[2:] > 2 * level[1:-1]
        count[1:-1] += flags[:-2] & flags[1:-1] & flags[2:] & climbs
    return _RAMP_LIFT[axes]


def base_surface(terrain: Terrain) -> Floats:
    """The part of each point's Z that comes from cliff layers and ramps."""
    base: Floats = (terrain.layer.astype(np.float64) - BASE_LAYER) * TILE
    return base + ramp_lift(terrain) if terrain.ramp.any() else base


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

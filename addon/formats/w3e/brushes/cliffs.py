"""Brushes for cliffs and for the ramps that climb them."""

from dataclasses import dataclass, field

import numpy as np

from ...arrays import Array, Bools, Floats, Ints
from .. import geometry
from ..data import MAX_LAYER, MAX_LAYER_STEP, Terrain
from ..edits import highest_around
from .patch import Brush, Patch

_TOP_LAYER = MAX_LAYER - 1  # the World Editor goes no higher
_TERRACES = MAX_LAYER // MAX_LAYER_STEP


@dataclass
class Cliff(Brush):
    """A stroke keeps to one layer: that of its first point, or the next above or below."""

    step: int  # 1, -1, or 0 to level
    cliff_type: int = 0
    _target: int = field(default=0, init=False)
    reach = _TERRACES + 5

    def begin(self, terrain: Terrain, relief: Floats, row: int, column: int) -> None:
        start = int(terrain.layer[row, column])
        self._target = min(max(start + self.step, 0), max(_TOP_LAYER, start))

    def dab(self, patch: Patch) -> None:
        terrain, covered = patch.terrain, patch.covered()
        before = terrain.layer.astype(np.int16)
        marked = covered & ((self._target - before) * self.step >= 0)
        # Neighbours that would fall too far behind follow, in terraces.
        slack, near = np.where(marked, 0, MAX_LAYER), marked
        for terrace in range(1, _TERRACES + 1):
            near = highest_around(near)
            slack = np.minimum(slack, np.where(near, terrace * MAX_LAYER_STEP, MAX_LAYER))
        terrain.layer[:] = before.clip(self._target - slack, self._target + slack)

        changed = terrain.layer != before
        remove_ramps(terrain, highest_around(changed))
        if terrain.cliffs:
            steps = geometry.layer_steps(terrain) > 0
            touched = geometry.points_of(steps & geometry.tiles_with_any(changed | covered))
            terrain.cliff_texture[touched] = min(self.cliff_type, len(terrain.cliffs) - 1)


@dataclass
class Ramp(Brush):
    """A ramp is two or more lanes side by side: a point on the cliff's edge, and two below it."""

    erase: bool = False
    reach = 5

    def dab(self, patch: Patch) -> None:
        terrain = patch.terrain
        covered = patch.distance().round(6) <= max(patch.tip.radius, 1)
        if self.erase:
            remove_ramps(terrain, covered)
            return
        ramps, layers = _ways_of(terrain.ramp), _ways_of(terrain.layer.astype(np.int16))
        found = list(map(_lanes, ramps, layers, _ways_of(covered)))
        # Lanes of two ways must not touch. Neither is laid, so that a mirror image gets the same.
        claims = np.zeros(terrain.shape, np.uint8)
        for way, lanes in zip(_ways_of(claims), found, strict=True):
            way += _points_of_lanes(lanes)
        for ramp, layer, way, lanes in zip(ramps, layers, _ways_of(claims), found, strict=True):
            free = lanes & ~_touch(way > _points_of_lanes(lanes))
            ramp |= _points_of_lanes(free & _beside(free | _is_laid(ramp, layer)))


def _ways_of(values: Array) -> list[Array]:
    """Views in which north, south, east and west in turn lead along the rows."""
    return [own[::step] for own in (values, values.T) for step in (1, -1)]


def _descends(layer: Ints) -> Bools:
    """By a lane's middle point, without the first and last row: it leads down along the rows."""
    return (layer[:-2] == layer[1:-1] + 1) & (layer[1:-1] == layer[2:])


def _is_laid(ramp: Bools, layer: Ints) -> Bools:
    return _descends(layer) & ramp[:-2] & ramp[1:-1] & ramp[2:]


def _lanes(ramp: Bools, layer: Ints, covered: Bools) -> Bools:
    """The lanes under the brush whose sides the game has models for, clear of other ramps."""
    descends, low = _descends(layer), layer[1:-1]
    flat = (layer[:-2] == low) & (layer[2:] == low)
    fits = (descends | flat)[:, 1:] & (descends | flat)[:, :-1] & (low[:, 1:] == low[:, :-1])
    fits = np.pad(fits, ((0, 0), (1, 1)))
    lanes = descends & fits[:, :-1] & fits[:, 1:] & (covered[:-2] | covered[1:-1])
    return lanes & ~_touch(ramp & ~_points_of_lanes(_is_laid(ramp, layer)))


def _touch(points: Bools) -> Bools:
    """The lanes on or beside some points."""
    near = highest_around(points)
    return near[:-2] | near[1:-1] | near[2:]


def _beside(lanes: Bools) -> Bools:
    padded = np.pad(lanes, ((0, 0), (1, 1)))
    return padded[:, :-2] | padded[:, 2:]


def _points_of_lanes(lanes: Bools) -> Bools:
    padded = np.pad(lanes, ((2, 2), (0, 0)))
    return padded[:-2] | padded[1:-1] | padded[2:]


def remove_ramps(terrain: Terrain, points: Bools) -> None:
    """Take the flag from some points, and from those nearby that are no whole ramp without them."""
    removed = points & terrain.ramp
    if not removed.any():
        return
    terrain.ramp[removed] = False
    tiles, steps = geometry.ramp_tiles(terrain), geometry.layer_steps(terrain) > 0
    whole = np.zeros(tiles.shape, bool)
    for out, flagged, step in ((whole, tiles, steps), (whole.T, tiles.T, steps.T)):
        pairs = flagged[:-1] & flagged[1:] & (step[:-1] | step[1:])
        out[:-1] |= pairs
        out[1:] |= pairs
    terrain.ramp[highest_around(highest_around(removed)) & ~geometry.points_of(whole)] = False

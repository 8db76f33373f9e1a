"""Where a terrain lies in the world, which part of it is playable, and changing its size."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Bools, Floats
from ..errors import WartableError
from . import edits
from .data import FLAG_FIELDS, NUMBER_FIELDS, TILE, Terrain
from .rules import GAME_SIZES


class Sides(NamedTuple):
    """A number of tiles at each side."""

    left: int = 0
    right: int = 0
    bottom: int = 0
    top: int = 0


class Area(NamedTuple):
    """A rectangle in game units."""

    left: float
    bottom: float
    right: float
    top: float

    def holds(self, x: Floats | float, y: Floats | float) -> Bools:
        return np.asarray(
            (self.left <= x) & (x <= self.right) & (self.bottom <= y) & (y <= self.top)
        )

    def covers(self, other: "Area") -> bool:
        return bool(self.holds(other.left, other.bottom) & self.holds(other.right, other.top))

    def inside(self, margins: Sides) -> "Area":
        left, right, bottom, top = (TILE * tiles for tiles in margins)
        return Area(self.left + left, self.bottom + bottom, self.right - right, self.top - top)


def area_of(terrain: Terrain) -> Area:
    (rows, columns), (x, y) = terrain.shape, terrain.offset
    return Area(x, y, x + TILE * (columns - 1), y + TILE * (rows - 1))


def growth(old: Area, new: Area) -> Sides:
    """The tiles that were added at each side, or cut if negative."""
    units = (old.left - new.left, new.right - old.right, old.bottom - new.bottom, new.top - old.top)
    left, bottom = round(units[0] / TILE), round(units[2] / TILE)
    across, up = round(sum(units[:2]) / TILE), round(sum(units[2:]) / TILE)
    return Sides(left, across - left, bottom, up - bottom)


def margins_of(terrain: Terrain) -> Sides:
    """The unplayable tiles at each side, according to the edge flags."""
    playable = ~terrain.edge[:-1, :-1]
    across, up = (np.asarray(playable.any(axis=axis)) for axis in range(2))
    return Sides(*(int(line.argmax()) for line in (across, across[::-1], up, up[::-1])))


def reframed(values: Array, sides: Sides, per_tile: int = 1, fill: int | None = None) -> Array:
    """A grid cut or padded at its sides: with `fill`, or else with its outermost values."""
    left, right, bottom, top = (per_tile * tiles for tiles in sides)
    rows, columns = values.shape
    up, across = np.arange(-bottom, int(rows) + top), np.arange(-left, int(columns) + right)
    result: Array = values.take(up, axis=0, mode="clip").take(across, axis=1, mode="clip")
    if fill is not None:
        result[(up < 0) | (up >= rows)] = result[:, (across < 0) | (across >= columns)] = fill
    return result


def extended(terrain: Terrain, sides: Sides) -> Terrain:
    """A terrain cut, or continued from its rim. What stays keeps its place in the world."""
    fields = {name: reframed(getattr(terrain, name), sides) for name in NUMBER_FIELDS}
    fields |= {name: reframed(getattr(terrain, name), sides) for name in FLAG_FIELDS}
    x, y = terrain.offset
    result = replace(terrain, offset=(x - TILE * sides.left, y - TILE * sides.bottom))
    vars(result).update(fields)
    return result


def resized(terrain: Terrain, sides: Sides) -> Terrain:
    """A terrain with tiles added or cut. Its unplayable margins keep their width."""
    rows, columns = terrain.shape
    width, height = columns - 1 + sides.left + sides.right, rows - 1 + sides.bottom + sides.top
    if width not in GAME_SIZES or height not in GAME_SIZES:
        raise WartableError(f"That makes {width}x{height} tiles; the game takes 32 to 480 a side.")
    if min(sides[:2]) <= 1 - columns or min(sides[2:]) <= 1 - rows:
        raise WartableError("That would cut away the whole terrain.")
    margins = margins_of(terrain)
    if margins.left + margins.right >= width or margins.bottom + margins.top >= height:
        raise WartableError(f"At {width}x{height} tiles, the unplayable margins leave no room.")
    result = extended(terrain, sides)
    for name in ("ramp", "boundary"):
        setattr(result, name, reframed(getattr(terrain, name), sides, fill=False))
    edits.randomise_variations(result, reframed(np.zeros(terrain.shape, bool), sides, fill=True), 0)
    result.edge[:] = False
    edits.mark_margins(result, *margins)
    return result

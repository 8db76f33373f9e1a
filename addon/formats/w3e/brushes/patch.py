"""The part of a terrain under a dab. Places are in tiles from the first point: (column, row)."""

from dataclasses import dataclass, replace
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats
from ..data import FLAG_FIELDS, NUMBER_FIELDS, Terrain
from ..frames import margins_of

Place = tuple[float, float]
FIELDS = tuple(name for name in (*NUMBER_FIELDS, *FLAG_FIELDS) if name != "height")
_FLIPS = {"NONE": (1, 1), "X": (-1, 1), "Y": (1, -1), "TURN": (-1, -1)}


class Window(NamedTuple):
    """A rectangle of points. The ends are not in it."""

    south: int
    north: int
    west: int
    east: int

    @property
    def points(self) -> tuple[slice, slice]:
        return slice(self.south, self.north), slice(self.west, self.east)

    @property
    def tiles(self) -> tuple[slice, slice]:
        return slice(self.south, self.north - 1), slice(self.west, self.east - 1)

    @property
    def has_tiles(self) -> bool:
        return self.north - self.south > 1 and self.east - self.west > 1

    def grown(self, margin: int, shape: tuple[int, int]) -> "Window":
        """Cut to a terrain of that shape."""
        south, west = max(self.south - margin, 0), max(self.west - margin, 0)
        north, east = min(self.north + margin, shape[0]), min(self.east + margin, shape[1])
        return Window(south, north, west, east)

    def joined(self, other: "Window") -> "Window":
        south, west = min(self.south, other.south), min(self.west, other.west)
        return Window(south, max(self.north, other.north), west, max(self.east, other.east))

    def meets(self, other: "Window") -> bool:
        across = self.west < other.east and other.west < self.east
        return across and self.south < other.north and other.south < self.north

    def within(self, outer: "Window") -> "Window":
        """Counted from the first point of `outer`."""
        up, across = outer.south, outer.west
        return Window(self.south - up, self.north - up, self.west - across, self.east - across)


def part_of_terrain(terrain: Terrain, window: Window) -> Terrain:
    """Its arrays are views, so that changing them in place changes the whole."""
    names = ("height", *FIELDS)
    return replace(terrain, **{name: getattr(terrain, name)[window.points] for name in names})


@dataclass(frozen=True)
class Tip:
    """The size and shape of a brush, and its mirror."""

    radius: float  # tiles
    is_square: bool = False
    mirror: str = "NONE"  # or X, Y, or TURN for half a turn
    centre: Place = (0, 0)  # of the mirror

    def mirrored(self, column: Floats, row: Floats) -> tuple[Floats, Floats]:
        (across, up), (x, y) = _FLIPS[self.mirror], self.centre
        return x + (column - x) * across, y + (row - y) * up

    def places(self, place: Place) -> list[Place]:
        """A place, and its mirror image."""
        column, row = self.mirrored(np.array(place[0]), np.array(place[1]))
        return list(dict.fromkeys([place, (float(column), float(row))]))

    def windows(self, place: Place, reach: int, shape: tuple[int, int]) -> list[Window]:
        """What a dab can change, with `reach` points more around it. They do not overlap."""
        size = self.radius
        found = [
            Window(floor(y - size), ceil(y + size) + 1, floor(x - size), ceil(x + size) + 1)
            for x, y in self.places(place)
        ]
        found = [own for window in found if (own := window.grown(reach, shape)).has_tiles]
        return [found[0].joined(found[1])] if len(found) > 1 and found[0].meets(found[1]) else found


def middle_of(terrain: Terrain) -> Place:
    """Of the playable area, about which a melee map is symmetric. A new map's lies off centre."""
    (rows, columns), (left, right, bottom, top) = terrain.shape, margins_of(terrain)
    return (columns - 1 + left - right) / 2, (rows - 1 + bottom - top) / 2


@dataclass
class Patch:
    """A brush changes these arrays in place."""

    terrain: Terrain  # without its heights
    relief: Floats  # they are here: game units above each point's layer and ramp
    window: Window
    tip: Tip
    place: Place

    def coordinates(self, per_tile: int = 0) -> tuple[Floats, Floats]:
        """Columns and rows of the points; or of the middles of so many cells a tile."""
        south, north, west, east = self.window
        if not per_tile:
            return np.arange(west, east, 1.0)[None], np.arange(south, north, 1.0)[:, None]
        column = (np.arange(west * per_tile, (east - 1) * per_tile) + 0.5) / per_tile
        row = (np.arange(south * per_tile, (north - 1) * per_tile) + 0.5) / per_tile
        return column[None], row[:, None]

    def distance(self, per_tile: int = 0) -> Floats:
        """In tiles, from the dab or its mirror image, as the tip's shape measures it."""
        column, row = self.coordinates(per_tile)
        measure = np.maximum if self.tip.is_square else np.hypot
        found = [measure(abs(column - x), abs(row - y)) for x, y in self.tip.places(self.place)]
        return np.min(found, axis=0)

    def covered(self, per_tile: int = 0) -> Bools:
        """The smallest tip still takes what is nearest."""
        distance = self.distance(per_tile).round(6)
        half_a_step = 0.71 / max(per_tile, 1)
        return distance <= max(self.tip.radius, min(float(distance.min()), half_a_step))

    def weight(self) -> Floats:
        """From 1 in the middle smoothly down to 0 just beyond the rim."""
        share = (1 - self.distance() / (self.tip.radius + 0.5)).clip(0, 1)
        return share * share * (3 - 2 * share)


class Brush:
    """It lasts for one stroke."""

    reach = 2  # points beyond the tip that it changes or must see

    def begin(self, terrain: Terrain, relief: Floats, row: int, column: int) -> None:
        """Take what the stroke needs from the point where it starts."""

    def dab(self, patch: Patch) -> None:
        raise NotImplementedError

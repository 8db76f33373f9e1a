"""Modelling with a few solids, in game units. X is forward and Z up."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from math import cos, radians, sin

import numpy as np

from ....arrays import Floats, Ints
from ...tiles import Colour

Point = tuple[float, float, float]
ORIGIN: Point = (0, 0, 0)

WOOD, DARK_WOOD = (150, 106, 62), (88, 60, 38)
STONE, DARK_STONE = (158, 154, 146), (104, 100, 98)
PLASTER, STRAW, BONE = (226, 210, 176), (208, 170, 78), (226, 218, 196)
IRON, GOLD, FLAME, HOLE = (62, 64, 72), (255, 200, 40), (255, 140, 24), (16, 12, 10)
WATER, MAGIC = (70, 170, 220), (110, 200, 255)
GLOWING = (FLAME, MAGIC)


@dataclass
class Piece:
    triangles: Floats  # [triangle, corner, xyz], anticlockwise from outside
    light: Floats  # [triangle, corner]: painted light and shade, about 1
    colour: Colour


@dataclass
class Figure:
    """A stand-in. The same seed gives the same one."""

    rng: np.random.Generator
    colour: Colour  # its main one: leaves, rock, a roof
    team: Colour
    pieces: list[Piece] = field(default_factory=list)

    def between(self, low: float, high: float) -> float:
        return float(self.rng.uniform(low, high))

    def around(self, count: int, radius: float, z: float = 0) -> list[tuple[Point, float]]:
        """Places in a loose ring, each with its bearing in degrees."""
        first = self.between(0, 360)
        turns = [first + (step + self.between(-0.2, 0.2)) * 360 / count for step in range(count)]
        return [((radius * cos(radians(at)), radius * sin(radians(at)), z), at) for at in turns]

    def lathe(
        self,
        colour: Colour,
        profile: Sequence[tuple[float, float]],
        at: Point = ORIGIN,
        *,
        sides: int = 8,
        size: Point = (1, 1, 1),
        rough: float = 0,
        frill: float = 0,
        lean: float = 0,
        turn: float = 0,
        light: Sequence[float] = (0.75, 1.1),
    ) -> None:
        """A solid from rings of (radius, height), bottom first.

        `rough` shakes each vertex, and `frill` draws every other one in and up, both as shares of
        its radius. It then leans forward, and turns. `light` is spread over the rings.
        """
        unit, radius, band = _turned(tuple(profile), sides, frill, tuple(light))
        rings = unit.copy()
        rings[..., :3] += self.rng.uniform(-rough, rough, (len(profile), sides, 3)) * radius
        rings[..., :3] = rings[..., :3] @ (_rotation(lean, turn) * size).T + at
        self._add(colour, rings.reshape(-1, 4)[band])

    def _skin(self, colour: Colour, rings: Floats) -> None:
        faces = rings.reshape(-1, 4)[_band(*rings.shape[:2])]
        self._add(
            colour, faces[(faces[..., :3] != faces[:, (1, 2, 0), :3]).any(axis=2).all(axis=1)]
        )

    def _add(self, colour: Colour, faces: Floats) -> None:
        facets = self.rng.uniform(0.95, 1.05, (len(faces), 1))
        self.pieces.append(Piece(faces[..., :3], faces[..., 3] * facets, colour))

    def box(
        self,
        colour: Colour,
        at: Point,
        size: Point,
        turn: float = 0,
        lean: float = 0,
        top: float = 1,
    ) -> None:
        """It stands on `at`. `top` is the top's width as a share of the bottom's."""
        half = 0.5**0.5
        profile = [(0, 0), (half, 0), (half * top, 1), (0, 1)]
        self.lathe(colour, profile, at, sides=4, size=size, turn=turn, lean=lean)

    def pole(
        self,
        colour: Colour,
        at: Point,
        radius: float,
        height: float,
        lean: float = 0,
        turn: float = 0,
    ) -> None:
        profile = [(0, 0), (radius, 0), (radius * 0.8, height), (0, height)]
        self.lathe(colour, profile, at, sides=6, lean=lean, turn=turn)

    def spike(
        self,
        colour: Colour,
        at: Point,
        radius: float,
        height: float,
        lean: float = 0,
        turn: float = 0,
    ) -> None:
        self.lathe(colour, [(radius, 0), (0, height)], at, sides=4, lean=lean, turn=turn)

    def ball(
        self, colour: Colour, at: Point, size: Point, rough: float = 0, sides: int = 7
    ) -> None:
        """`at` is its middle, and `size` its radii."""
        profile = [(0, -1), (0.72, -0.68), (1, -0.05), (0.76, 0.62), (0, 1)]
        self.lathe(colour, profile, at, sides=sides, size=size, rough=rough, light=(0.45, 1.25))

    def boulder(self, colour: Colour, at: Point, radius: float, height: float) -> None:
        profile = [(0.9, -0.3), (1, 0.25), (0.8, 0.72), (0.42, 0.97), (0, 1)]
        size = (radius, radius * self.between(0.75, 1), height)
        turn = self.between(0, 360)
        self.lathe(colour, profile, at, sides=6, size=size, rough=0.17, turn=turn, light=(0.5, 1.2))

    def roof(self, colour: Colour, at: Point, size: Point) -> None:
        """Two slopes, whose ridge runs along Y."""
        x, y, z = size
        section = np.array([(x / 2, 0, 0, 0.75), (-x / 2, 0, 0, 0.75), (0, 0, z, 1.2)])
        middle = np.broadcast_to(section.mean(axis=0), section.shape)
        rings = np.stack([middle, section, section, middle])
        rings[..., 1] = np.array([-y, -y, y, y])[:, None] / 2
        self._skin(colour, np.add(rings, (*at, 0)))

    def leaf(
        self, colour: Colour, at: Point, length: float, width: float, lean: float, turn: float
    ) -> None:
        """A blade that rises at `lean` from the upright, and droops."""
        along = np.linspace(0, 1, 4)
        slope = np.radians(lean + 55 * along[:-1])
        x, z = (np.cumsum([0, *way(slope)]) * length / 3 for way in (np.sin, np.cos))
        y = np.array([0.25, 1, 0.8, 0]) * width / 2
        edges = [np.stack([x, y * side, z - y * 0.5 * abs(side)], -1) for side in (-1, 0, 1)]
        rings = np.stack(edges, axis=1) @ _rotation(0, turn).T + at
        self._skin(colour, np.dstack([rings, np.outer(0.6 + 0.65 * along, (1, 1.1, 1))]))


@lru_cache(maxsize=64)  # every box has the same, as has every ball
def _turned(
    profile: tuple[tuple[float, float], ...], sides: int, frill: float, light: tuple[float, ...]
) -> tuple[Floats, Floats, Ints]:
    """[ring, side, xyz and light]; each ring's radius; and the triangles that have an area."""
    radius, z = np.array(profile, float).T[..., None]
    step = np.arange(sides)
    bearing, notch = (step + 0.5) * (2 * np.pi / sides), frill * (step % 2)
    stops = np.arange(len(z)) * ((len(light) - 1) / (len(z) - 1))
    reach, rings = radius * (1 - notch), np.empty((len(z), sides, 4))
    rings[..., 0], rings[..., 1] = reach * np.cos(bearing), reach * np.sin(bearing)
    rings[..., 2] = z + radius * notch * 0.7
    rings[..., 3] = np.interp(stops, np.arange(len(light)), light)[:, None] * (1 - notch)
    band = _band(len(z), sides)
    # A triangle's middle corner is on the ring where it has two of them.
    return rings, radius[..., None], band[radius[band[:, 1] // sides, 0] != 0]


@cache
def _band(rings: int, sides: int) -> Ints:
    """The triangles between rings of vertices."""
    vertex = np.arange(rings * sides).reshape(rings, sides)
    following = np.roll(vertex, -1, axis=1)
    a, b, c, d = vertex[:-1], following[:-1], following[1:], vertex[1:]
    return np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def _rotation(lean: float, turn: float) -> Floats:
    a, b = radians(lean), radians(turn)
    forward = (cos(b) * cos(a), sin(b) * cos(a), -sin(a))
    up = (cos(b) * sin(a), sin(b) * sin(a), cos(a))
    return np.array([forward, (-sin(b), cos(b), 0), up]).T

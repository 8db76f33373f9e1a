"""A model in the engine's axes, about its own origin: X east, Y up, Z north."""

from dataclasses import dataclass
from math import log

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Ints

MAX_SIZE = 1e5  # metres from the origin
_FEW, _MANY = 50, 1000  # objects: up to the first they get the finest LOD, from the second the last

Point = tuple[float, ...]


@dataclass(frozen=True)
class Measure:
    """The box around a model, and the point of it that an object's position is."""

    low: Point
    high: Point
    centre: Point

    @property
    def bounds(self) -> Point:
        """Width and length."""
        return self.high[0] - self.low[0], self.high[2] - self.low[2]

    @property
    def is_usable(self) -> bool:
        in_reach = all(abs(value) <= MAX_SIZE for value in (*self.low, *self.high, *self.centre))
        return in_reach and all(a <= b for a, b in zip(self.low, self.high, strict=True))


@dataclass
class Lod:
    """One of a model's visible levels of detail, in triangles."""

    resolution: float
    points: Floats
    triangles: Ints  # [triangle, corner]
    normals: Floats  # [triangle, corner, xyz], outwards
    uvs: Floats  # [triangle, corner, uv], v downwards
    texture_of: Ints  # each triangle's place in `textures`
    textures: list[str]  # a path, a colour such as #(argb,8,8,3)color(1,0,0,1), or nothing


@dataclass
class Model:
    measure: Measure
    lods: list[Lod]  # finest first

    def lod_for(self, count: int) -> Lod | None:
        """The more objects show the model, the coarser."""
        share = log(min(max(count, _FEW), _MANY) / _FEW) / log(_MANY / _FEW)
        return self.lods[round(share * (len(self.lods) - 1))] if self.lods else None


def as_point(values: ArrayLike) -> Point:
    """Rounded as a project stores it."""
    return tuple(np.asarray(values, np.float32).tolist())

"""Brushes that colour or mark the ground."""

from dataclasses import dataclass, field

import numpy as np

from ...arrays import Bools
from ..data import Terrain
from ..edits import randomise_variations
from .patch import Brush, Patch


@dataclass
class Texture(Brush):
    texture: int
    vary: bool = True
    seed: int = 0
    _dabs: int = field(default=0, init=False)

    def dab(self, patch: Patch) -> None:
        self._dabs += 1
        self.paint(patch.terrain, patch.covered())

    def paint(self, terrain: Terrain, points: Bools) -> None:
        """What has the texture already keeps its variation, so that a stroke does not flicker."""
        fresh = points & (terrain.texture != self.texture)
        terrain.texture[fresh] = self.texture
        if self.vary:
            variation = terrain.variation
            randomise_variations(terrain, fresh, self.seed * 100_003 + self._dabs)
            variation[:] = terrain.variation
            terrain.variation = variation


class Fill(Texture):
    """Paints all that is joined to the place, on its layer and in its texture."""

    reach = 10_000

    def dab(self, patch: Patch) -> None:
        terrain, (rows, columns) = patch.terrain, patch.terrain.shape
        region = np.zeros(terrain.shape, bool)
        for x, y in patch.tip.places(patch.place):
            if 0 <= round(y) < rows and 0 <= round(x) < columns:
                at = round(y), round(x)
                alike = (terrain.texture == terrain.texture[at]) & (
                    terrain.layer == terrain.layer[at]
                )
                region |= _joined_to(at, alike)
        self.paint(terrain, region)


def _joined_to(start: tuple[int, int], open_points: Bools) -> Bools:
    """Spreads along whole runs of rows and of columns in turn, until nothing is added."""
    across = np.cumsum(np.pad(~open_points, ((0, 0), (1, 0)), constant_values=True))
    up = np.cumsum(np.pad(~open_points.T, ((0, 0), (1, 0)), constant_values=True))
    rows, columns = open_points.shape
    runs = [across.reshape(rows, -1)[:, 1:], up.reshape(columns, -1)[:, 1:].T]
    reached = np.zeros(open_points.shape, bool)
    reached[start], count = True, 0
    while count < (count := int(reached.sum())):
        for run in runs:
            is_reached = np.zeros(run[-1, -1] + 1, bool)
            is_reached[run[reached]] = True
            reached = is_reached[run] & open_points
    return reached


@dataclass
class Blight(Brush):
    erase: bool = False

    def dab(self, patch: Patch) -> None:
        patch.terrain.blight[patch.covered()] = not self.erase


@dataclass
class Boundary(Brush):
    erase: bool = False

    def dab(self, patch: Patch) -> None:
        """The flag is on a point, but acts on the tile to its north-east."""
        patch.terrain.boundary[:-1, :-1][patch.covered(per_tile=1)] = not self.erase

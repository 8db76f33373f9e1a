"""Brushes that shape the ground within its cliff layer, and dig lakes in it."""

from dataclasses import dataclass, field

import numpy as np

from ...arrays import Floats
from .. import geometry
from ..data import BASE_LAYER, GROUND_ZERO, MAX_LEVEL, STEPS_PER_UNIT, TILE, Terrain
from ..edits import highest_around
from ..tiles import tileset
from .patch import Brush, Patch

LOWEST, HIGHEST = -GROUND_ZERO / STEPS_PER_UNIT, (MAX_LEVEL - GROUND_ZERO) / STEPS_PER_UNIT
_STRONGEST_DAB = 32  # game units
_BANK = 12  # from a new lake up to its shore


@dataclass
class Height(Brush):
    mode: str  # RAISE, LOWER, PLATEAU, SMOOTH or NOISE
    strength: float = 0.5
    seed: int = 0
    _plateau: float = field(default=0, init=False)

    def begin(self, terrain: Terrain, relief: Floats, row: int, column: int) -> None:
        self._plateau = float(relief[row, column])

    def dab(self, patch: Patch) -> None:
        relief, force = patch.relief, patch.weight() * self.strength
        if self.mode == "PLATEAU":  # flat in the middle even at half strength
            change = (self._plateau - relief) * np.minimum(4 * force, 1)
        elif self.mode == "SMOOTH":
            change = (_blurred(relief) - relief) * np.minimum(2 * force, 1)
        elif self.mode == "NOISE":
            change = force * _STRONGEST_DAB * self._noise(patch)
        else:
            change = force * _STRONGEST_DAB * (1 if self.mode == "RAISE" else -1)
        np.copyto(relief, (relief + change).clip(LOWEST, HIGHEST), where=force > 0)

    def _noise(self, patch: Patch) -> Floats:
        """From -1 to 1, by place alone, and the same in the mirror."""

        def scrambled(column: Floats, row: Floats) -> Floats:
            return np.sin(column * 12.9898 + row * 78.233 + self.seed % 1000) * 43758.5453 % 1

        column, row = patch.coordinates()
        return scrambled(column, row) + scrambled(*patch.tip.mirrored(column, row)) - 1


def _blurred(values: Floats) -> Floats:
    padded = np.pad(values, 1, mode="edge")
    rows = padded[:-2] + 2 * padded[1:-1] + padded[2:]
    return (rows[:, :-2] + 2 * rows[:, 1:-1] + rows[:, 2:]) / 16


@dataclass
class Water(Brush):
    """A stroke that starts in water keeps its level. Another begins a lake of its own."""

    depth: float  # game units
    dig: bool = True  # else the water fills the ground as it is
    drain: bool = False
    _level: float = field(default=0, init=False)
    _layer: int = field(default=0, init=False)

    def begin(self, terrain: Terrain, relief: Floats, row: int, column: int) -> None:
        self._layer = int(terrain.layer[row, column])
        ground = float(relief[row, column]) + (self._layer - BASE_LAYER) * TILE
        offset = tileset(terrain.tileset).water_offset
        surface = (int(terrain.water_level[row, column]) - GROUND_ZERO) / STEPS_PER_UNIT + offset
        if not (terrain.water[row, column] and surface > ground):
            surface = ground - _BANK if self.dig else ground + self.depth
        self._level = min(max(surface, LOWEST + offset), HIGHEST + offset)

    def dab(self, patch: Patch) -> None:
        terrain, covered = patch.terrain, patch.covered()
        if self.drain:
            terrain.water[covered] = False
            return
        same_layer = terrain.layer == self._layer
        if self.dig:  # it does not cut into a cliff, or spill over one
            covered &= same_layer & ~terrain.ramp
        terrain.water[covered] = True
        # A wet tile draws all four of its corners, so its dry ones need the level too.
        shore = highest_around(covered) & ~terrain.water
        levels = geometry.water_levels_for(terrain, np.full(terrain.shape, self._level))
        np.copyto(terrain.water_level, levels, where=covered | shore)
        if self.dig:
            level = self._level - geometry.base_surface(terrain)
            bed = level - self.depth * np.minimum(0.4 + 2 * patch.weight(), 1)
            relief = patch.relief
            np.minimum(relief, bed.clip(LOWEST, HIGHEST), out=relief, where=covered)
            bank = (level + _BANK).clip(LOWEST, HIGHEST)
            np.maximum(relief, bank, out=relief, where=shore & same_layer)

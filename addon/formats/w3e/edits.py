"""Edits of a terrain's selected points, and of its list of textures, made in place."""

import numpy as np

from ..arrays import Array, Bools, Ints
from .data import MAX_LAYER, MAX_LAYER_STEP, NO_CLIFF, Terrain
from .geometry import layer_steps, points_of, water_levels_for

SHALLOW_DEPTH = 38.4  # of the World Editor's shallow water
# How often the World Editor picks each variation
_VARIATION_WEIGHTS = np.array([85, 10, 4, 1] * 4 + [85, 85])


def shift_layer(terrain: Terrain, marked: Bools, steps: int, cliff_type: int = 0) -> None:
    """Raise or lower points by whole layers, dragging along neighbours that fall too far behind."""
    before = terrain.layer.astype(np.int16)
    layer = np.where(marked, np.clip(before + steps, 0, MAX_LAYER), before)
    direction = 1 if steps > 0 else -1
    # Lowering is raising upside down. `needed` spreads outwards from the marked points only.
    needed = np.where(marked, layer * direction, -MAX_LAYER)
    for _ in range(MAX_LAYER // MAX_LAYER_STEP):
        needed = np.maximum(needed, highest_around(needed) - MAX_LAYER_STEP)
    terrain.layer = np.maximum(layer * direction, needed) * direction

    changed = terrain.layer != before
    new_cliff = points_of(layer_steps(terrain) > 0) & highest_around(changed)
    if terrain.cliffs:
        untyped = new_cliff & (terrain.cliff_texture == NO_CLIFF)
        cliff_type = min(cliff_type, len(terrain.cliffs) - 1)
        terrain.cliff_texture = np.where(untyped, cliff_type, terrain.cliff_texture)


def flood(terrain: Terrain, marked: Bools, z: float) -> None:
    """Put water on points, with its surface at `z` in game units."""
    terrain.water = terrain.water | marked
    # A wet tile draws all four of its corners, so its dry ones need the level too.
    shore = highest_around(marked) & ~terrain.water
    levels = water_levels_for(terrain, np.full(terrain.shape, z))
    terrain.water_level = np.where(marked | shore, levels, terrain.water_level)


def randomise_variations(terrain: Terrain, marked: Bools, seed: int) -> None:
    chances = _VARIATION_WEIGHTS / _VARIATION_WEIGHTS.sum()
    drawn = np.random.default_rng(seed).choice(len(chances), terrain.shape, p=chances)
    terrain.variation = np.where(marked, drawn, terrain.variation)


def mark_margins(terrain: Terrain, left: int, right: int, bottom: int, top: int) -> None:
    """Make so many tiles at each side unplayable."""
    rows, columns = terrain.shape
    terrain.edge[:-1, :-1] = True
    terrain.edge[bottom : rows - 1 - top, left : columns - 1 - right] = False


def relist(terrain: Terrain, grounds: list[str], new_index: Ints) -> None:
    """Take a new list of textures; `new_index` says where each old one's points go."""
    terrain.grounds = grounds
    terrain.texture = new_index[terrain.texture]


def highest_around(values: Array) -> Array:
    """The largest value among each point and its eight neighbours."""
    padded = np.pad(values, 1, mode="edge")
    rows = np.maximum(np.maximum(padded[:-2], padded[1:-1]), padded[2:])
    return np.asarray(np.maximum(np.maximum(rows[:, :-2], rows[:, 1:-1]), rows[:, 2:]))

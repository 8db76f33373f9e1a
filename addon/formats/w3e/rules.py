"""What the game and the World Editor expect of a terrain."""

from collections.abc import Iterator

import numpy as np

from ..reporting import Finding
from .data import MAX_LAYER_STEP, MAX_LEVEL, MAX_TEXTURES, Terrain, describe_points
from .geometry import layer_steps

GAME_SIZES = range(32, 481)


def check(terrain: Terrain) -> list[Finding]:
    return [*shape_problems(terrain), *_oddities(terrain)]


def shape_problems(terrain: Terrain) -> Iterator[Finding]:
    steep = layer_steps(terrain) > MAX_LAYER_STEP
    if steep.any():
        yield Finding(
            f"Cliff layers differ by more than {MAX_LAYER_STEP} beside {describe_points(steep)}; "
            "the game has no cliff that tall. Add a terrace."
        )


def _oddities(terrain: Terrain) -> Iterator[Finding]:
    sides = np.subtract(terrain.shape, 1).tolist()
    if not all(side in GAME_SIZES for side in sides):
        yield Finding(f"The terrain is {terrain.size_text} tiles; the game takes 32 to 480 a side.")
    elif any(side % 32 for side in sides):
        message = f"The terrain is {terrain.size_text} tiles; older editors need multiples of 32."
        yield Finding(message, fatal=False)
    if len(terrain.grounds) > MAX_TEXTURES[terrain.version]:
        yield Finding(f"{len(terrain.grounds)} ground textures need version 12.")
    if (too_high := terrain.height > MAX_LEVEL).any():
        yield Finding(f"The height is beyond its 14 bits on {describe_points(too_high)}.")

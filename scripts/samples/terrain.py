"""A river between two plateaus."""

import numpy as np

from wartable.formats import w3e
from wartable.formats.w3e import edits

from .noise import rolling

DIRT, ROUGH_DIRT, GRASSY_DIRT, ROCK, GRASS, DARK_GRASS = range(6)


def ford(tiles: int = 64) -> w3e.Terrain:
    terrain = w3e.blank("L", tiles, tiles)
    size, bumps = tiles + 1, max(tiles // 12, 1)
    north, east = np.mgrid[-1 : 1 : size * 1j, -1 : 1 : size * 1j]
    river = np.abs(east * 0.7 + north * 0.7 + 0.16 * np.sin((east - north) * 3.2))
    bed = np.clip(0.2 - river, 0, 0.13) / 0.13 * np.clip(np.abs(east - north) * 3, 0.55, 1)
    terrain.height = np.rint(
        8192 + 4 * (22 * rolling(size, 1, bumps) * (1 - bed) - 120 * bed)
    ).astype(np.uint16)
    edits.flood(terrain, river < 0.24, -38.4)

    patches = rolling(size, 2, bumps * 2, octaves=2)
    path = np.abs(east - north + 0.1 * rolling(size, 3, bumps))
    kinds = [
        path < 0.07,
        river < 0.17,
        (river < 0.22) | (path < 0.13),
        patches > 0.85,
        patches < -0.35,
    ]
    terrain.texture = np.select(kinds, [ROUGH_DIRT, DIRT, GRASSY_DIRT, ROCK, DARK_GRASS], GRASS)

    edge = 0.06 * rolling(size, 4, bumps * 2, octaves=2)
    for side in (1, -1):
        distance = np.maximum(np.abs(east - 0.5 * side), np.abs(north - 0.5 * side)) + edge
        edits.shift_layer(terrain, distance < 0.27, 1, cliff_type=1)
        edits.shift_layer(terrain, np.hypot(east - 0.62 * side, north - 0.62 * side) < 0.11, 1)
        row = round((1 + 0.4 * side) / 2 * tiles)
        layers = terrain.layer[row, ::side]
        top = int(np.argmax(layers > layers[tiles // 2]))
        terrain.layer[row - 1 : row + 2, ::side][:, top - 2 : top + 1] = (2, 2, 3)
        terrain.ramp[row - 1 : row + 2, ::side][:, top - 2 : top + 1] = True
    terrain.blight = np.hypot(east - 0.6, north + 0.1) + edge < 0.12
    edits.randomise_variations(terrain, np.ones(terrain.shape, bool), seed=5)
    edits.mark_margins(terrain, 2, 2, 2, 2)
    return terrain

"""Which pictures the game draws on a tile."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Ints
from . import tiles
from .data import NO_CLIFF, Terrain
from .geometry import cliff_tiles, corners, points_of

# What each corner adds to the number of an atlas cell: bottom left, bottom right, top left, top
# right, as `geometry.corners` orders them.
CORNER_BITS = (2, 1, 8, 4)
FULL_CELL = 15
NOT_COVERED = -1


def covering_textures(terrain: Terrain) -> Ints:
    """Per point: the texture that a cliff or blight shows in place of its own, or NOT_COVERED.

    Blight ranks after the listed textures, so its number is their count.
    """
    cover = np.where(terrain.blight, np.int8(len(terrain.grounds)), np.int8(NOT_COVERED))
    cliffs = cliff_tiles(terrain)
    if not cliffs.any():
        return cover
    ground_of_type = np.full(NO_CLIFF + 1, NOT_COVERED, np.int8)
    for index, cliff in enumerate(terrain.cliffs[:NO_CLIFF]):
        if (ground := tiles.CLIFF_GROUNDS.get(cliff)) in terrain.grounds:
            ground_of_type[index] = terrain.grounds.index(ground)

    point_type, tile_type = terrain.cliff_texture.astype(np.uint8), cliff_types(terrain)
    for corner in corners(point_type):
        np.copyto(corner, tile_type, where=cliffs & (corner == NO_CLIFF))

    ground_at_cliff = ground_of_type.take(point_type)
    beside = points_of(cliffs) & ~terrain.ramp & (ground_at_cliff != NOT_COVERED)
    return np.where(beside, ground_at_cliff, cover)


def cliff_types(terrain: Terrain) -> Ints:
    """Per tile, were it a cliff: the first type that a corner names, and type 1 if none does."""
    bottom_left, bottom_right, top_left, top_right = corners(terrain.cliff_texture.astype(np.uint8))
    tile_type = np.ones(bottom_left.shape, np.uint8)
    for corner in (bottom_right, top_right, top_left, bottom_left):
        np.copyto(tile_type, corner, where=corner != NO_CLIFF)
    return tile_type


def base_cell(variation: Ints, *, extended: bool) -> Ints:
    """The atlas cell that fills a tile, from the variation of its bottom-left point."""
    if not extended:
        return np.where(variation == 0, 0, FULL_CELL)
    return np.where(variation < 16, variation + 16, np.where(variation == 16, FULL_CELL, 0))


def layers(textures: Sequence[int]) -> list[tuple[int, int]]:
    """(texture, cell) from the bottom up, for one tile's corners. The lowest fills the tile."""
    lowest, *others = sorted(set(textures))
    bits = list(zip(textures, CORNER_BITS, strict=True))
    overlays = [(drawn, sum(bit for at, bit in bits if at == drawn)) for drawn in others]
    return [(lowest, FULL_CELL), *overlays]

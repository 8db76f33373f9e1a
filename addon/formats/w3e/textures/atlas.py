"""All of a terrain's textures in one picture, since a shader cannot sample 64 of them."""

from dataclasses import dataclass
from math import ceil, sqrt

import numpy as np

from ...arrays import Pixels
from ..blending import base_cell

_MAX_WIDTH = 6144


@dataclass
class Atlas:
    """Blocks of 8x4 cells, row by row from the top left, each laid out as an extended texture."""

    pixels: Pixels
    across: int
    down: int
    cell: int  # pixels


def combine(pictures: list[Pixels]) -> Atlas:
    across = ceil(sqrt(len(pictures) / 2))
    down = ceil(len(pictures) / across)
    cell = min(max(len(picture) // 4 for picture in pictures), 256, _MAX_WIDTH // (8 * across))
    blocks = np.zeros((down, 4 * cell, across, 8 * cell, 4), np.uint8)
    for index, picture in enumerate(pictures):
        blocks[index // across, :, index % across] = _as_extended(picture, cell)
    return Atlas(blocks.reshape(down * 4 * cell, -1, 4), across, down, cell)


def _as_extended(picture: Pixels, cell: int) -> Pixels:
    height, width, _ = picture.shape
    if width >= 2 * height:
        return _resized(picture, 4 * cell, 8 * cell)
    cells = _resized(picture, 4 * cell, 4 * cell).reshape(4, cell, 4, cell, 4).swapaxes(1, 2)
    # Put the cell that a square texture shows for each variation where an extended one has it.
    variations = np.arange(18)
    source = np.arange(32)
    source[base_cell(variations, extended=True)] = base_cell(variations, extended=False)
    blocks = cells.reshape(16, cell, cell, 4)[source].reshape(2, 4, 4, cell, cell, 4)
    return blocks.transpose(1, 3, 0, 2, 4, 5).reshape(4 * cell, 8 * cell, 4)


def _resized(picture: Pixels, height: int, width: int) -> Pixels:
    if picture.shape[:2] == (height, width):
        return picture
    rows = np.arange(height) * picture.shape[0] // height
    columns = np.arange(width) * picture.shape[1] // width
    return np.asarray(picture[np.ix_(rows, columns)])

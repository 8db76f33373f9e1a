"""The TGA pictures in which the game, and maps, draw the footprints of their types."""

import numpy as np

from ...arrays import Bools
from ...cursor import Cursor
from ...errors import WartableError

_TRUE_COLOUR, _TOP_FIRST, _RIGHT_FIRST = 2, 0x20, 0x10
_MAX_SIDE = 256  # cells
_FULL = 250  # the game's own are not all pure


def read(data: bytes) -> Bools:
    """[row from the south, column, red or green or blue]: no walking, flying or building."""
    cursor = Cursor(data)
    remark, has_palette, kind, width, height, bits, order = cursor.unpack("3B9x2H2B", "the header")
    if has_palette or kind != _TRUE_COLOUR or bits not in (24, 32):
        raise WartableError("a footprint must be an uncompressed TGA of 24 or 32 bits.", offset=1)
    if not (0 < width <= _MAX_SIDE and 0 < height <= _MAX_SIDE):
        cause = f"the footprint is {width}x{height} cells; a side must be from 1 to {_MAX_SIDE}."
        raise WartableError(cause, offset=12)
    cursor.skip(remark, "a remark")
    pixels = cursor.array(np.uint8, width * height * bits // 8, "the pixels")
    up, across = (-1 if order & flag else 1 for flag in (_TOP_FIRST, _RIGHT_FIRST))
    return pixels.reshape(height, width, -1)[::up, ::across, 2::-1] > _FULL

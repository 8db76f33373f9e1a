"""BLP1, the texture format of the classic game."""

import numpy as np

from ...arrays import Pixels
from ...cursor import Cursor
from ...errors import WartableError
from ...kinds import Kind, wrong_kind
from . import jpeg

_JPEG, _PALETTE = 0, 1


def read(data: bytes) -> Pixels:
    """The largest picture in the file."""
    if not data.startswith(b"BLP1"):
        raise wrong_kind(data, Kind.BLP)
    cursor = Cursor(data, 4)
    content, alpha_bits, width, height, offset, size = cursor.unpack("4I8xI60xI60x", "the header")
    if not (0 < width <= jpeg.MAX_SIDE and 0 < height <= jpeg.MAX_SIDE):
        limit = jpeg.MAX_SIDE
        raise WartableError(f"the picture is {width}x{height}; the limit is {limit}.", offset=12)
    body = Cursor(data, offset)
    if content == _JPEG:
        shared = cursor.take(cursor.u32("the JPEG header's size"), "the JPEG header")
        try:
            channels = jpeg.decode(shared + body.take(size, "the picture"))
        except WartableError as error:  # its offsets count in the joined JPEG
            raise WartableError(error.cause, offset=offset) from error
        alpha = channels[..., 3] if alpha_bits and channels.shape[2] == 4 else None
    elif content == _PALETTE:
        palette = cursor.array(np.uint8, 1024, "the palette").reshape(256, 4)
        channels = palette[body.array(np.uint8, width * height, "the picture")]
        channels = channels.reshape(height, width, 4)
        alpha = _alpha_plane(body, alpha_bits, (height, width)) if alpha_bits else None
    else:
        raise WartableError(f"the content type {content} is not JPEG or palette.", offset=4)
    if alpha is None:
        alpha = np.full(channels.shape[:2], 255, np.uint8)
    return np.dstack([channels[..., 2::-1], alpha])


def _alpha_plane(body: Cursor, bits: int, shape: tuple[int, int]) -> Pixels:
    if bits not in (1, 4, 8):
        raise WartableError(f"alpha has {bits} bits; it must have 0, 1, 4 or 8.", offset=8)
    count = shape[0] * shape[1]
    packed = body.array(np.uint8, -(-count * bits // 8), "the alpha plane")
    most = (1 << bits) - 1
    values = packed[:, None] >> np.arange(0, 8, bits) & most
    return np.asarray(values.ravel()[:count].reshape(shape) * (255 // most), np.uint8)

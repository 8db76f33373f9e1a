"""BLP1, the texture format of the classic game."""

import struct

import numpy as np

from ...arrays import Pixels
from ...cursor import Cursor
from ...errors import WartableError
from ...kinds import Kind, wrong_kind
from . import jpeg

_JPEG, _PALETTE = 0, 1


def read(data: bytes) -> Pixels:
    """The largest picture in the file."""
    cursor, content, alpha_bits, width, height, offset, size = _header(data)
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


def _header(data: bytes) -> tuple[Cursor, int, int, int, int, int, int]:
    if not data.startswith(b"BLP1"):
        raise wrong_kind(data, Kind.BLP)
    cursor = Cursor(data, 4)
    content, alpha_bits, width, height, offset, size = cursor.unpack("4I8xI60xI60x", "the header")
    if not (0 < width <= jpeg.MAX_SIDE and 0 < height <= jpeg.MAX_SIDE):
        limit = jpeg.MAX_SIDE
        raise WartableError(f"the picture is {width}x{height}; the limit is {limit}.", offset=12)
    return cursor, content, alpha_bits, width, height, offset, size


def as_tiff(data: bytes) -> tuple[bytes, bool] | None:
    """The file's JPEG inside a TIFF, and whether its alpha counts. None if it needs `read`.

    Programs that take the bare JPEG for CMYK decode this one as it is, so blue comes first.
    """
    cursor, content, alpha_bits, _, _, offset, size = _header(data)
    if content != _JPEG:
        return None
    shared = cursor.take(cursor.u32("the JPEG header's size"), "the JPEG header")
    stream = shared + Cursor(data, offset).take(size, "the picture")
    try:
        width, height, channels = jpeg.dimensions(stream)
    except WartableError:
        return None
    if channels != 4 or b"\xff\xd9" not in stream[-16:]:  # other decoders hide that it is cut
        return None
    tags = {256: width, 257: height, 258: 8, 259: 7, 262: 2, 273: 8, 277: 4, 278: height}
    tags |= {279: len(stream), 338: 0}  # one strip of RGB in JPEG, with a fourth, plain sample
    stream += bytes(len(stream) % 2)
    directory = b"".join(struct.pack("<2H2I", tag, 4, 1, value) for tag, value in tags.items())
    start = struct.pack("<2sHI", b"II", 42, 8 + len(stream))
    return start + stream + struct.pack("<H", len(tags)) + directory + bytes(4), bool(alpha_bits)


def _alpha_plane(body: Cursor, bits: int, shape: tuple[int, int]) -> Pixels:
    if bits not in (1, 4, 8):
        raise WartableError(f"alpha has {bits} bits; it must have 0, 1, 4 or 8.", offset=8)
    count = shape[0] * shape[1]
    packed = body.array(np.uint8, -(-count * bits // 8), "the alpha plane")
    most = (1 << bits) - 1
    values = packed[:, None] >> np.arange(0, 8, bits) & most
    return np.asarray(values.ravel()[:count].reshape(shape) * (255 // most), np.uint8)

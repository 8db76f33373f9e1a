"""Writing PNG files, and reading the exact values of a heightmap."""

import struct
import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from .arrays import Array, Pixels
from .cursor import Cursor
from .errors import WartableError

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}  # by the number of channels


def write(pixels: Pixels) -> bytes:
    return write_strips([pixels])


def write_strips(strips: Iterable[Array]) -> bytes:
    """A picture from the top down, in pieces of [row, column, channel] of 8 or 16 bits."""
    packer, width, height, form = zlib.compressobj(), 0, 0, (0, 0)
    parts: list[bytes] = []
    for strip in strips:
        count, width, channels = strip.shape
        values = np.ascontiguousarray(strip, strip.dtype.newbyteorder(">"))
        rows = values.reshape(count, width * channels).view(np.uint8)
        parts.append(packer.compress(np.pad(rows, ((0, 0), (1, 0))).tobytes()))  # filter 0
        height += count
        form = (8 * strip.itemsize, _COLOUR_TYPES[channels])
    chunks = [
        (b"IHDR", struct.pack(">2I2B3x", width, height, *form)),
        (b"IDAT", b"".join([*parts, packer.flush()])),
        (b"IEND", b""),
    ]
    if len(chunks[1][1]) >= 2**31:
        raise WartableError(f"A picture of {width:,}x{height:,} would be over 2 GB as a PNG.")
    return SIGNATURE + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in chunks
    )


def size_of(head: bytes) -> tuple[int, int]:
    """Width and height."""
    if not head.startswith(SIGNATURE + b"\0\0\0\rIHDR") or len(head) < 29:
        raise WartableError("this is not a PNG picture.", offset=0)
    width, height = struct.unpack_from(">2I", head, 16)
    return width, height


def read(data: bytes, largest: int) -> Array:
    """[row, column, channel] in 8 or 16 bits, top row first. No side may exceed `largest`."""
    width, height = size_of(data)
    if not (0 < width <= largest and 0 < height <= largest):
        cause = f"the picture is {width:,}x{height:,}; each side must be from 1 to {largest:,}."
        raise WartableError(cause, offset=16)
    bits, colour_type, is_interlaced = struct.unpack_from("2B2xB", data, 24)
    channels = next((n for n, kind in _COLOUR_TYPES.items() if kind == colour_type), 0)
    if bits not in (8, 16) or not channels or is_interlaced:
        raise WartableError(
            "the picture is interlaced, or has a palette or under 8 bits. Save it as plain grey.",
            offset=24,
        )
    depth = channels * bits // 8
    size = height * (1 + width * depth)
    try:
        stream = zlib.decompressobj().decompress(_packed_rows(data), size)
    except zlib.error as fault:
        raise WartableError("the picture's data is damaged.") from fault
    rows = np.frombuffer(stream, np.uint8)
    if len(rows) < size or rows[:: 1 + width * depth].max() > 4:
        raise WartableError("the picture's data is cut short or damaged.")
    rows = rows.reshape(height, -1)
    values = _unfiltered(rows[:, 1:].reshape(height, width, depth), rows[:, 0])
    return np.ascontiguousarray(values).view(f">u{bits // 8}").astype(f"u{bits // 8}")


def _packed_rows(data: bytes) -> bytes:
    cursor, name = Cursor(data, len(SIGNATURE)), b""
    parts: list[bytes] = []
    while name != b"IEND":
        size = int.from_bytes(cursor.take(4, "a chunk's size"))
        chunk = cursor.take(4 + size, "a chunk")
        if zlib.crc32(chunk) != int.from_bytes(cursor.take(4, "a chunk's checksum")):
            raise cursor.error("the file is damaged: a chunk's checksum is wrong.", back=4)
        if (name := chunk[:4]) == b"IDAT":
            parts.append(chunk[4:])
    return b"".join(parts)


def _unfiltered(stored: Array, filters: Array) -> Array:
    """A byte is stored as its difference from a guess by its neighbours to the left and above,
    so all the pixels of one diagonal can be restored at once."""
    if not filters.any():
        return stored
    height, width, depth = stored.shape
    padded = np.pad(stored, ((1, 0), (1, 0), (0, 0)))
    flat = padded.reshape(-1, depth)
    for diagonal in range(height + width - 1):
        first, last = max(diagonal - width + 1, 0), min(diagonal, height - 1)
        start, stop = (width * (row + 1) + diagonal + 2 for row in (first, last))
        left, above, corner = (
            flat[start - back : stop - back + 1 : width].astype(np.int16)
            for back in (1, width + 1, width + 2)
        )
        off = [np.abs(left + above - corner - guess) for guess in (left, above, corner)]
        nearest = np.where(off[1] <= off[2], above, corner)
        nearest = np.where(off[0] <= np.minimum(off[1], off[2]), left, nearest)
        guesses: list[Any] = [0, left, above, (left + above) >> 1, nearest]
        guess = np.choose(filters[first : last + 1, None], guesses)
        flat[start : stop + 1 : width] += guess.astype(np.uint8)
    return padded[1:, 1:]

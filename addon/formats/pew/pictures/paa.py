"""PAA, Arma's texture. Its DXT blocks are only unwrapped here, for Blender or `decoding`."""

import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ... import png
from ...arrays import Pixels
from ...cursor import Cursor
from ...errors import WartableError
from ...kinds import identify
from .compression import unpack_lzo, unpack_lzss

MAX_SIDE = 8192
_LZO = 0x8000  # in a level's width
# DXT2 and DXT4 differ from the next only in that their colours are multiplied by alpha.
_DXT = {0xFF01: b"DXT1", 0xFF02: b"DXT3", 0xFF03: b"DXT3", 0xFF04: b"DXT5", 0xFF05: b"DXT5"}
# Bytes to a pixel, then the lowest bit and the number of bits of red, green, blue and alpha
_PLAIN = {
    0x1555: (2, ((10, 5), (5, 5), (0, 5), (15, 1))),
    0x4444: (2, ((8, 4), (4, 4), (0, 4), (12, 4))),
    0x8080: (2, ((0, 8), (0, 8), (0, 8), (8, 8))),
    0x8888: (4, ((16, 8), (8, 8), (0, 8), (24, 8))),
}
_ARGB = (3, 0, 1, 2)

# From the bytes of a DDS, PNG or TGA file to its pixels, shrunk to a longest side if need be
Decoder = Callable[[bytes, int], Pixels]


@dataclass
class Level:
    """One of a texture's sizes."""

    kind: int
    width: int
    height: int
    is_lzo: bool
    start: int
    size: int
    swizzle: bytes


def levels(data: bytes) -> Iterator[Level]:
    """Largest first. The start of a file is enough for the first."""
    cursor = Cursor(data)
    kind = cursor.u16("the texture's type")
    if kind not in _DXT and kind not in _PLAIN:
        found = identify(data)
        what = f"this is {found.value}" if found else f"its type is {kind:04X}"
        raise WartableError(f"expected an Arma texture (.paa), but {what}.", offset=0)
    tags: dict[bytes, bytes] = {}
    while data.startswith(b"GGAT", cursor.offset):
        name, size = cursor.unpack("4x4sI", "a tag")
        tags[name] = cursor.take(size, "a tag")
    cursor.skip(3 * cursor.u16("the palette's size"), "the palette")
    for number in range(MAX_SIDE.bit_length()):
        width, height = cursor.unpack("2H", "a level's size")
        if number and not width:
            return
        is_lzo, width = bool(width & _LZO), width & ~_LZO
        if not (0 < width <= MAX_SIDE and 0 < height <= MAX_SIDE):
            cause = f"a level is {width:,}x{height:,}; each side must be from 1 to {MAX_SIDE:,}."
            raise cursor.error(cause, back=4)
        size = int.from_bytes(cursor.take(3, "a level's length"), "little")
        yield Level(kind, width, height, is_lzo, cursor.offset, size, tags.get(b"ZIWS", b""))
        cursor.skip(size, "a level")


def as_picture(data: bytes, largest: int = MAX_SIDE) -> bytes:
    """A DDS or PNG file of the first level that is no wider or higher than `largest`."""
    sizes = levels(data)
    level = next(sizes)
    while max(level.width, level.height) > largest and (smaller := next(sizes, None)):
        level = smaller
    stored = Cursor(data, level.start).take(level.size, "a level")
    try:
        return _as_dds(level, stored) if level.kind in _DXT else png.write(_unpacked(level, stored))
    except WartableError as error:
        error.offset = level.start
        raise


def read(data: bytes, decode: Decoder, largest: int = MAX_SIDE) -> Pixels:
    """The pixels, with the channels that a normal map has swapped put back."""
    stored = decode(as_picture(data, largest), largest)
    pixels = stored.copy()
    for channel, source in zip(_ARGB, next(levels(data)).swizzle, strict=False):
        if source < 8:  # the rest are constants
            pixels[..., _ARGB[source & 3]] = stored[..., channel] ^ (255 if source & 4 else 0)
    return pixels


def _as_dds(level: Level, stored: bytes) -> bytes:
    name = _DXT[level.kind]
    size = -(-level.width // 4) * -(-level.height // 4) * (8 if name == b"DXT1" else 16)
    blocks = unpack_lzo(stored, size) if level.is_lzo else stored
    if len(blocks) != size:
        raise WartableError(
            f"{level.width}x{level.height} pixels need {size:,} bytes, not {len(blocks):,}."
        )
    sizes = struct.pack("<5I52x", 124, 0x81007, level.height, level.width, size)
    return b"DDS " + sizes + struct.pack("<2I4s20xI16x", 32, 4, name, 0x1000) + blocks


def _unpacked(level: Level, stored: bytes) -> Pixels:
    depth, channels = _PLAIN[level.kind]
    size = level.width * level.height * depth
    if len(stored) != size:
        stored = (unpack_lzo if level.is_lzo else unpack_lzss)(stored, size)
    values = np.frombuffer(stored, f"<u{depth}").reshape(level.height, level.width)
    pixels = np.empty((*values.shape, 4), np.uint8)
    for channel, (shift, bits) in enumerate(channels):
        most = 2**bits - 1
        pixels[..., channel] = ((values >> shift & most) * 255 + most // 2) // most
    return pixels

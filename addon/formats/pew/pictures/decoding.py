"""Decoding tiles where there is no Blender to do it, as in `wartable convert`."""

import struct

import numpy as np

from ... import png
from ...arrays import Array, Pixels
from .paa import MAX_SIDE

_DDS_HEADER_SIZE = 128
# The share of the second end in each colour of a block: with four, and with three and a hole
_COLOUR_SHARES = np.array([(0, 1, 1 / 3, 2 / 3), (0, 1, 1 / 2, 0)])
_ALPHA_SHARES = np.array([(0, 7, 1, 2, 3, 4, 5, 6), (0, 5, 1, 2, 3, 4, 0, 0)]) / [[7], [5]]


def decode(data: bytes, _largest: int = MAX_SIDE) -> Pixels:
    """A PNG, or a DDS file that `paa.as_picture` made, always at its full size."""
    if data.startswith(b"DDS "):
        return _from_dxt(data)
    values = png.read(data, MAX_SIDE)
    values = (values >> 8 * (values.itemsize - 1)).astype(np.uint8)
    channels = values.shape[2]
    pixels = np.full((*values.shape[:2], 4), 255, np.uint8)
    pixels[..., :3] = values[..., : 3 if channels > 2 else 1]
    if channels % 2 == 0:
        pixels[..., 3] = values[..., -1]
    return pixels


def _from_dxt(data: bytes) -> Pixels:
    height, width, kind = struct.unpack_from("<2I64x4s", data, 12)
    blocks = np.frombuffer(data, "<u8", offset=_DDS_HEADER_SIZE).astype(np.int64)
    blocks = blocks.reshape(-1, 1 if kind == b"DXT1" else 2)
    words = _fields(blocks[:, -1], 16, 2)
    ends = (words[..., None] >> np.array([11, 5, 0]) & (31, 63, 31)) * (
        255 / np.array([31, 63, 31])
    )
    has_hole = (words[:, 0] <= words[:, 1]) & (kind == b"DXT1")
    choices = _fields(blocks[:, -1] >> 32, 2, 16)
    shares = _COLOUR_SHARES[has_hole.astype(np.int64)[:, None], choices, None]
    pixels = np.full((len(blocks), 16, 4), 255.0)
    pixels[..., :3] = ends[:, :1] + (ends[:, 1:] - ends[:, :1]) * shares
    pixels[has_hole[:, None] & (choices == 3)] = 0
    if kind != b"DXT1":
        pixels[..., 3] = _fields(blocks[:, 0], 4, 16) * 17 if kind == b"DXT3" else _alphas(blocks)
    rows = np.rint(pixels).astype(np.uint8).reshape(-(-height // 4), -1, 4, 4, 4).swapaxes(1, 2)
    return rows.reshape(4 * len(rows), -1, 4)[:height, :width]


def _alphas(blocks: Array) -> Array:
    ends, choices = _fields(blocks[:, 0], 8, 2), _fields(blocks[:, 0] >> 16, 3, 16)
    has_extremes = ends[:, :1] <= ends[:, 1:]
    shares = _ALPHA_SHARES[has_extremes.astype(np.int64), choices]
    between = ends[:, :1] + (ends[:, 1:] - ends[:, :1]) * shares
    return np.where(has_extremes & (choices > 5), 255 * (choices - 6), between)


def _fields(words: Array, bits: int, count: int) -> Array:
    """[word, field], lowest first."""
    return words[:, None] >> bits * np.arange(count) & 2**bits - 1

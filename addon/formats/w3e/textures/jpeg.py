"""A baseline JPEG decoder that leaves the channels as they are.

BLP stores blue, green, red and alpha in a JPEG. Other decoders take that for CMYK and lose alpha.
"""

import re
from array import array
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Floats, Pixels
from ...cursor import Cursor
from ...errors import WartableError

MAX_SIDE = 2048
_FRAMES, _HUFFMAN, _SCAN, _QUANTISATION, _RESTARTS = (0xC0, 0xC1), 0xC4, 0xDA, 0xDB, 0xDD
_ZIGZAG = sorted(
    range(64), key=lambda at: (at // 8 + at % 8, at // 8 if (at // 8 + at % 8) % 2 else at % 8)
)
_COSINES = np.cos(np.outer(np.arange(8), np.arange(8) + 0.5) * np.pi / 8) / 2
_COSINES[0] /= np.sqrt(2)

Codes = list[int]  # by the next 16 bits: the code's size * 256 + its symbol, or 0


@dataclass
class _Header:
    width: int = 0
    height: int = 0
    restart_interval: int = 0
    channel_steps: list[int] = field(default_factory=list)  # each channel's table in `steps`
    steps: dict[int, Floats] = field(default_factory=dict)
    codes: dict[int, bytes] = field(default_factory=dict)
    channel_codes: list[tuple[bytes, bytes]] = field(default_factory=list)


def decode(data: bytes) -> Pixels:
    """[row, column, channel]."""
    cursor = Cursor(data)
    header = _read_header(cursor)
    rows, columns = -(-header.height // 8), -(-header.width // 8)
    channels = len(header.channel_steps)
    if rows * columns * channels > 4 * cursor.remaining:  # a block takes at least two bits
        raise cursor.error("the JPEG is cut short.")

    codes = [(_codes(first), _codes(second)) for first, second in header.channel_codes]
    coefficients = array("i")
    interval = header.restart_interval or rows * columns
    segments = re.split(rb"\xff[\xd0-\xd7]", cursor.rest())
    for first, segment in zip(range(0, rows * columns, interval), segments, strict=False):
        count = min(interval, rows * columns - first)
        coefficients += _read_blocks(segment, count, codes)
    if len(coefficients) < rows * columns * channels * 64:
        raise WartableError("the JPEG is cut short.")

    steps = np.array([header.steps[table] for table in header.channel_steps])
    scaled = np.array(coefficients).reshape(rows, columns, channels, 64) * steps
    blocks = scaled[..., np.argsort(_ZIGZAG)].reshape(rows, columns, channels, 8, 8)
    samples = (_COSINES.T @ blocks @ _COSINES).transpose(0, 3, 1, 4, 2)
    picture = samples.reshape(rows * 8, columns * 8, channels)[: header.height, : header.width]
    return np.asarray(np.clip(np.rint(picture + 128), 0, 255), np.uint8)


def dimensions(data: bytes) -> tuple[int, int, int]:
    """Width, height and channels."""
    header = _read_header(Cursor(data))
    return header.width, header.height, len(header.channel_steps)


def _read_header(cursor: Cursor) -> _Header:
    if cursor.take(2, "the JPEG's start") != b"\xff\xd8":
        raise cursor.error("the picture is not a JPEG.", back=2)
    header = _Header()
    while True:
        lead, marker = cursor.take(2, "a JPEG marker")
        if lead != 0xFF:
            raise cursor.error("the JPEG's header is damaged.", back=2)
        size = int.from_bytes(cursor.take(2, "a JPEG segment's size"))
        segment = Cursor(cursor.take(size - 2, "a JPEG segment"))
        if marker in _FRAMES:
            _read_frame(segment, header)
        elif marker in (_HUFFMAN, _QUANTISATION):
            _read_tables(segment, header, marker)
        elif marker == _RESTARTS:
            header.restart_interval = int.from_bytes(segment.take(2, "the restart interval"))
        elif marker == _SCAN:
            _read_scan(segment, header)
            return header
        elif 0xC0 < marker <= 0xCF:
            raise cursor.error("the JPEG is progressive or otherwise not baseline.")


def _read_frame(segment: Cursor, header: _Header) -> None:
    precision = segment.take(1, "the precision")[0]
    header.height, header.width = segment.array(">u2", 2, "the JPEG's size").tolist()
    count = segment.take(1, "the number of channels")[0]
    channels = segment.array(np.uint8, 3 * count, "the channels").reshape(-1, 3)
    if not (0 < header.width <= MAX_SIDE and 0 < header.height <= MAX_SIDE):
        raise WartableError(f"the JPEG is {header.width}x{header.height}; the limit is {MAX_SIDE}.")
    if precision != 8 or count not in (3, 4) or (channels[:, 1] != 0x11).any():
        raise WartableError("the JPEG does not have three or four 8-bit channels of one size.")
    header.channel_steps = channels[:, 2].tolist()


def _read_tables(segment: Cursor, header: _Header, marker: int) -> None:
    while segment.remaining:
        name = segment.take(1, "a table's number")[0]
        if marker == _QUANTISATION:
            steps = segment.array(">u2" if name >> 4 else "u1", 64, "a quantisation table")
            header.steps[name & 15] = steps.astype(np.float32)
        else:
            counts = segment.take(16, "a Huffman table")
            header.codes[name] = counts + segment.take(sum(counts), "a Huffman table")


def _read_scan(segment: Cursor, header: _Header) -> None:
    count = segment.take(1, "the scan's channels")[0]
    choices = segment.take(2 * count, "the scan's channels")[1::2]
    names = [(choice >> 4, 0x10 | choice & 15) for choice in choices]
    if (
        not 0 < count == len(header.channel_steps)
        or not header.steps.keys() >= set(header.channel_steps)
        or not all(header.codes.keys() >= set(pair) for pair in names)
    ):
        raise WartableError("the JPEG lacks a table, or does not hold all channels in one scan.")
    header.channel_codes = [(header.codes[a], header.codes[b]) for a, b in names]


def _codes(table: bytes) -> Codes:
    sizes = [size for size, count in enumerate(table[:16], 1) for _ in range(count)]
    codes: Codes = []
    for size, symbol in zip(sizes, table[16:], strict=True):
        codes += [size << 8 | symbol] * (1 << (16 - size))
        if len(codes) > 1 << 16:
            raise WartableError("a Huffman table of the JPEG is damaged.")
    return codes + [0] * ((1 << 16) - len(codes))


def _read_blocks(segment: bytes, count: int, channels: list[tuple[Codes, Codes]]) -> "array[int]":
    """64 coefficients, in zigzag order, for each channel of `count` blocks."""
    data = segment.replace(b"\xff\x00", b"\xff")
    values = array("i", bytes(4 * 64 * count * len(channels)))
    averages = [0] * len(channels)
    position = bits = available = 0
    for block in range(count * len(channels)):
        channel = block % len(channels)
        codes, detail_codes = channels[channel]
        index = 0
        while index < 64:
            if available < 32:
                more = int.from_bytes(data[position : position + 4].ljust(4, b"\0"))
                bits = (bits & ((1 << available) - 1)) << 32 | more
                position, available = position + 4, available + 32
            code = codes[bits >> (available - 16) & 0xFFFF]
            size, skipped = code & 15, code >> 4 & 15
            available -= (code >> 8) + size
            if not code or index + skipped > 63:
                raise WartableError("the JPEG's picture data is damaged.")
            if index and not size and skipped != 15:
                break
            value = bits >> available & ((1 << size) - 1)
            if size and not value >> (size - 1):
                value -= (1 << size) - 1
            if not index:
                value = averages[channel] = averages[channel] + value
            values[64 * block + index + skipped] = value
            index, codes = index + skipped + 1, detail_codes
        if 8 * position - available > 8 * len(data):
            raise WartableError("the JPEG is cut short.")
    return values

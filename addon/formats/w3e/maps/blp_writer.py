"""Writing a minimap in the World Editor's form: BLP1 around a baseline JPEG of four channels."""

import heapq
import re
import struct
from collections import Counter

import numpy as np

from ...arrays import Ints, Pixels

_ORDER = np.lexsort(  # of a block's coefficients: a zigzag along the diagonals
    (
        np.array([at // 8 if (at // 8 + at % 8) % 2 else at % 8 for at in range(64)]),
        np.array([at // 8 + at % 8 for at in range(64)]),
    )
)
_WAVES = np.cos(np.outer(np.arange(8), np.arange(8) + 0.5) * np.pi / 8) / 2
_WAVES[0] /= np.sqrt(2)
_USUAL_STEPS = bytes((8 + 3 * (_ORDER // 8 + _ORDER % 8)).tolist())
_CHANNELS = 4
_END_OF_BLOCK, _SIXTEEN_ZEROS, _UNUSED = 0, 0xF0, 256
_Symbol = tuple[int, int, str]  # its Huffman table, itself, and the bits that follow it


def write(picture: Pixels, like: bytes = b"") -> bytes:
    """`picture` is RGB, with sides that are multiples of 8.

    It is rounded in the same steps as the file `like`, so what came from there does not fade.
    """
    height, width, _ = picture.shape
    table = re.search(rb"(?s)\xff\xd8.{0,200}?\xff\xdb..\0([^\0]{64})", like[156:800])
    steps = table[1] if table else _USUAL_STEPS
    planes = np.dstack([picture[..., ::-1], np.full((height, width), 255)]) - 128.0
    blocks = planes.reshape(height // 8, 8, width // 8, 8, _CHANNELS).transpose(0, 2, 4, 1, 3)
    waves = (_WAVES @ blocks @ _WAVES.T).reshape(-1, _CHANNELS, 64)[..., _ORDER]
    symbols = _symbols(np.rint(waves / np.frombuffer(steps, np.uint8)).astype(np.int64))
    codes = [_codes(Counter(s for table, s, _ in symbols if table == own)) for own in range(2)]
    bits = "".join(codes[table][symbol] + extra for table, symbol, extra in symbols)
    bits += "1" * (-len(bits) % 8)
    scan = int(bits, 2).to_bytes(len(bits) // 8).replace(b"\xff", b"\xff\0")

    shared = b"\xff\xd8" + _segment(0xDB, b"\0" + steps)
    for number, own in enumerate(codes):
        sizes = Counter(map(len, own.values()))
        shared += _segment(0xC4, bytes([number << 4, *(sizes[n] for n in range(1, 17)), *own]))
    numbers = range(1, _CHANNELS + 1)
    frame = struct.pack(">B2HB", 8, height, width, _CHANNELS)
    body = _segment(0xC0, frame + b"".join(bytes([number, 0x11, 0]) for number in numbers))
    choices = b"".join(bytes([number, 0]) for number in numbers)
    body += _segment(0xDA, bytes([_CHANNELS]) + choices + b"\0\x3f\0") + scan + b"\xff\xd9"
    fields = (0, 0, width, height, 5, 0, 160 + len(shared), len(body), len(shared))
    return struct.pack("<4s6II60xI60xI", b"BLP1", *fields) + shared + body


def _segment(marker: int, body: bytes) -> bytes:
    return struct.pack(">2BH", 0xFF, marker, len(body) + 2) + body


def _symbols(blocks: Ints) -> list[_Symbol]:
    """`blocks` is [place, channel, coefficient]."""

    def coded(table: int, zeros: int, value: int) -> _Symbol:
        size = value.bit_length()
        bits = f"{(value - (value < 0)) % (1 << size):0{size}b}" if size else ""
        return table, zeros << 4 | size, bits

    blocks[1:, :, 0] = np.diff(blocks[:, :, 0], axis=0)
    symbols: list[_Symbol] = []
    for block in blocks.reshape(-1, 64):
        symbols.append(coded(0, 0, int(block[0])))
        last = 0
        for index in (np.flatnonzero(block[1:]) + 1).tolist():
            runs, zeros = divmod(index - last - 1, 16)
            symbols += [(1, _SIXTEEN_ZEROS, "")] * runs + [coded(1, zeros, int(block[index]))]
            last = index
        if last < 63:
            symbols.append((1, _END_OF_BLOCK, ""))
    return symbols


def _codes(counts: Counter[int]) -> dict[int, str]:
    """A Huffman code, shortest first. JPEG allows 16 bits, and no code of ones alone."""
    least = counts.total() // 2000 + 1  # no symbol so rare that its code would be too long
    heap = [(max(count, least), [symbol]) for symbol, count in counts.items()]
    heap.append((least - 1, [_UNUSED]))
    heapq.heapify(heap)
    sizes: Counter[int] = Counter()
    while len(heap) > 1:
        (weight, group), (other_weight, other) = heapq.heappop(heap), heapq.heappop(heap)
        sizes.update(group + other)
        heapq.heappush(heap, (weight + other_weight, group + other))
    codes: dict[int, str] = {}
    code = size = 0
    for symbol in sorted(counts, key=lambda symbol: (sizes[symbol], symbol)):
        code <<= sizes[symbol] - size
        size = sizes[symbol]
        codes[symbol] = f"{code:0{size}b}"
        code += 1
    return codes

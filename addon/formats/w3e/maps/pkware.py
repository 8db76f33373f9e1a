"""PKWARE's "implode" compression, which maps of the Reign of Chaos era use."""

from functools import cache

from ...errors import WartableError

_LENGTH_CODE_SIZES = (2, 3, 3, 3, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 7, 7)
_LENGTH_BASES = (3, 2, 4, 5, 6, 7, 8, 9, 10, 12, 16, 24, 40, 72, 136, 264)
_DISTANCE_CODE_SIZES = (2, *[4] * 2, *[5] * 4, *[6] * 15, *[7] * 26, *[8] * 16)
_END = 519
_LONGEST_TOKEN = 30  # bits


@cache
def _lookup(code_sizes: tuple[int, ...]) -> list[tuple[int, int]]:
    """(symbol, bits used) for each value of the next 8 bits."""
    table = [(0, 0)] * 256
    code = previous = 0
    for symbol, size in enumerate(code_sizes):
        code <<= size - previous
        # Codes come high bit first and inverted, in a stream that is read low bit first.
        pattern = int(f"{code:0{size}b}"[::-1], 2) ^ ((1 << size) - 1)
        table[pattern :: 1 << size] = [(symbol, size)] * (256 >> size)
        code, previous = code + 1, size
    return table


def explode(data: bytes, size: int) -> bytes:
    """The first `size` bytes of an imploded stream; fewer if it ends early."""
    if len(data) < 2 or data[0] != 0 or data[1] not in (4, 5, 6):
        raise WartableError("its PKWARE data is damaged, or in the text mode that no map uses.")
    window_bits = data[1]
    lengths, distances = _lookup(_LENGTH_CODE_SIZES), _lookup(_DISTANCE_CODE_SIZES)
    output = bytearray()
    position, bits, available = 2, 0, 0
    while len(output) < size:
        if available < _LONGEST_TOKEN:
            more = data[position : position + 4]
            bits |= int.from_bytes(more, "little") << available
            position, available = position + 4, available + 8 * len(more)
        if not bits & 1:
            used, copied = 9, bytearray([bits >> 1 & 255])
        else:
            symbol, used = lengths[bits >> 1 & 255]
            extra = max(symbol - 7, 0)
            length = _LENGTH_BASES[symbol] + (bits >> (1 + used) & ((1 << extra) - 1))
            if length == _END:
                break
            used += 1 + extra
            symbol, code_size = distances[bits >> used & 255]
            low_bits = 2 if length == 2 else window_bits
            low = bits >> (used + code_size) & ((1 << low_bits) - 1)
            used += code_size + low_bits
            distance = (symbol << low_bits) + low + 1
            if distance > len(output):
                raise WartableError("its PKWARE data refers to bytes before its start.")
            # A copy may overlap what it writes, which repeats the pattern.
            copied = (output[-distance:][:length] * (length // distance + 1))[:length]
        if used > available:
            break
        output += copied
        bits, available = bits >> used, available - used
    return bytes(output[:size])

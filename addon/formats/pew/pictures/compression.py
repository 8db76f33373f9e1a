"""The two ways in which a PAA packs its pixels. Each is told how many bytes must come out."""

import numpy as np

from ...errors import WartableError

_FAR = 16_384  # where LZO's longest distances begin; exactly this one ends the stream
_AFTER_RUN = 4  # LZO's state after four or more plain bytes


def unpack_lzo(data: bytes, size: int) -> bytes:
    """LZO1X."""
    try:
        out = _lzo(data, size)
    except IndexError:
        raise _damaged("LZO", "it is cut short, or refers to bytes before its start") from None
    if len(out) != size:
        raise _damaged("LZO", f"it does not unpack to {size:,} bytes")
    return bytes(out)


def _lzo(data: bytes, size: int) -> bytearray:
    """Each code is a run of plain bytes, or a copy of earlier ones and up to three plain bytes.
    What a code under 16 means depends on `plain`, the number of plain bytes before it."""
    plain = max(data[0] - 17, 0)
    out, at = bytearray(data[1 : 1 + plain]), plain + 1 if plain else 0
    while len(out) <= size:
        code = data[at]
        if code >= 64:
            length, distance = (code >> 5) + 1, (data[at + 1] << 3) + (code >> 2 & 7) + 1
            at, plain = at + 2, code & 3
        elif code >= 16:
            length, at = _lzo_length(data, at, 31 if code >= 32 else 7)
            word = data[at] | data[at + 1] << 8
            distance = (word >> 2) + (1 if code >= 32 else _FAR + ((code & 8) << 11))
            if code < 32 and distance == _FAR:
                break
            length, at, plain = min(length + 2, size + 1), at + 2, word & 3
        elif plain:
            length, nearest = (3, 2049) if plain >= _AFTER_RUN else (2, 1)
            distance = (data[at + 1] << 2) + (code >> 2) + nearest
            at, plain = at + 2, code & 3
        else:
            plain, at = _lzo_length(data, at, 15)
            plain += 3
            out += data[at : at + plain]
            at += plain
            continue
        if distance > len(out):
            raise IndexError
        out += (
            out[-distance : length - distance]
            if length < distance
            else _echo(out, distance, length)
        )
        if plain:
            out += data[at : at + plain]
            at += plain
    return out


def _lzo_length(data: bytes, at: int, mask: int) -> tuple[int, int]:
    """The length in a code's low bits or, if those are 0, in the bytes after it."""
    if length := data[at] & mask:
        return length, at + 1
    end = at + 1
    while not data[end]:
        end += 1
    return mask + 255 * (end - at - 1) + data[end], end + 1


def _echo(out: bytearray, distance: int, length: int) -> bytearray:
    """A copy that may overlap what it makes."""
    return (out[-distance:] * (length // distance + 1))[:length]


def unpack_lzss(data: bytes, size: int) -> bytes:
    """Bohemia's LZSS, which ends in the sum of the bytes. Before the start lie spaces."""
    window = 4096
    out, at, flags = bytearray(b" " * window), 0, 1
    try:
        while len(out) < window + size:
            if flags == 1:
                flags, at = data[at] | 256, at + 1
            if flags & 1:
                out.append(data[at])
                at += 1
            else:
                distance = data[at] | (data[at + 1] & 0xF0) << 4
                out += _echo(out, distance or window, (data[at + 1] & 15) + 3)
                at += 2
            flags >>= 1
    except IndexError:
        raise _damaged("LZSS", "it is cut short") from None
    result = bytes(out[window : window + size])
    sums = (int(np.frombuffer(result, kind).sum(dtype=np.int64)) for kind in (np.int8, np.uint8))
    if data[at : at + 4] not in ((total % 2**32).to_bytes(4, "little") for total in sums):
        raise _damaged("LZSS", "its checksum is wrong")
    return result


def _damaged(method: str, cause: str) -> WartableError:
    return WartableError(f"the {method} data is damaged: {cause}.")

"""Replacing files in an MPQ archive.

Every other file stays where it is, since its key may depend on its position and its name may be
unknown. New data goes into the gaps, so saving again and again does not grow the archive.
"""

import hashlib
import struct
import zlib
from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate

import numpy as np

from ...errors import WartableError
from ...reporting import warn
from . import cipher, mpq
from .mpq import Archive

_ATTRIBUTES = "(attributes)"
_WEAK_SIGNATURE = "(signature)"
_STRONG_SIGNATURE = b"NGIS"
_STRONG_SIGNATURE_SIZE = 260
_HAS_CRC, _HAS_TIME, _HAS_MD5 = 1, 2, 4


class _Space:
    """The bytes of an archive being rebuilt, and the gaps between the files that stay."""

    def __init__(self, archive: Archive, kept: list[tuple[int, int]]) -> None:
        self._gaps: list[list[int]] = []
        end = archive.start + mpq.HEADER_SIZE
        for begin, finish in sorted(kept):
            if begin > end:
                self._gaps.append([end, begin])
            end = max(end, finish)
        self._start = archive.start
        self.data = bytearray(archive.data[:end])

    def place(self, data: bytes) -> int:
        """Put `data` into the first gap that it fits, and return its offset."""
        for gap in self._gaps:
            begin, end = gap
            if end - begin >= len(data):
                self.data[begin : begin + len(data)] = data
                gap[0] += len(data)
                return begin - self._start
        return self.append(data)

    def append(self, data: bytes) -> int:
        self.data += data
        return len(self.data) - len(data) - self._start


def replace_files(archive: Archive, files: Mapping[str, bytes]) -> bytes:
    """The whole map, with new contents for files that it already has."""
    archive = replace(archive, hashes=archive.hashes.copy(), blocks=archive.blocks.copy())
    _drop_signatures(archive)
    contents = {_block_of(archive, name): data for name, data in files.items()}
    if attributes := _updated_attributes(archive, contents):
        contents[_block_of(archive, _ATTRIBUTES)] = attributes

    named = set(archive.hashes["block"].tolist()) - contents.keys()
    kept = [
        (begin, min(begin + stored, len(archive.data)))
        for block, (offset, stored, _, flags) in enumerate(archive.blocks.tolist())
        if block in named and flags & mpq.EXISTS and stored
        if (begin := archive.position(offset)) < len(archive.data)
    ]
    space = _Space(archive, kept)
    for block, data in contents.items():
        packed = _pack(data, archive.sector_size)
        flags = mpq.EXISTS | mpq.COMPRESSED
        archive.blocks[block] = (space.place(packed), len(packed), len(data), flags)

    tables = {mpq.HASH_TABLE: archive.hashes, mpq.BLOCK_TABLE: archive.blocks}
    offsets = [
        space.append(cipher.encipher(table.tobytes(), cipher.name_hash(name, cipher.KEY)))
        for name, table in tables.items()
    ]
    size = len(space.data) - archive.start
    header = (mpq.HEADER_SIZE, size, 0, archive.sector_shift, *offsets, *map(len, tables.values()))
    struct.pack_into("<2I2H4I", space.data, archive.start + len(mpq.MAGIC), *header)
    return bytes(space.data)


def _block_of(archive: Archive, name: str) -> int:
    slot = archive.slot_of(name)
    if slot is None:
        raise WartableError(f"the map has no {name} to replace.")
    row = archive.hashes[slot]
    sharers = archive.hashes[archive.hashes["block"] == row["block"]]
    if (sharers["check_1"] != row["check_1"]).any():
        raise WartableError(f"{name} shares its data with another file, which would change too.")
    return int(row["block"])


def _drop_signatures(archive: Archive) -> None:
    slot = archive.slot_of(_WEAK_SIGNATURE)
    if slot is not None:
        archive.blocks[archive.hashes["block"][slot]] = (0, 0, 0, 0)
        archive.hashes[slot] = (mpq.EMPTY, mpq.EMPTY, mpq.EMPTY, mpq.DELETED)
    if slot is not None or archive.data[-_STRONG_SIGNATURE_SIZE:].startswith(_STRONG_SIGNATURE):
        warn("the map was signed. Any edit voids a signature, so it was dropped.")


def _updated_attributes(archive: Archive, contents: Mapping[int, bytes]) -> bytes | None:
    """The archive's list of checksums, which has a column per kind and a row per block."""
    try:
        data = bytearray(archive.read(_ATTRIBUTES) or b"")
    except WartableError:
        warn("the archive's list of checksums is unreadable, and is left as it is.")
        return None
    kinds = int.from_bytes(data[4:8], "little")
    crc, time, md5 = (
        size * bool(kinds & kind) for kind, size in ((_HAS_CRC, 4), (_HAS_TIME, 8), (_HAS_MD5, 16))
    )
    if not crc + md5:
        return None
    # Some tools leave out the last row, which is the list's own.
    rows = min(len(archive.blocks), (len(data) - 8) // (crc + time + md5))
    for block, content in contents.items():
        if block < rows and crc:
            struct.pack_into("<I", data, 8 + crc * block, zlib.crc32(content))
        if block < rows and md5:
            digest = hashlib.md5(content, usedforsecurity=False).digest()
            struct.pack_into("16s", data, 8 + (crc + time) * rows + md5 * block, digest)
    return bytes(data)


def _pack(data: bytes, sector_size: int) -> bytes:
    sectors = []
    for start in range(0, len(data), sector_size):
        plain = data[start : start + sector_size]
        # A sector as long as its plain form is read as plain.
        sectors.append(min(plain, bytes([mpq.ZLIB]) + zlib.compress(plain), key=len))
    bounds = accumulate(map(len, sectors), initial=4 * len(sectors) + 4)
    return np.array(list(bounds), "<u4").tobytes() + b"".join(sectors)

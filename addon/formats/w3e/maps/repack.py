"""Replacing files in an MPQ archive.

The other files keep their stored bytes, since their names and so their keys may be unknown. Those
that can move close up, so saving again and again does not grow the archive.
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
from . import cipher, extents, mpq
from .extents import Span
from .mpq import Archive

_ATTRIBUTES = "(attributes)"
_WEAK_SIGNATURE = "(signature)"
_STRONG_SIGNATURE = b"NGIS"
_STRONG_SIGNATURE_SIZE = 260
_COLUMNS = {1: 4, 2: 8, 4: 16}  # of the attributes, by flag: CRC, time and MD5


class _Space:
    """The bytes of an archive being rebuilt, and the gaps between those that stay."""

    def __init__(self, archive: Archive, kept: list[Span]) -> None:
        header = (0, archive.start + mpq.HEADER_SIZE)
        end = max(finish for _, finish in [header, *kept])
        self._gaps = [[*gap] for gap in extents.outside([header, *kept], end)]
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
    """The whole map, with new contents for files that it already has. It is read back first."""
    new = replace(archive, hashes=archive.hashes.copy(), blocks=archive.blocks.copy())
    _drop_signatures(new)
    contents = {_own_block(new, name): data for name, data in files.items()}
    renewed = dict(files)
    if attributes := _attributes(archive):
        block = _own_block(new, _ATTRIBUTES)
        contents[block] = _updated_attributes(attributes, len(archive.blocks), new, contents)
        renewed[_ATTRIBUTES] = contents[block]

    staying = sorted(extents.blocks_in_use(new) - contents.keys())
    layout = extents.survey(archive, staying, renewed)
    loose = {block: archive.data[begin:end] for block, (begin, end) in layout.movable.items()}
    for block, data in contents.items():
        loose[block] = _pack(data, archive.sector_size)
        new.blocks[block] = (0, len(loose[block]), len(data), mpq.EXISTS | mpq.COMPRESSED)
    space = _Space(archive, layout.pinned)
    for block in sorted(
        loose, key=lambda block: -len(loose[block])
    ):  # small ones fill what is left
        new.blocks["offset"][block] = space.place(loose[block])

    tables = {mpq.HASH_TABLE: new.hashes, mpq.BLOCK_TABLE: new.blocks}
    offsets = [
        space.append(cipher.encipher(table.tobytes(), cipher.name_hash(name, cipher.KEY)))
        for name, table in tables.items()
    ]
    size = len(space.data) - archive.start
    header = (mpq.HEADER_SIZE, size, 0, archive.sector_shift, *offsets, *map(len, tables.values()))
    struct.pack_into("<2I2H4I", space.data, archive.start + len(mpq.MAGIC), *header)
    data = bytes(space.data)
    check_intact(archive, mpq.read(data), renewed)
    return data


def check_intact(old: Archive, new: Archive, renewed: Mapping[str, bytes]) -> None:
    """Refuse a new archive unless it holds what was put in, and every other file as it was."""
    changed = [*renewed, _WEAK_SIGNATURE]
    harmed = [name for name, data in renewed.items() if new.read(name) != data]
    harmed += extents.differences(old, new, changed)
    if harmed:
        raise WartableError(
            f"saving would damage {harmed[0]}, so the map was left as it is. Its archive is bent "
            "in a way that Wartable cannot keep: save into an unprotected copy."
        )


def _own_block(archive: Archive, name: str) -> int:
    """The block of a file, which gets a new one if another name shares it."""
    slot = archive.slot_of(name)
    if slot is None:
        raise WartableError(f"the map has no {name} to replace.")
    block = int(archive.block_numbers[slot])
    sharers = archive.hashes[archive.block_numbers == block]
    if (sharers["check_1"] == archive.hashes["check_1"][slot]).all():
        return block
    added = len(archive.blocks)
    archive.hashes["block"][archive.block_numbers == added] = mpq.DELETED  # or a decoy would wake
    archive.hashes["block"][slot] = added
    archive.blocks = np.append(archive.blocks, archive.blocks[block])
    return added


def _drop_signatures(archive: Archive) -> None:
    slot = archive.slot_of(_WEAK_SIGNATURE)
    if slot is not None:
        block = archive.block_numbers[slot]
        archive.hashes[slot] = (mpq.EMPTY, mpq.EMPTY, mpq.EMPTY, mpq.DELETED)
        if block not in archive.block_numbers:
            archive.blocks[block] = (0, 0, 0, 0)
    if slot is not None or archive.data[-_STRONG_SIGNATURE_SIZE:].startswith(_STRONG_SIGNATURE):
        warn("the map was signed. Any edit voids a signature, so it was dropped.")


def _attributes(archive: Archive) -> bytes | None:
    """The archive's list of checksums, which has a column per kind and a row per block."""
    try:
        data = archive.read(_ATTRIBUTES) or b""
    except WartableError:
        warn("the archive's list of checksums is unreadable, and is left as it is.")
        return None
    return data if len(data) > 8 and data[4] & sum(_COLUMNS) else None


def _updated_attributes(
    data: bytes, old_count: int, archive: Archive, contents: Mapping[int, bytes]
) -> bytes:
    sizes = [size for flag, size in _COLUMNS.items() if data[4] & flag]
    # Some tools leave out the last row, which is the list's own.
    rows = min(old_count, (len(data) - 8) // sum(sizes))
    kept_rows = len(archive.blocks) if len(archive.blocks) > old_count else rows
    start = 8
    columns: list[bytearray] = []
    for size in sizes:
        column = bytearray(data[start : start + size * rows].ljust(size * kept_rows, b"\0"))
        for block, content in contents.items():
            if block < kept_rows and (checksum := _checksum(content, size)):
                column[size * block : size * (block + 1)] = checksum
        columns.append(column)
        start += size * rows
    return b"".join([data[:8], *columns, data[start:]])


def _checksum(content: bytes, size: int) -> bytes | None:
    if size == 16:
        return hashlib.md5(content, usedforsecurity=False).digest()
    return struct.pack("<I", zlib.crc32(content)) if size == 4 else None


def _pack(data: bytes, sector_size: int) -> bytes:
    sectors: list[bytes] = []
    for start in range(0, len(data), sector_size):
        plain = data[start : start + sector_size]
        # A sector as long as its plain form is read as plain.
        sectors.append(min(plain, bytes([mpq.ZLIB]) + zlib.compress(plain, 9), key=len))
    bounds = accumulate(map(len, sectors), initial=4 * len(sectors) + 4)
    return np.array(list(bounds), "<u4").tobytes() + b"".join(sectors)

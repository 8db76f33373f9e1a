"""Reading MPQ archives of format 0, including those that map protectors have bent."""

import bz2
import zlib
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...cursor import Cursor
from ...errors import WartableError
from ...files import MEGABYTE
from ...kinds import Kind, identify, wrong_kind
from . import cipher, pkware
from .cipher import WORD

MAGIC = b"MPQ\x1a"
HEADER_SIZE = 32
MAX_MEMBER_SIZE = 64 * MEGABYTE
MAX_TABLE_ROWS = 1 << 18

HASH_ROW = np.dtype([("check_1", "<u4"), ("check_2", "<u4"), ("locale", "<u4"), ("block", "<u4")])
BLOCK_ROW = np.dtype([("offset", "<u4"), ("stored", "<u4"), ("size", "<u4"), ("flags", "<u4")])
HASH_TABLE, BLOCK_TABLE = "(hash table)", "(block table)"
EMPTY, DELETED = 0xFFFFFFFF, 0xFFFFFFFE

IMPLODED = 0x100
COMPRESSED = 0x200
ENCRYPTED = 0x10000
KEY_ADJUSTED = 0x20000
SINGLE_UNIT = 0x1000000
EXISTS = 0x80000000
ZLIB, PKWARE, BZIP2 = 0x02, 0x08, 0x10


@dataclass
class Archive:
    data: bytes
    start: int  # of the header; offsets count from here
    sector_shift: int
    hashes: Array
    blocks: Array

    @property
    def sector_size(self) -> int:
        return 512 << self.sector_shift

    def position(self, offset: int) -> int:
        return (self.start + offset) & WORD

    def slot_of(self, name: str) -> int | None:
        """The row of the hash table for a name, preferring the neutral locale."""
        order = np.roll(
            np.arange(len(self.hashes)), -(cipher.name_hash(name, cipher.SLOT) % len(self.hashes))
        )
        rows = self.hashes[order]
        hits = (
            ~np.logical_or.accumulate(rows["block"] == EMPTY)
            & (rows["check_1"] == cipher.name_hash(name, cipher.CHECK_1))
            & (rows["check_2"] == cipher.name_hash(name, cipher.CHECK_2))
            & (rows["block"] < len(self.blocks))
        )
        slots = order[hits]
        slots = slots[self.blocks["flags"][self.hashes["block"][slots]] >= EXISTS]
        if not len(slots):
            return None
        return int(slots[np.argmax(self.hashes["locale"][slots] == 0)])

    def read(self, name: str) -> bytes | None:
        slot = self.slot_of(name)
        if slot is None:
            return None
        offset, stored, size, flags = self.blocks[self.hashes["block"][slot]].tolist()
        try:
            if size > MAX_MEMBER_SIZE:
                limit = MAX_MEMBER_SIZE // MEGABYTE
                raise WartableError(f"it claims {size:,} bytes; Wartable's limit is {limit} MB.")
            return self._unpack(name, offset, stored, size, flags) if size else b""
        except WartableError as error:
            cause = f"{name} cannot be unpacked: {error.cause}"
            raise WartableError(cause, offset=self.position(offset)) from error

    def _unpack(self, name: str, offset: int, stored: int, size: int, flags: int) -> bytes:
        key = cipher.name_hash(name.replace("\\", "/").rpartition("/")[2], cipher.KEY)
        if flags & KEY_ADJUSTED:
            key = ((key + offset) & WORD) ^ size

        def piece(begin: int, end: int, key_step: int) -> bytes:
            data = Cursor(self.data, self.position(offset + begin)).take(end - begin, "a sector")
            return cipher.decipher(data, key + key_step) if flags & ENCRYPTED else data

        step = size if flags & SINGLE_UNIT else self.sector_size
        starts = range(0, size, step)
        if not flags & (COMPRESSED | IMPLODED):
            bounds = [*starts, size]
        elif flags & SINGLE_UNIT:
            bounds = [0, stored]
        else:
            # Protectors make these wrap around, to point before the file.
            bounds = np.frombuffer(piece(0, 4 * len(starts) + 4, -1), "<i4").tolist()
        sectors = []
        for number, start in enumerate(starts):
            begin, plain_size = bounds[number], min(step, size - start)
            end = min(bounds[number + 1], begin + plain_size)  # no sector is longer than plain
            sectors.append(_inflate(piece(begin, end, number), plain_size, flags))
        return b"".join(sectors)


def _inflate(sector: bytes, size: int, flags: int) -> bytes:
    if len(sector) == size:
        return sector
    method = sector[0] if sector else None
    try:
        if not flags & COMPRESSED:
            plain = pkware.explode(sector, size)
        elif method == PKWARE:
            plain = pkware.explode(sector[1:], size)
        elif method == ZLIB:
            plain = zlib.decompressobj().decompress(sector[1:], size)
        elif method == BZIP2:
            plain = bz2.BZ2Decompressor().decompress(sector[1:], size)
        else:
            raise WartableError(f"its compression method ({method}) is not zlib, PKWARE or bzip2.")
    except (zlib.error, OSError) as fault:
        raise WartableError(f"its compressed data is damaged ({fault}).") from fault
    if len(plain) != size:
        raise WartableError(f"a sector gives {len(plain):,} bytes in place of {size:,}.")
    return plain


def read(data: bytes) -> Archive:
    """The tables of the first archive in `data` that has usable ones."""
    starts = [at for at in range(0, len(data), 512) if data.startswith(MAGIC, at)]
    if not starts:
        if identify(data) is not Kind.MAP:
            raise wrong_kind(data, Kind.MAP)
        raise WartableError("there is no MPQ archive after the map's header.", offset=512)
    errors = []
    for start in starts[:8]:  # protectors put decoys first
        try:
            return _read_tables(data, start)
        except WartableError as error:
            errors.append(error)
    raise errors[0]


def _read_tables(data: bytes, start: int) -> Archive:
    # The header's own size, the archive's size and the format are often false, and not needed.
    cursor = Cursor(data, start)
    shift, *fields = cursor.unpack("14xBx4I", "the archive's header")
    hash_offset, block_offset, hash_count, block_count = fields
    if shift > 22:
        raise WartableError(f"the sector size (512 << {shift}) is impossible.", offset=start + 14)

    def table(name: str, row: np.dtype[np.void], offset: int, count: int) -> Array:
        position = (start + offset) & WORD
        present = min(count, Cursor(data, position).remaining // row.itemsize)
        if not 0 < present <= MAX_TABLE_ROWS:
            raise WartableError(
                f"the archive is cut short or damaged: its {name[1:-1]} has {present:,} rows.",
                offset=position,
            )
        raw = data[position : position + present * row.itemsize]
        return np.frombuffer(cipher.decipher(raw, cipher.name_hash(name, cipher.KEY)), row)

    hashes = table(HASH_TABLE, HASH_ROW, hash_offset, hash_count)
    if len(hashes) < hash_count <= MAX_TABLE_ROWS:  # slots depend on the declared length
        missing = np.full((hash_count - len(hashes)) * 4, DELETED, "<u4").view(HASH_ROW)
        hashes = np.concatenate([hashes, missing])
    blocks = table(BLOCK_TABLE, BLOCK_ROW, block_offset, block_count)
    return Archive(data, start, shift, hashes, blocks)

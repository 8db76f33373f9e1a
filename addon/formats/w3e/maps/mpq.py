"""Reading MPQ archives of format 0, including those that map protectors have bent."""

import bz2
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...arrays import Array, Ints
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
_INDEX_BITS, _LOCALE_BITS = 0x0FFFFFFF, 0x00FFFFFF  # the game ignores the rest
_MAX_HEADERS = 64

IMPLODED = 0x100
COMPRESSED = 0x200
ENCRYPTED = 0x10000
KEY_ADJUSTED = 0x20000
SINGLE_UNIT = 0x1000000
SECTOR_CHECKSUMS = 0x4000000
EXISTS = 0x80000000
ZLIB, PKWARE, BZIP2 = 0x02, 0x08, 0x10


class Member(NamedTuple):
    """A row of the block table, and the key that the file's name gives."""

    offset: int
    stored: int  # often false, and needed only for a file that is one unit
    size: int
    flags: int
    key: int = 0

    @property
    def is_packed(self) -> bool:
        return bool(self.flags & (COMPRESSED | IMPLODED))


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

    @property
    def block_numbers(self) -> Ints:
        """Per row of the hash table: its block. An unused row's is beyond any table."""
        return np.asarray(self.hashes["block"] & _INDEX_BITS)

    def slot_of(self, name: str) -> int | None:
        """The row of the hash table for a name. As in the game, the last neutral one wins."""
        size = len(self.hashes)
        first = cipher.name_hash(name, cipher.SLOT) & (size - 1)
        lap = size & -size  # the whole table, if its size is a power of two as it should be
        order = first & -lap | (first + np.arange(lap)) % lap
        rows, blocks = self.hashes[order], self.block_numbers[order]
        hits = (
            ~np.logical_or.accumulate(rows["block"] == EMPTY)
            & (rows["check_1"] == cipher.name_hash(name, cipher.CHECK_1))
            & (rows["check_2"] == cipher.name_hash(name, cipher.CHECK_2))
            & (blocks < len(self.blocks))
        )
        slots = order[hits][self.blocks["flags"][blocks[hits]] >= EXISTS]
        neutral = slots[self.hashes["locale"][slots] & _LOCALE_BITS == 0]
        if not len(slots):
            return None
        return int(neutral[-1] if len(neutral) else slots[0])

    def member(self, name: str) -> Member | None:
        slot = self.slot_of(name)
        if slot is None:
            return None
        offset, stored, size, flags = self.blocks[self.block_numbers[slot]].tolist()
        key = cipher.name_hash(name.replace("\\", "/").rpartition("/")[2], cipher.KEY)
        if flags & KEY_ADJUSTED:
            key = ((key + offset) & WORD) ^ size
        return Member(offset, stored, size, flags, key)

    def read(self, name: str) -> bytes | None:
        member = self.member(name)
        if member is None:
            return None
        try:
            if member.size > MAX_MEMBER_SIZE:
                limit = MAX_MEMBER_SIZE // MEGABYTE
                claim = f"it claims {member.size:,} bytes"
                raise WartableError(f"{claim}; Wartable's limit is {limit} MB.")
            return b"".join(
                _inflate(self._deciphered(member, begin, end, number), size, member.flags)
                for number, (begin, end, size) in enumerate(self.sectors(member))
            )
        except WartableError as error:
            cause = f"{name} cannot be unpacked: {error.cause}"
            raise WartableError(cause, offset=self.position(member.offset)) from error

    def sectors(self, member: Member) -> Iterator[tuple[int, int, int]]:
        """Where each sector begins and ends, counted from the file's offset, and its plain size."""
        whole = self.is_one_unit(member)
        step = max(member.size, 1) if whole else self.sector_size
        starts = range(0, member.size, step)
        table = []
        if member.is_packed and member.size:
            table = [0, member.stored] if whole else self.sector_table(member)
        for number, start in enumerate(starts):
            size = min(step, member.size - start)
            begin, end = table[number : number + 2] or (start, start + size)
            yield begin, min(end, begin + size), size  # no sector is longer than plain

    def table_size(self, member: Member) -> int:
        """A bound for each sector and one for the end, which checksums may follow."""
        return 4 * (-(-member.size // self.sector_size) + 1)

    def sector_table(self, member: Member, extra: int = 0) -> list[int]:
        table = self._deciphered(member, 0, self.table_size(member) + 4 * extra, -1)
        # Signed: protectors make these wrap around, to point before the file.
        return [int(bound) for bound in np.frombuffer(table, "<i4").tolist()]

    def is_one_unit(self, member: Member) -> bool:
        """The game ignores the flag, so protectors set it on files that do have sectors."""
        if not (member.flags & SINGLE_UNIT and member.is_packed):
            return bool(member.flags & SINGLE_UNIT)
        first = int.from_bytes(self._deciphered(member, 0, min(4, member.size), -1), "little")
        return member.stored == member.size or first - self.table_size(member) not in (0, 4)

    def stored_bytes(self, member: Member, begin: int, end: int) -> bytes:
        return Cursor(self.data, self.position(member.offset + begin)).take(end - begin, "a sector")

    def _deciphered(self, member: Member, begin: int, end: int, key_step: int) -> bytes:
        data = self.stored_bytes(member, begin, end)
        return cipher.decipher(data, member.key + key_step) if member.flags & ENCRYPTED else data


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
    # One at a time, so that a mapped file is not read to its end
    starts = (at for at in range(0, len(data), 512) if _is_header(data[at : at + 8]))
    errors: list[WartableError] = []
    for start in islice(starts, _MAX_HEADERS):  # protectors put decoys first
        try:
            return _read_tables(data, start)
        except WartableError as error:
            errors.append(error)
    if errors:
        raise errors[0]
    if identify(data) is not Kind.MAP:
        raise wrong_kind(data, Kind.MAP)
    raise WartableError("there is no MPQ archive after the map's header.", offset=512)


def _is_header(head: bytes) -> bool:
    return head.startswith(MAGIC) and int.from_bytes(head[4:], "little") >= HEADER_SIZE


def _read_tables(data: bytes, start: int) -> Archive:
    # The header's own size, the archive's size and the format are often false, and not needed.
    cursor = Cursor(data, start)
    shift, *fields = cursor.unpack("14xBx4I", "the archive's header")
    hash_offset, block_offset, hash_count, block_count = fields
    hash_count &= _INDEX_BITS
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

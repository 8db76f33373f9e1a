"""Which bytes of an MPQ archive belong to which file. The stored sizes cannot be trusted."""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...errors import WartableError
from . import cipher, mpq
from .mpq import Archive, Member

Span = tuple[int, int]  # begin and end, in the map's bytes
_LISTFILE = "(listfile)"
_USUAL_NAMES = [
    _LISTFILE,
    "war3mapMap.blp",
    "war3mapUnits.doo",
    "scripts\\war3map.j",
    *(f"war3map.{end}" for end in ("j", "lua", "w3e", "w3i", "wpm", "shd", "doo", "mmp", "wts")),
]


@dataclass
class Layout:
    movable: dict[int, Span]  # by block
    pinned: list[Span]


def blocks_in_use(archive: Archive) -> set[int]:
    numbers = archive.block_numbers[archive.block_numbers < len(archive.blocks)]
    return set(numbers[archive.blocks["flags"][numbers] >= mpq.EXISTS].tolist())


def survey(archive: Archive, staying: list[int], leaving: Iterable[str]) -> Layout:
    """What must be kept for the `staying` blocks, once the files named `leaving` are gone."""
    members = _members(archive)
    found = {block: _spans(archive, members[block]) for block in staying}
    known = {block: spans for block, spans in found.items() if spans is not None}
    pinned: list[Span] = []
    if len(known) < len(found):
        # A file whose sectors cannot be found may own any byte that no other file does.
        gone = [_spans(archive, member) for member in map(archive.member, leaving) if member]
        claimed = [span for spans in (*known.values(), *gone) for span in spans or ()]
        pinned = outside(claimed + _tables(archive), len(archive.data))

    ordered = sorted((*span, block) for block, spans in known.items() for span in spans)
    shared: set[int] = set()
    reach, holder = archive.start + mpq.HEADER_SIZE, -1
    for begin, end, block in ordered:
        if begin < reach:
            shared |= {block, holder}
        if end > reach:
            reach, holder = end, block
    movable: dict[int, Span] = {}
    for block, spans in known.items():
        member = members[block]
        keyed_to_place = member.flags & mpq.ENCRYPTED and member.flags & mpq.KEY_ADJUSTED
        in_one_piece = len(spans) == 1 and spans[0][0] == archive.position(member.offset)
        if in_one_piece and not keyed_to_place and block not in shared:
            movable[block] = spans[0]
        else:
            pinned += spans
    return Layout(movable, pinned)


def outside(spans: list[Span], size: int) -> list[Span]:
    """The stretches of `size` bytes that no span covers."""
    gaps: list[Span] = []
    reach = 0
    for begin, end in [*sorted(spans), (size, size)]:
        if begin > reach:
            gaps.append((reach, begin))
        reach = max(reach, end)
    return gaps


def differences(old: Archive, new: Archive, changed: Collection[str]) -> list[str]:
    """The files of `old` that `new` does not hold alike, besides those that were `changed`."""
    members = _members(old)
    skipped = {old.slot_of(name) for name in changed}
    checks = {cipher.name_hash(name, cipher.CHECK_1) for name in changed}
    names = {old.slot_of(name): name for name in _names(old)}
    harmed: list[str] = []
    for slot in np.flatnonzero(np.isin(old.block_numbers, [*members])).tolist():
        if slot in skipped or old.hashes["check_1"][slot] in checks:
            continue
        block = int(old.block_numbers[slot])
        before = _contents(old, members[block])
        after = None
        if len(new.hashes) == len(old.hashes) and new.hashes[slot] == old.hashes[slot]:
            moved = Member(*new.blocks[block].tolist())._replace(key=members[block].key)
            is_keyed = moved.flags & mpq.ENCRYPTED and moved.flags & mpq.KEY_ADJUSTED
            same = moved[1:] == members[block][1:] and (not is_keyed or moved == members[block])
            after = _contents(new, moved) if same else None
        if before is not None and before != after:
            harmed.append(names.get(slot, f"file {block} of the archive"))
    return harmed


def _contents(archive: Archive, member: Member) -> list[bytes] | None:
    """A file's sectors as they are stored, found as a reader finds them; None if it cannot."""
    try:
        sectors = archive.sectors(member)
        return [archive.stored_bytes(member, begin, end) for begin, end, _ in sectors]
    except WartableError:
        return None


def _names(archive: Archive) -> list[str]:
    listed = b""
    with suppress(WartableError):
        listed = archive.read(_LISTFILE) or b""
    return _USUAL_NAMES + re.findall(r"[^;\r\n]+", listed.decode("utf-8", "replace"))


def _members(archive: Archive) -> dict[int, Member]:
    """Every file by its block, with its key where a name or its sector table gives that away."""
    members = {block: Member(*archive.blocks[block].tolist()) for block in blocks_in_use(archive)}
    locked = {block for block, member in members.items() if member.flags & mpq.ENCRYPTED}
    for block in [*locked]:
        if found := next(_keyed_by_table(archive, members[block]), None):
            members[block] = found
        if found or not members[block].is_packed:
            locked.remove(block)
    for name in _names(archive) if locked else ():
        slot, member = archive.slot_of(name), archive.member(name)
        if slot is not None and member and archive.block_numbers[slot] in locked:
            members[int(archive.block_numbers[slot])] = member
    return members


def _keyed_by_table(archive: Archive, member: Member) -> Iterator[Member]:
    """A sector table nearly always begins with its own size."""
    start = archive.position(member.offset)
    for size in (archive.table_size(member), archive.table_size(member) + 4):
        for key in cipher.keys_giving(archive.data[start : start + 4], size):
            keyed = member._replace(key=key + 1)
            with suppress(WartableError):
                bounds = archive.sector_table(keyed)
                if all(0 <= end - begin <= archive.sector_size for begin, end in pairwise(bounds)):
                    yield keyed


def _spans(archive: Archive, member: Member) -> list[Span] | None:
    """Empty if the file cannot be read by anyone, and None if it takes a key that is unknown."""
    start = archive.position(member.offset)
    if not member.size or start >= len(archive.data):
        return []
    try:
        if not member.is_packed:
            parts = [(0, member.size)]
        elif member.flags & mpq.ENCRYPTED and not member.key:
            return None
        elif archive.is_one_unit(member):
            parts = [(0, min(member.stored, member.size))]
        else:
            checksums = bool(member.flags & mpq.SECTOR_CHECKSUMS)
            bounds = archive.sector_table(member, checksums)
            parts = [(0, 4 * len(bounds))]
            parts += [(begin, end) for begin, end, _ in archive.sectors(member)]
            if checksums and 0 <= bounds[-1] - bounds[-2] <= 4 * len(bounds):
                parts.append((bounds[-2], bounds[-1]))
    except WartableError:
        return []
    spans: list[Span] = []
    for begin, end in parts:
        at = archive.position(member.offset + begin)
        if end < begin or at + end - begin > len(archive.data):
            return []
        joins = spans and spans[-1][1] == at
        spans.append((spans.pop()[0] if joins else at, at + end - begin))
    return spans


def _tables(archive: Archive) -> list[Span]:
    offsets = np.frombuffer(archive.data, "<u4", 2, archive.start + 16).tolist()
    starts = map(archive.position, offsets)
    sizes = (archive.hashes.nbytes, archive.blocks.nbytes)
    return [(start, start + size) for start, size in zip(starts, sizes, strict=True)]

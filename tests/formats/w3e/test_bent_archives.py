"""Archives that protectors have bent, judged by StormLib."""

import struct
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from support import extracted

from wartable.formats.errors import WartableError
from wartable.formats.w3e.maps import cipher, extents, mpq, repack

NOISE = np.random.default_rng(0).bytes
FILES = {"a.txt": b"old" * 3000, "b.txt": b"bee" * 3000 + NOISE(3000), "c.txt": NOISE(900)}
NEW = NOISE(5000)


def build(rows, bend=lambda hashes, blocks: None, size_bits=0, flags=0x80000200):
    """`rows` are (name, contents, locale word). The files have sectors, and may be encrypted."""
    hashes, blocks, body = np.full((16, 4), 0xFFFFFFFF, "<u4"), [], b""
    for name, data, locale in rows:
        slot = cipher.name_hash(name, 0) % 16
        while hashes[slot, 3] != 0xFFFFFFFF:
            slot = (slot + 1) % 16
        hashes[slot] = (cipher.name_hash(name, 1), cipher.name_hash(name, 2), locale, len(blocks))
        packed = repack._pack(data, 4096)
        if flags & mpq.ENCRYPTED:
            key = cipher.name_hash(name, 3)
            key = (key + 32 + len(body)) ^ len(data) if flags & mpq.KEY_ADJUSTED else key
            bounds = [0, *np.frombuffer(packed, "<u4", -(-len(data) // 4096) + 1).tolist()]
            pieces = enumerate(pairwise(bounds), key - 1)
            packed = b"".join(cipher.encipher(packed[a:b], own) for own, (a, b) in pieces)
        blocks.append((32 + len(body), len(packed), len(data), flags))
        body += packed
    blocks = np.array(blocks, "<u4")
    bend(hashes, blocks)
    tables = cipher.encipher(hashes.tobytes(), 0xC3AF3770)
    tables += cipher.encipher(blocks.tobytes(), 0xEC83B3A3)
    end = 32 + len(body)
    fields = (32, end + len(tables), 0, 3, end, end + 256, 16 | size_bits, len(blocks))
    return b"MPQ\x1a" + struct.pack("<2I2H4I", *fields) + body + tables


def high_bits(hashes, _blocks):
    hashes[hashes[:, 3] < 16, 3] |= 0x40000000


def false_sizes(_hashes, blocks):
    blocks[:, 1] = 12


def huge_sizes(_hashes, blocks):
    blocks[:, 1] = 0x7FFFFFF


PLAIN = [(name, data, 0) for name, data in FILES.items()]
BENT = {
    "high bits in block numbers": build(PLAIN, high_bits),
    "high bits in the table's size": build(PLAIN, size_bits=0x10000000),
    "a decoy entry": build([("a.txt", b"decoy", 0), *PLAIN]),
    "a foreign decoy": build(
        [("a.txt", b"decoy", 0x409), ("a.txt", FILES["a.txt"], 0xFF << 24), *PLAIN[1:]]
    ),
    "decoy headers": (b"MPQ\x1a\x10\0\0\0" + build([("a.txt", b"no", 0)])[8:]).ljust(512, b"\0") * 9
    + build(PLAIN),
    "false sizes": build(PLAIN, false_sizes),
    "huge sizes": build(PLAIN, huge_sizes),
    "false sizes, encrypted": build(PLAIN, false_sizes, flags=0x80010200),
    "false sizes, keyed to their place": build(PLAIN, false_sizes, flags=0x80030200),
}


@pytest.mark.parametrize("bent", BENT)
@pytest.mark.usefixtures("smpq")
def test_we_read_and_save_what_stormlib_sees(tmp_path, bent):
    path = tmp_path / "map.w3x"
    path.write_bytes(BENT[bent])
    assert extracted(path, tmp_path / "before", *FILES) == FILES
    assert {name: mpq.read(BENT[bent]).read(name) for name in FILES} == FILES
    path.write_bytes(repack.replace_files(mpq.read(BENT[bent]), {"a.txt": NEW}))
    assert extracted(path, tmp_path / "after", *FILES) == FILES | {"a.txt": NEW}


def test_a_false_flag_for_one_unit_is_ignored():
    saved = repack.replace_files(mpq.read(build(PLAIN, flags=0x81000200)), {"a.txt": NEW})
    assert {name: mpq.read(saved).read(name) for name in FILES} == FILES | {"a.txt": NEW}


def test_a_file_that_shares_its_data_gets_its_own():
    def share(hashes, _blocks):
        hashes[hashes[:, 3] == 2, 3] = 0

    saved = mpq.read(repack.replace_files(mpq.read(build(PLAIN, share)), {"a.txt": NEW}))
    assert (saved.read("a.txt"), saved.read("c.txt")) == (NEW, FILES["a.txt"])


def test_reading_back_notices_any_harm_to_another_file():
    old = mpq.read(build(PLAIN, flags=0x80030200))
    begin, _ = extents.survey(old, [1], []).pinned[0]
    harmed = replace(old, data=old.data[: begin + 99] + b"?!" + old.data[begin + 101 :])
    repack.check_intact(old, old, {})
    with pytest.raises(WartableError, match="would damage file 1 of the archive"):
        repack.check_intact(old, harmed, {})

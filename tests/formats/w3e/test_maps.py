import struct
import subprocess
import zlib

import numpy as np
import pytest
from support import archive, doodad_file, extracted, heard, map_files, small_terrain

from wartable.formats import w3e
from wartable.formats.errors import WartableError
from wartable.formats.w3e.maps import cipher, doodads, mpq, open_map, pkware, save_terrain


@pytest.fixture
def path(tmp_path):
    (tmp_path / "our map.w3x").write_bytes(archive(map_files()))
    return tmp_path / "our map.w3x"


def edited():
    terrain = small_terrain()
    terrain.height[16, 16] += 100  # under the first two doodads
    terrain.blight[30, 2] = True
    return terrain


def test_the_table_keys_are_the_well_known_ones():
    assert cipher.name_hash("(hash table)", cipher.KEY) == 0xC3AF3770
    assert cipher.name_hash("(block table)", cipher.KEY) == 0xEC83B3A3


def test_pkware_copies_may_overlap():
    assert pkware.explode(bytes.fromhex("0004 8224 258f 807f"), 99) == b"AIAIAIAIAIAIA"


@pytest.mark.parametrize(
    "options",
    ["-C ZLIB", "-C BZIP2", "-C PKWARE -E -F", "-C IMPLODE", "-C none -E", "-C ZLIB -U -E"],
)
@pytest.mark.usefixtures("smpq")
def test_archives_made_by_stormlib_are_read_and_rewritten(tmp_path, options):
    files = map_files()
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    subprocess.run(
        ["smpq", "-c", "-M", "1", *options.split(), "made.w3x", *files], cwd=tmp_path, check=True
    )
    made = tmp_path / "made.w3x"
    assert {name: open_map(made).read(name.upper()) for name in files} == files
    heard(save_terrain, edited(), made)
    after = extracted(made, tmp_path / "after")
    assert after["war3map.w3e"] == w3e.write(edited())
    assert after["war3map.j"] == files["war3map.j"]


def test_pathing_and_doodads_change_only_where_the_terrain_did(path):
    _, warnings = heard(save_terrain, edited(), path)
    assert not warnings
    saved = open_map(path)
    cells = np.frombuffer(saved.read("war3map.wpm")[16:], np.uint8).reshape(128, 128)
    assert (cells[118:122, 6:10] == 0x61).all()
    assert (cells != 0x41).sum() == 16
    assert saved.read("war3map.doo") == doodad_file((0, 0, 30), (0, 0, 300, 6), (1024, -1024, 0))
    checksums = struct.unpack("<8I", saved.read("(attributes)"))[2:7]
    assert checksums == tuple(zlib.crc32(saved.read(name)) for name in map_files())


def test_both_updates_can_be_switched_off(path):
    heard(save_terrain, edited(), path, update_pathing=False, move_doodads=False)
    for name in ("war3map.wpm", "war3map.doo"):
        assert open_map(path).read(name) == map_files()[name]


def test_doodads_with_skins_are_recognised():
    assert doodads.read(doodad_file((1, 2, 3), (4, 5, 6), skin=b"LTlt")).positions[1].tolist() == [
        4,
        5,
        6,
    ]


def test_an_unchanged_terrain_leaves_the_map_alone(path):
    save_terrain(small_terrain(), path)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [archive(map_files())]


def test_backups_hold_the_first_and_the_latest_state_and_the_map_stops_growing(path):
    states = [path.read_bytes()]
    for round_number in range(12):
        terrain = edited() if round_number % 2 else small_terrain()
        terrain.variation[0, 0] = round_number + 1
        heard(save_terrain, terrain, path)
        states.append(path.read_bytes())
    assert path.with_name("our map.w3x.bak").read_bytes() == states[0]
    assert path.with_name("our map.w3x.latest.bak").read_bytes() == states[-2]
    assert max(map(len, states[6:])) <= max(map(len, states[:6])) + 16
    assert states[-1][:512] == states[0][:512]


def test_a_signature_is_dropped_with_a_warning(path):
    path.write_bytes(archive(map_files() | {"(signature)": bytes(72)}) + b"NGIS" + bytes(256))
    _, warnings = heard(save_terrain, edited(), path)
    assert "signed" in warnings
    assert b"NGIS" not in path.read_bytes()
    assert open_map(path).read("(signature)") is None


def test_false_header_fields_are_ignored(path):
    data = bytearray(path.read_bytes())
    struct.pack_into("<2IH", data, 516, 0x504F7856, 7, 3)
    struct.pack_into("<I", data, 540, 0x7FFFFFF)
    path.write_bytes(data)
    assert open_map(path).read("war3map.j") == map_files()["war3map.j"]


def test_a_sector_that_unpacks_without_end_is_cut_off():
    bomb = mpq.read(archive({"a": bytes(50_000_000)}))
    bomb.blocks = bomb.blocks.copy()
    bomb.blocks["size"][0] = 2**31
    with pytest.raises(WartableError, match=r"limit is 64 MB"):
        bomb.read("a")
    bomb.blocks["size"][0] = 100_000
    assert len(bomb.read("a")) == 100_000


@pytest.mark.parametrize(
    ("terrain", "reason"),
    [
        (w3e.blank("L", 64, 32), "size is 32x32, but the terrain's is 64x32"),
        (w3e.blank("A", 32, 32), "tileset is L"),
    ],
    ids=["size", "tileset"],
)
def test_another_size_or_tileset_is_refused_if_the_info_cannot_be_read(path, terrain, reason):
    with pytest.raises(WartableError, match=reason):
        save_terrain(terrain, path)
    assert path.read_bytes() == archive(map_files())


def test_a_folder_map_is_saved_with_backups_beside_it(tmp_path):
    folder = tmp_path / "map.w3x"
    folder.mkdir()
    for name, data in map_files().items():
        (folder / name.title()).write_bytes(data)
    heard(save_terrain, edited(), folder)
    assert len(list(folder.iterdir())) == len(map_files())
    assert (folder / "War3Map.W3E").read_bytes() == w3e.write(edited())
    assert (folder / "War3Map.Doo").read_bytes() != map_files()["war3map.doo"]
    assert (tmp_path / "map.w3x.war3map.w3e.bak").read_bytes() == map_files()["war3map.w3e"]

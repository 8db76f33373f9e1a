"""What follows the ground into a saved map: pathing, shadows, the minimap, and heights."""

import struct

import mapmaker
import numpy as np
import pytest
from mapmaker import cells, changed, doodad, listing, unit
from support import heard

from wartable.formats import w3e
from wartable.formats.w3e import geometry
from wartable.formats.w3e.maps import blp_writer, doodads, open_map, pathing, save_terrain, shadows
from wartable.formats.w3e.maps.objects import records
from wartable.formats.w3e.textures import blp


@pytest.fixture
def path(tmp_path):
    return mapmaker.write(tmp_path / "map.w3x")


def lake(terrain, where, depth):
    terrain.water[where] = True
    terrain.height[where] = 8192 - round(4 * (89.6 + depth))
    return terrain


def test_a_shore_is_land_until_all_of_a_tile_is_wet_or_its_point_is_deep():
    terrain = lake(lake(w3e.blank("L", 8, 3), np.s_[:, 2:4], 30), np.s_[:, 4:6], 100)
    shore = [0x40] * 6 + [0x48] * 2 + [0x08] * 6 + [0x0A] * 8 + [0x40] * 10
    assert pathing.classes(terrain)[5].tolist() == shore
    terrain.tileset, terrain.water_level[:] = "O", 8192 + 410
    assert pathing.classes(terrain)[5, 6:14].tolist() == [0x48] * 2 + [0xCA] * 6


def test_boats_pass_over_a_sunken_cliff():
    terrain = w3e.blank("L", 3, 1)
    terrain.water[:], terrain.layer[:] = True, [1, 1, 0, 0]
    assert pathing.classes(terrain)[0].tolist() == [0x08] * 4 + [0x0A] * 8


def test_both_tiles_beside_a_ramp_are_steep():
    terrain = w3e.blank("L", 6, 6)
    terrain.layer[4:], terrain.ramp[2:5, 2:5] = 3, True
    tiles = pathing.classes(terrain)[::4, ::4]
    assert tiles[2].tolist() == [0x40, 0xCA, 0x40, 0x40, 0xCA, 0x40]
    assert tiles[3].tolist() == [0xCA, 0xCA, 0x40, 0x40, 0xCA, 0xCA]


@pytest.mark.parametrize(
    ("layers", "lift"),
    [
        ("222 222 333", 64),
        ("222 222 444", 0),
        ("223 223 333", 96),
        ("222 223 233", 0),
        ("333 222 333", 0),
    ],
)
def test_the_lift_in_the_middle_of_a_ramp(layers, lift):
    terrain = w3e.blank("L", 2, 2)
    terrain.layer[:], terrain.ramp[:] = [[*map(int, row)] for row in layers.split()], True
    assert geometry.ramp_lift(terrain)[1, 1] == lift


def test_a_lake_keeps_footprints_and_hand_made_cells_elsewhere(path):
    save_terrain(lake(mapmaker.terrain(), np.s_[29:36, 29:36], 100), path)
    assert (cells(path)[126:130, 126:130] == 0xCA).all()
    assert (cells(path)[122, 122], cells(path)[40, 40]) == (0x0A, 0x42)


def test_painted_pathing_comes_last_and_needs_no_other_edit(path):
    paint = np.zeros((256, 256), np.uint16)
    paint[40, 40], paint[50, 51] = 0x0200, 0x0A08
    before = cells(path)
    save_terrain(mapmaker.terrain(), path, painted_pathing=paint)
    assert changed(path) == {"war3map.wpm"}
    before[40, 40], before[50, 51] = 0x40, 0x48
    assert (cells(path) == before).all()


def test_a_plateau_casts_its_shadow_to_the_north_east(path):
    terrain = mapmaker.terrain()
    terrain.layer[20:26, 20:26] = 4
    save_terrain(terrain, path)
    shade = shadows.read(open_map(path).read("war3map.shd"), terrain)
    # The top of the wall is at cell 101, and 256 units fall behind the sun's rays in 9 cells.
    assert np.flatnonzero(shade.diagonal()).tolist() == [30, *range(101, 110)]
    assert set(np.unique(shade)) == {0, 255}


def test_a_map_without_shadows_gets_none(tmp_path):
    path, terrain = mapmaker.write(tmp_path / "map.w3x", shd=bytes(65536)), mapmaker.terrain()
    terrain.layer[20:26, 20:26] = 4
    save_terrain(terrain, path)
    assert open_map(path).read("war3map.shd") == bytes(65536)


def test_the_minimap_is_painted_anew_only_around_the_edit(path):
    before = blp.read(mapmaker.files()["war3mapMap.blp"])
    terrain = mapmaker.terrain()
    terrain.texture[46:56, 6:16] = 4  # grass, in the north-west corner of the playable area
    save_terrain(terrain, path)
    after = blp.read(open_map(path).read("war3mapMap.blp"))
    assert after[20, 20, :3].tolist() == pytest.approx([0x24, 0x74, 0x18], abs=4)
    assert (after[64:] == before[64:]).all()
    assert (after[:, 64:] == before[:, 64:]).all()


def test_a_minimap_of_the_mappers_own_is_kept(tmp_path):
    art = blp_writer.write(np.random.default_rng(0).integers(0, 256, (256, 256, 3), np.uint8))
    path = tmp_path / "map.w3x"
    path.write_bytes(mapmaker.archive(mapmaker.files() | {"war3mapMap.blp": art}))
    _, warnings = heard(save_terrain, lake(mapmaker.terrain(), np.s_[9:20, 9:20], 99), path)
    assert "mapper's own" in warnings
    assert open_map(path).read("war3mapMap.blp") == art


@pytest.mark.parametrize(
    ("option", "file"),
    [
        ("update_pathing", "war3map.wpm"),
        ("move_doodads", "war3map.doo"),
        ("move_units", "war3mapUnits.doo"),
        ("update_shadows", "war3map.shd"),
        ("update_minimap", "war3mapMap.blp"),
    ],
)
def test_each_option_spares_its_own_file(path, option, file):
    terrain = mapmaker.terrain()
    terrain.layer[30:44, 20:44] = 3
    save_terrain(terrain, path, **{option: False})
    following = {"war3map.wpm", "war3map.doo", "war3mapUnits.doo", "war3map.shd", "war3mapMap.blp"}
    assert changed(path) == following - {file} | {"war3map.w3e"}


@pytest.mark.parametrize(
    ("version", "subversion", "skin"),
    [(6, 7, 0), (7, 9, 0), (7, 10, 0), (8, 11, 0), (8, 9, 1), (9, 11, 1), (12, 11, 1), (13, 11, 1)],
)
def test_heights_follow_in_every_version(version, subversion, skin):
    def lists(z):
        form = {"version": version, "skin": skin}
        trees = [doodad(b"LTlt", x, 0, z, number=x, **form) for x in (0, 256)]
        ogres = [unit(b"nogr", x, 0, z, number=x, subversion=subversion, **form) for x in (0, 9)]
        return listing(trees, version, subversion, bytes(8)), listing(ogres, version, subversion)

    old, new = mapmaker.terrain(), mapmaker.terrain()
    new.height += 512
    assert doodads.follow_ground(lists(5)[0], old, new) == (lists(133)[0], 2)
    found = records.read_units(lists(5)[1])
    doodads.lift(found, old, new, np.ones(2, bool))
    assert records.write(found) == lists(133)[1]


def test_a_damaged_file_is_left_with_a_warning_and_the_rest_is_saved(tmp_path):
    wrong = b"MP3W" + struct.pack("<3i", 0, 4, 4) + bytes(16)
    path = mapmaker.write(tmp_path / "map.w3x", wpm=wrong, shd=b"\xff", doo=b"W3do\x63" + bytes(11))
    _, warnings = heard(save_terrain, lake(mapmaker.terrain(), np.s_[9:20, 9:20], 99), path)
    for said in ("wpm, byte 8: pathing of 4x4", "shd: shadows of 1 cell", "doodad version 99"):
        assert said in warnings
    assert open_map(path).terrain().water.any()

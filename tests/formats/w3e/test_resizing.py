"""Carrying another size or tileset into a map."""

import struct

import mapmaker
import numpy as np
import pytest
from mapmaker import camera_bounds, cells, changed, lights, terrain
from support import heard

from wartable.formats import w3e
from wartable.formats.errors import WartableError
from wartable.formats.w3e import frames, retiling, tiles
from wartable.formats.w3e.frames import Sides
from wartable.formats.w3e.maps import icons, open_map, save_terrain
from wartable.formats.w3e.maps.objects import records
from wartable.formats.w3e.textures import blp


@pytest.fixture
def path(tmp_path):
    return mapmaker.write(tmp_path / "map.w3x")


def test_growing_reaches_every_file_and_moves_nothing_in_the_world(path):
    _, warnings = heard(save_terrain, frames.resized(terrain(), Sides(left=32)), path)
    saved, before = open_map(path), mapmaker.files()
    assert (saved.terrain().offset, warnings) == ((-8192, -4096), "")
    fields = struct.unpack_from("<8f6i", saved.read("war3map.w3i"), 45)
    assert fields == (-6912, -3328, 2816, 2816, -6912, 2816, 2816, -3328, 6, 6, 4, 8, 84, 52)
    script = before["war3map.j"].decode().replace("Rect(- 4096.0", "Rect(-8192.0")
    assert saved.read("war3map.j").decode() == script.replace("-3328.0", "-7424.0")
    assert cells(path).shape == (256, 384)
    assert cells(path)[40, [23, 24, 130, 168]].tolist() == [0xCE, 0x40, 0x40, 0x42]
    assert saved.read("war3map.shd").index(255) == 30 * 384 + 158
    assert icons.read(saved.read("war3map.mmp"))["pixel"].tolist() == [[152, 98], [128, 171]]
    assert blp.read(saved.read("war3mapMap.blp"))[[20, 128], 128, 0].tolist() == pytest.approx(
        [0, 0x91], abs=4
    )
    assert saved.read("war3map.doo") == before["war3map.doo"][:-8] + struct.pack("<2i", 52, 21)
    assert saved.read("war3mapUnits.doo") == before["war3mapUnits.doo"]


def test_shrinking_flags_doodads_that_leave_play_and_drops_those_off_the_terrain(path):
    save_terrain(frames.resized(terrain(), Sides(right=-2)), path)
    found = records.read_doodads(open_map(path).read("war3map.doo"))
    assert found.details["flags"].tolist() == [2, 3, 2, 6, 0]
    path.write_bytes(
        mapmaker.archive(mapmaker.files() | {"war3mapUnits.doo": b"", "war3map.j": b""})
    )
    _, warnings = heard(save_terrain, frames.resized(terrain(), Sides(right=-8)), path)
    assert "1 doodad (LTlt at 3200, 0) went with the ground" in warnings
    assert len(records.read_doodads(open_map(path).read("war3map.doo"))) == 4


@pytest.mark.parametrize(
    ("sides", "named"),
    [
        (Sides(right=-8), r"1 unit \(nogr at 290\d, 300\)"),
        (Sides(left=-4), r'1 region \("West Camp"\)'),
        (Sides(top=-4), r'1 camera \("North View"\)'),
    ],
)
@pytest.mark.parametrize("units", [mapmaker.files()["war3mapUnits.doo"], b""], ids=["own", "none"])
def test_shrinking_that_strands_something_names_it_and_is_refused(path, sides, named, units):
    path.write_bytes(before := mapmaker.archive(mapmaker.files() | {"war3mapUnits.doo": units}))
    with pytest.raises(WartableError, match=f"would strand {named}. "):
        save_terrain(frames.resized(terrain(), sides), path)
    assert path.read_bytes() == before


def test_a_script_that_is_not_as_expected_is_left_with_the_numbers_to_put_in(tmp_path):
    script = (
        f"call SetCameraBounds({camera_bounds(1, 2, 3, 4)})\ncall SetAmbientDaySound(s)".encode()
    )
    path = mapmaker.write(tmp_path / "map.w3x", j=script)
    new = retiling.with_tileset(frames.resized(terrain(), Sides(top=32)), "B")
    _, warnings = heard(save_terrain, new, path)
    assert open_map(path).read("war3map.j") == script
    assert "numbers -3328.0, -3584.0, 3328.0, 7168.0" in warnings
    assert 'SetAmbientDaySound("BarrensDay")' in warnings


@pytest.mark.parametrize("version", [18, 25, 33, 39])
def test_a_tileset_reaches_the_info_the_script_and_the_minimap(tmp_path, version):
    path = mapmaker.write(tmp_path / "map.w3x", w3i=mapmaker.info(version))
    save_terrain(retiling.with_tileset(terrain(), "A"), path)
    assert changed(path) == {"war3map.w3e", "war3map.w3i", "war3map.j", "war3mapMap.blp"}
    assert open_map(path).read("war3map.w3i") == mapmaker.info(version, tileset=b"A")
    script = (
        mapmaker.files()["war3map.j"].decode().replace(lights("Lordaeron"), lights("Ashenvale"))
    )
    assert open_map(path).read("war3map.j").decode() == script.replace(
        "LordaeronSummer", "Ashenvale"
    )


def test_tiles_and_cliffs_become_their_counterparts_and_water_keeps_its_height():
    old = terrain()
    old.grounds.append("Zsan")
    old.texture[0, :3], old.cliff_texture[0, :2], old.water[9, 9] = (4, 3, 6), (0, 1), True
    new = retiling.with_tileset(old, "A")
    assert [new.grounds[slot] for slot in new.texture[0, :4]] == ["Agrs", "Arck", "Zsan", "Adrt"]
    assert [new.cliffs[slot] for slot in new.cliff_texture[0, :2]] == ["CAdi", "CAgr"]
    assert w3e.water_surface(new)[9, 9] == pytest.approx(-89.6, abs=0.125)


def test_every_tileset_becomes_every_other():
    for first in tiles.TILESETS:
        old = w3e.blank(first, 4, 4)
        old.texture.flat = np.arange(len(old.grounds))
        for second in tiles.TILESETS.keys() - {first}:
            new, usual = retiling.with_tileset(old, second), tiles.TILESETS[second]
            assert (new.grounds, new.cliffs, new.custom_tileset) == (usual.grounds, usual.cliffs, 0)

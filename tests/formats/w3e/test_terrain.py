import struct

import numpy as np
import pytest
from support import heard, small_terrain

from wartable.formats import w3e
from wartable.formats.errors import WartableError
from wartable.formats.w3e import blending, edits, geometry


def terrain_file(version, point, textures=16):
    header = b"W3E!" + struct.pack("<ic2i", version, b"A", 1, textures) + b"Adrt" * textures
    return header + struct.pack("<i4s2i2f", 1, b"CAgr", 2, 2, -128, 256) + bytes.fromhex(point) * 4


@pytest.mark.parametrize(
    ("version", "point", "texture"),
    [(11, "2920 3461 5b b1 23", 11), (12, "2920 3461 6b01 b1 23", 43)],
)
def test_each_field_is_where_the_game_has_it(version, point, texture):
    data = terrain_file(version, point, textures=texture + 1)
    terrain = w3e.read(data)
    expected = {"height": 0x2029, "water_level": 0x2134, "texture": texture, "layer": 3}
    expected |= {"variation": 17, "cliff_variation": 5, "cliff_texture": 2, "spare_bits": 0}
    expected |= {"edge": True, "ramp": True, "blight": False, "water": True, "boundary": False}
    assert {name: getattr(terrain, name)[1, 1] for name in expected} == expected
    assert (terrain.offset, terrain.cliffs) == ((-128, 256), ["CAgr"])
    assert w3e.surface(terrain)[0, 0] == 10.25 + 128
    assert w3e.water_surface(terrain)[0, 0] == pytest.approx(77 - 76.8)
    assert w3e.write(terrain) == data


def test_bits_and_bytes_of_unknown_meaning_are_kept():
    data = terrain_file(12, "ffff ffff c0ff ff ff") + b"more"
    terrain, warnings = heard(w3e.read, data)
    assert "4 bytes after the last point" in warnings
    assert w3e.write(terrain) == data


def test_the_middle_of_a_ramp_is_lifted_by_half_a_layer():
    assert w3e.surface(small_terrain())[22, 17:22].tolist() == [0, 0, 64, 128, 128]


def test_the_specs_worked_blend():
    dirt, grass = 0, 4
    bottom_left, bottom_right, top_left, top_right = dirt, grass, dirt, dirt
    assert blending.layers([bottom_left, bottom_right, top_left, top_right]) == [
        (dirt, 15),
        (grass, 1),
    ]
    assert blending.layers([5, 4, 5, 5]) == [(4, 15), (5, 14)]


def test_variations_choose_cells():
    variations = np.array([0, 3, 16, 17])
    assert blending.base_cell(variations, extended=True).tolist() == [16, 19, 15, 0]
    assert blending.base_cell(variations, extended=False).tolist() == [0, 15, 15, 15]


def test_cliffs_and_blight_cover_a_points_own_texture():
    terrain = small_terrain()
    terrain.blight[25, 23] = terrain.blight[0, 0] = True
    terrain.cliff_texture[20, 25] = 0
    cover = blending.covering_textures(terrain)
    grass, dirt, blight, own = 4, 0, 6, -1
    points = [(25, 23), (20, 25), (0, 0), (22, 20), (23, 23)]
    assert [cover[point] for point in points] == [grass, dirt, blight, own, own]


@pytest.mark.parametrize(
    ("steps", "row"), [(5, [2, 3, 5, 7, 5, 3, 2]), (-2, [2, 2, 2, 0, 2, 2, 2])]
)
def test_neighbours_follow_a_layer_to_within_two(steps, row):
    terrain = w3e.blank("L", 32, 32)
    marked = np.zeros(terrain.shape, bool)
    marked[10, 10] = True
    edits.shift_layer(terrain, marked, steps)
    assert terrain.layer[10, 7:14].tolist() == row
    assert geometry.layer_steps(terrain).max() == 2
    assert (terrain.cliff_texture[10, 10], terrain.cliff_texture[0, 0]) == (0, 15)


def test_check_finds_a_cliff_that_is_too_tall():
    terrain = small_terrain()
    assert w3e.check(terrain) == []
    terrain.layer[2, 2] = 6
    assert "beside 4 points, the first at column 1, row 1" in w3e.check(terrain)[0].message


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (terrain_file(9, "00"), "byte 4: this is W3E version 9"),
        (terrain_file(11, "0020 0020 00 00 02")[:-1], "byte 105: .*28 bytes are needed"),
        (terrain_file(11, "0020 0020 03 00 02", textures=2), "byte 49: .*beyond the 2 listed"),
        (b"W3E!\x0b\0\0\0L\0\0\0\0\xff\xff\xff\x7f", "byte 13: .*claims 2,147,483,647"),
        (b"", "this is an empty file"),
    ],
    ids=range(5),
)
def test_faults_are_named_with_their_byte(data, message):
    with pytest.raises(WartableError, match=message):
        w3e.read(data)

from pathlib import Path

import bpy
import numpy as np
import pytest
from stagehand import load, photograph, reopen
from support import archive, jpeg_blp, map_files, small_terrain

from wartable.formats import png, w3e
from wartable.formats.w3e import blending, tiles

FIRST_TILE = {"centre": (-15.5, -15.5, 9), "width": 1}


def numbered(texture):
    """An extended atlas: red is the cell, and green the texture. Overlays cover one stripe each."""
    cells = (
        np.arange(32).reshape(2, 4, 4).transpose(1, 0, 2).reshape(4, 8).repeat(64, 0).repeat(64, 1)
    )
    stripe = np.arange(512) % 64 // 16 == texture
    alpha = np.where((cells == 0) | (cells >= 15) | stripe, 255, 0)
    return png.write(
        np.dstack(
            [cells * 6 + 60, np.full_like(cells, texture * 50 + 60), cells * 0 + 128, alpha]
        ).astype(np.uint8)
    )


@pytest.fixture
def textures():
    Path("art").mkdir()
    for index, ground in enumerate(tiles.TILESETS["L"].grounds[:4]):
        Path("art", Path(tiles.ground(ground).path).name.lower() + ".png").write_bytes(
            numbered(index)
        )
    return {"texture_path": str(Path("art").absolute())}


def drawn():
    """(texture, cell) in each of the first tile's four stripes."""
    bpy.data.node_groups["a Ground"].nodes["Group.005"].inputs["Mottle"].default_value = 0
    stripes = photograph(**FIRST_TILE)[8:24].mean(axis=0)[4::8]
    return [(round((green - 60) / 50), round((red - 60) / 6)) for red, green, _ in stripes]


@pytest.mark.parametrize("corners", [(0, 1, 0, 0), (3, 0, 2, 1), (1, 2, 2, 3)])
def test_the_shader_draws_the_layers_that_the_game_would(textures, corners):
    terrain = w3e.blank("L", 32, 32)
    terrain.texture[:2, :2] = np.reshape(corners, (2, 2))
    terrain.variation[0, 0] = 5
    load(w3e.write(terrain), "a.w3e", **textures)
    for file in Path("art").iterdir():
        file.unlink()
    reopen()
    (lowest, _), *overlays = blending.layers(corners)
    assert drawn() == [
        (stripe, dict(overlays)[stripe]) if stripe in dict(overlays) else (lowest, 21)
        for stripe in range(4)
    ]


def test_the_view_follows_a_slot_assigned_to_the_next_face(textures):
    terrain = load(w3e.write(w3e.blank("L", 32, 32)), "a.w3e", **textures)
    terrain.data.polygons[1].material_index = 2
    assert drawn() == [(0, 16), (0, 16), (2, 1 + 4), (0, 16)]


def test_stand_ins_show_the_64th_texture_cliffs_water_and_the_dark_border():
    terrain = small_terrain()
    terrain.version, terrain.grounds = 12, [*terrain.grounds, *["Adrt"] * 57, "Nsnw"]
    terrain.texture[28:, :8] = 63
    terrain.edge[31] = True
    load(w3e.write(terrain), "a.w3e")
    picture = (
        photograph((0, 0, 9), 32, size=128)[::-1]
        .reshape(32, 4, 32, 4, 3)[:, 1:3, :, 1:3]
        .mean(axis=(1, 3))
    )
    assert picture[28:31, :6].mean(axis=(0, 1)) == pytest.approx(
        tiles.ground("Nsnw").colour, abs=20
    )
    assert picture[31, :6].mean() < 0.65 * picture[30, :6].mean()
    red, _, blue = picture[6, 6]
    assert blue > 2 * red
    assert np.ptp(picture[25, 21:24].mean(axis=0)) < 0.6 * np.ptp(picture[11, 11])  # rock is grey


def test_a_blp_inside_the_map_is_used_and_a_bad_one_is_named(said):
    folder = "TerrainArt\\LordaeronSummer\\"
    files = {folder + "Lords_Dirt.blp": jpeg_blp(), folder + "Lords_Rock.blp": b"BLP1 cut"}
    terrain = load(archive(map_files() | files), "a.w3x")
    assert [bool(entry.image) for entry in terrain.wartable_w3e.textures] == [True] + [False] * 5
    assert "Lords_Rock.blp, byte 4" in said()

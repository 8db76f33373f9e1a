from pathlib import Path

import bpy
import numpy as np
import pytest
import warcraft_art_files as files
from stagehand import load, photograph, reopen
from support import archive, doodad_file, heard, jpeg_blp, map_files

from wartable.formats import png
from wartable.formats.w3e.art.object_types import Kind, ObjectType, ObjectTypes
from wartable.formats.w3e.art.search_path import Found, SearchPath
from wartable.formats.w3e.textures import blp
from wartable.scene.blender.images import pixels_of
from wartable.scene.w3e import game_files, models

SQUARE = ObjectType("h000", Kind.UNIT, "Square", "hfoo", model="Art/Square")
RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 66, 255), (255, 255, 255)


def fill(object_type, folder=".", **options):
    search = SearchPath(None, [Path(folder)])
    return models.fill(bpy.context.scene.collection, object_type, search, 1 / 128, **options)


def paint(name="Paint.png"):
    """Green in the north. Red in the south, and in the south-east that is transparent."""
    pixels = np.array([[(*GREEN, 255), (*GREEN, 255)], [(*RED, 255), (*RED, 0)]], np.uint8)
    Path(name).write_bytes(png.write(pixels.repeat(8, 0).repeat(8, 1)))


def quarters():
    """North-west, south-west and south-east."""
    picture = photograph(centre=(0, 0, 9), width=1)
    return np.array([picture[8, 8], picture[24, 8], picture[24, 24]])


@pytest.mark.parametrize(
    ("modes", "south_east"), [((0, 2), BLUE), ((-1, 0), RED), ((-1, 1), WHITE)]
)
def test_a_model_shows_its_texture_by_its_filter_mode(modes, south_east):
    Path("square.mdx").write_bytes(files.model(modes=modes))
    paint()
    fill(SQUARE, player=1)
    assert quarters() == pytest.approx(np.array([GREEN, RED, south_east]), abs=60)


def test_a_type_gives_its_model_a_variation_a_texture_a_tint_and_a_scale():
    Path("fir2.mdx").write_bytes(files.model(modes=(-1, 0), replaceable_id=31))
    paint("Bark.png")
    fir = ObjectType(
        *("B000", Kind.DESTRUCTIBLE, "Fir", "LTlt"),
        model="Fir",
        variations=3,
        texture_id=31,
        texture="Trees/Bark",
        tints=((255, 128, 255),),
        scale=2,
    )
    obj = fill(fir, variation=2)
    assert quarters()[0] == pytest.approx((0, 128, 0), abs=45)
    assert obj.dimensions[:2] == pytest.approx((2, 2))


def test_what_is_damaged_or_missing_is_named_and_stood_in_for():
    Path("square.mdx").write_bytes(files.model())
    obj, said = heard(fill, SQUARE)
    assert (len(obj.data.polygons), said[:46]) == (
        2,
        "Square.mdx: the texture Art/Paint was not foun",
    )
    Path("square.mdx").write_bytes(files.model()[:-9])
    obj, said = heard(fill, SQUARE)
    assert obj.data.name.startswith("Unit")
    assert said.startswith("Square.mdx, byte ")


def test_an_import_shows_the_maps_own_model_and_texture_and_keeps_them_in_the_blend():
    own = {
        "war3map.w3b": files.object_changes("LTlt", "\0" * 4, ("bfil", "Art\\Square.mdl")),
        "Art\\Square.mdx": files.model(modes=(-1, 0)),
        "Art\\Paint.blp": jpeg_blp(),
    }
    own["war3map.doo"] = doodad_file((1024, -1024, 0))
    load(archive(map_files() | own), "a.w3x")
    Path("a.w3x").unlink()
    reopen()
    red, green, _ = photograph(centre=(8, -8, 9), width=0.5).mean(axis=(0, 1))
    assert (red, green) == pytest.approx((144, 120), abs=15)


def test_stand_ins_are_shared_and_a_start_has_its_players_colour():
    types = ObjectTypes(SearchPath())
    red, blue, again = (fill(types.get("sloc"), player=player) for player in (0, 1, 1))
    assert red.data != blue.data == again.data
    bpy.data.batch_remove([red, again])
    assert photograph(centre=(1.83, 0, 9), width=0.1)[16, 16] == pytest.approx(BLUE, abs=60)
    assert not fill(types.get("YTpb")).data.polygons


def test_blender_decodes_a_blp_as_we_do(monkeypatch):
    expected = blp.read(jpeg_blp()).astype(int)
    monkeypatch.delattr(blp, "read")
    image, _ = game_files.load_picture(Found("a.blp", jpeg_blp()))
    assert np.abs(pixels_of(image) - expected).max() <= 1
    assert list(bpy.data.images) == [image]


def test_every_real_model_renders(corpus):
    folder = corpus / "warcraft/mdx"
    paths = list(folder.rglob("*.mdx"))
    assert len(paths) >= 14
    for path in paths:
        obj, _ = heard(fill, ObjectType("D000", Kind.DOODAD, "", "", model=path.stem), folder)
        assert obj.data.name.startswith(path.stem)
        largest = max(obj.data.polygons, key=lambda face: face.area)
        obj.rotation_euler = largest.normal.rotation_difference((0, 0, 1)).to_euler()
        bpy.context.view_layer.update()
        x, y, _ = obj.matrix_world @ largest.center
        picture = photograph(centre=(x, y, 90), width=max(obj.dimensions) * 2)
        assert np.ptp(picture, axis=(0, 1)).max() > 20, path.name
        bpy.data.objects.remove(obj)

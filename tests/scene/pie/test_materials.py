import json
import shutil
import zipfile
from pathlib import Path

import bpy
import numpy as np
import pytest
from stagehand import by_role, editing, export, load, photograph, reopen, select, start_afresh
from support import TRIANGLE

from wartable.formats import png
from wartable.formats.pie import game
from wartable.formats.pie.stats import Stats

# A square that faces up, and shows the top left quarter of its page.
SQUARE = """PIE 4
TYPE 10200
TEXTURE 0 page-905-flat.png
TEXTURE 1 page-906-urban.png
LEVELS 1
LEVEL 1
POINTS 4
\t-128 0 -128
\t128 0 -128
\t128 0 128
\t-128 0 128
POLYGONS 2
\t200 3 0 2 1 0.1 0.1 0.2 0.2 0.2 0.1
\t200 3 0 3 2 0.1 0.1 0.1 0.2 0.2 0.2
"""
GREY, BLUE, YELLOW, CLEAR = (
    (128, 128, 128, 255),
    (20, 40, 200, 255),
    (220, 200, 30, 255),
    (0, 0, 0, 0),
)
SKY = (255, 255, 255)


def page(*quarters):
    return png.write(
        np.array(quarters, np.uint8).reshape(2, 2, 4).repeat(8, axis=0).repeat(8, axis=1)
    )


PAGES = {
    "texpages/PAGE-905-flat.png": page(GREY, BLUE, YELLOW, CLEAR),
    "texpages/page-905_tcmask.png": page(GREY, CLEAR, CLEAR, CLEAR),
    "texpages/page-906-urban.png": page(*[YELLOW] * 4),
    "texpages/page-906_tcmask.png": page(*[CLEAR] * 4),
}


@pytest.fixture
def mod():
    Path("mod/texpages").mkdir(parents=True)
    for name, data in PAGES.items():
        Path("mod", name).write_bytes(data)


def seen(**view):
    return photograph(**{"centre": (0, 0, 5), "width": 1, "size": 8, **view}).mean(axis=(0, 1))


def near(colour):
    return pytest.approx(colour[:3], abs=14)


@pytest.mark.usefixtures("mod")
def test_team_colour_and_tileset_work_after_the_game_is_gone():
    load(SQUARE, "mod/structs/a.pie", team="ORANGE")
    shutil.rmtree("mod")
    reopen()
    part = bpy.context.object.wartable_pie
    assert seen() == near((0xFF, 0xB0, 0x35))
    part.team = "CYAN"
    assert seen() == near((0x20, 0xD0, 0xD0))
    part.tileset = "1"
    assert seen() == near(YELLOW)
    assert seen(centre=(0, 0, -5), direction=(np.pi, 0, 0)) == near(SKY)  # the back is culled
    assert export("pie") == SQUARE


@pytest.mark.usefixtures("mod")
def test_texture_animation_steps_across_then_down_and_alpha_cuts_out():
    load(
        SQUARE.replace("\t200 3 0 2 1", "\t4200 3 0 2 1 4 1000 0.5 0.5").replace(
            "\t200 3 0 3 2", "\t4200 3 0 3 2 4 1000 0.5 0.5"
        ),
        "mod/a.pie",
    )
    for frame, colour in ((8, BLUE), (14, YELLOW), (20, SKY), (32, BLUE)):
        bpy.context.scene.frame_set(frame)
        assert seen() == near(colour)


@pytest.mark.usefixtures("mod")
@pytest.mark.parametrize(("flag", "colour"), [("additive", SKY), ("premultiplied", GREY)])
def test_blending(flag, colour):
    part = load(SQUARE.replace("10200", "200"), "mod/a.pie").wartable_pie
    setattr(part, flag, True)
    assert seen() == near(colour)


def test_a_missing_texture_warns_and_is_found_later_in_a_wz(said):
    root = load(SQUARE, "a.pie")
    assert "page-905-flat.png was not found" in said()
    assert (len(bpy.data.images), export("pie")) == (0, SQUARE)
    with zipfile.ZipFile("mod.wz", "w") as archive:
        for name, data in PAGES.items():
            archive.writestr(name, data)
    root.wartable_pie.game_path = str(Path("mod.wz").absolute())
    bpy.ops.object.pie_find_textures()
    assert seen() == near((0x10, 0x70, 0x10))


@pytest.mark.usefixtures("mod")
def test_models_share_a_page_and_another_image_changes_the_export():
    load(SQUARE, "mod/a.pie")
    load(SQUARE, "mod/b.pie", team="RED")
    assert (len(bpy.data.materials), len(bpy.data.images)) == (1, 4)
    bpy.data.materials[0].node_tree.nodes.active.image = bpy.data.images.new("repaint.png", 4, 4)
    assert export("pie") == SQUARE.replace("page-905-flat", "repaint")


@pytest.fixture
def small_game():
    body = TRIANGLE.replace("CONNECTORS 2", "CONNECTORS 6") + "0 0 0\n" * 3 + "0 10 -20\n"
    stats = {
        "templates": {
            "Flyer": {
                "name": "Our Flyer",
                "body": "Hull",
                "propulsion": "Wings",
                "weapons": ["Gun"],
            }
        },
        "body": {
            "Hull": {
                "model": "BODY.PIE",
                "propulsionExtraModels": {"Wheels": {"left": "wheels.pie"}},
            }
        },
        "propulsion": {"Wings": {"type": "Lift"}, "Wheels": {"type": "Wheeled"}},
        "weapons": {"Gun": {"mountModel": "mount.pie", "model": "barrel.pie"}},
        "structure": {"Tower": {"structureModel": ["wheels.pie"], "weapons": ["Gun"] * 3}},
    }
    with zipfile.ZipFile("game.wz", "w") as archive:
        archive.writestr("components/bodies/body.pie", body)
        for name in ("prop/wheels", "weapons/mount", "weapons/barrel"):
            archive.writestr(f"components/{name}.pie", TRIANGLE)
        for name, table in stats.items():
            archive.writestr(f"stats/{name}.json", json.dumps(table))
    return {"game_path": str(Path("game.wz").absolute()), "scale": 1}


def place_of(name):
    bpy.context.view_layer.update()
    return pytest.approx(bpy.data.objects[name].matrix_world.translation[:], abs=1e-4)


def test_a_design_is_assembled_on_its_connectors(small_game):
    bpy.ops.import_scene.pie_unit(body="Hull", propulsion="Wheels", weapon="Gun", **small_game)
    assert [place_of(name) for name in ("wheels", "mount", "barrel")] == [
        (0, 0, 0),
        (1, 2, 3),
        (2, 4, 6),
    ]
    assert export("pie").count("LEVEL ") == 1


@pytest.mark.parametrize("typed", ["Flyer", "Our Flyer [Flyer]", "flyer our"])
def test_a_vtols_weapon_hangs_from_the_sixth_and_still_exports_alone(small_game, typed):
    bpy.ops.import_scene.pie_unit(template=typed, **small_game)
    assert [place_of("mount"), place_of("barrel")] == [(0, 10, -20), (-1, 12, -23)]
    select(bpy.data.objects["mount"])
    assert export("pie") == TRIANGLE


def test_a_weapon_without_a_connector_is_left_off_with_a_warning(small_game, said):
    bpy.ops.import_scene.pie_unit(structure="Tower", **small_game)
    assert "no connector 3" in said()
    assert len(by_role("wartable_pie", "MODEL")) == 5


def test_a_model_imports_from_inside_a_wz(small_game):
    bpy.ops.import_scene.pie_from_game(model="components/prop/wheels.pie", **small_game)
    assert export("pie") == TRIANGLE


def test_every_multiplayer_template_assembles(installed_game, said):
    templates = Stats(game.GameFiles(game.sources_at(installed_game))).titles("templates")
    assert len(templates) > 200
    for number, key in enumerate(templates):
        if not number % 40:
            start_afresh()
        assert bpy.ops.import_scene.pie_unit(template=key) == {"FINISHED"}
    warnings = [line for line in said().splitlines() if line.startswith("Warning")]
    assert all("has no connector" in line for line in warnings), warnings


def test_team_colour_and_tileset_hold_for_a_whole_unit(small_game):
    bpy.ops.import_scene.pie_unit(body="hull", propulsion="wheels", weapon="gun", **small_game)
    bpy.data.objects["barrel"].wartable_pie.team = "RED"
    bpy.context.object.wartable_pie.tileset = "2"
    parts = [root.wartable_pie for root in by_role("wartable_pie", "MODEL")]
    assert [(part.team, part.tileset) for part in parts] == [("RED", "2")] * 4
    assert all(level.color[0] > level.color[1] for level in by_role("wartable_pie", "LEVEL"))


@pytest.mark.parametrize("pasted", ['"{}"', "{} ", " '{}'\n"])
def test_a_pasted_path_is_understood(small_game, pasted):
    path = pasted.format(small_game["game_path"])
    assert bpy.ops.import_scene.pie_unit(template="Flyer", game_path=path) == {"FINISHED"}


def test_a_refusal_names_the_path_that_led_nowhere():
    with pytest.raises(RuntimeError, match=r"nowhere.wz: there is no such game folder"):
        bpy.ops.import_scene.pie_unit(template="Flyer", game_path="nowhere.wz")


@pytest.mark.usefixtures("mod")
def test_an_old_files_page_is_shown_and_kept_whatever_its_number():
    text = TRIANGLE.replace("TEXTURE 0 page-901-test", "TEXTURE 1 page-905-flat")
    nodes = load(text, "mod/a.pie").children[0].active_material.node_tree.nodes
    assert (nodes.active.image.name, export("pie")) == ("page-905-flat.png", text)
    nodes.active.image = bpy.data.images.new("mine.png", 4, 4)
    assert export("pie") == text.replace("page-905-flat", "mine")


@pytest.mark.usefixtures("mod")
def test_a_texture_animation_added_later_plays_and_can_be_removed():
    level = load(SQUARE, "mod/a.pie").children[0]
    with editing(level, vertices=range(4)):
        bpy.ops.mesh.pie_animate_texture(frames=4, rate=1000, size=(0.5, 0.5))
    bpy.context.scene.frame_set(8)
    assert seen() == near(BLUE)
    bpy.ops.mesh.pie_still_texture()
    assert export("pie") == SQUARE


@pytest.mark.usefixtures("mod")
def test_a_path_added_to_the_preferences_is_saved_and_brings_missing_pages():
    entry = load(SQUARE, "a.pie").wartable_pie.textures[0]
    addons = bpy.context.preferences.addons
    addon = addons.new()
    addon.module = "wartable"
    try:
        place = addon.preferences.warzone_paths.add()
        bpy.context.preferences.is_dirty = False
        place.path = str(Path("mod").absolute())
        assert (entry.image.name, bpy.context.preferences.is_dirty) == ("page-905-flat.png", True)
    finally:
        addons.remove(addon)

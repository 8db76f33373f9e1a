import zipfile
from pathlib import Path

import bpy
import numpy as np
import pytest
from modelling import add, exported
from stagehand import export, load, select
from support import EXAMPLES, TRIANGLE

from wartable.cli import main
from wartable.formats import pie, png
from wartable.formats.pie import mods
from wartable.scene.blender import images

PAGE, MASK = (png.write(np.full((4, 4, 4), value, np.uint8)) for value in (200, 100))
BODY = TRIANGLE.replace("TYPE 200", "TYPE 10200")


@pytest.fixture
def body():
    """A model from a game of our own."""
    game = {
        "components/bodies/zz-body.pie": BODY.encode(),
        "texpages/page-901-test.png": PAGE,
        "texpages/page-901_tcmask.png": MASK,
    }
    mods.write_mod(Path("base.wz"), game)
    bpy.ops.import_scene.pie_from_game(model="ZZ-BODY.PIE", game_path="base.wz")
    return bpy.context.object


def mod(**options):
    assert bpy.ops.export_scene.pie_mod(filepath="mod.wz", **options) == {"FINISHED"}
    with zipfile.ZipFile("mod.wz") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def first_pixel(data):
    return images.pixels_of(images.packed_image("seen.png", data))[-1, 0].tolist()


def repaint(image):
    image.pixels[:4] = (1, 0, 0, 1)


def test_a_new_model_gets_fit_names_and_the_report_says_what_is_next(said):
    add(page="My Wood.jpg").name = "Big Tank"
    mods.write_mod(Path("mod.wz"), {"stats/body.json": b"{}"})
    files = mod(folder="components/bodies")
    assert set(files) == {
        "stats/body.json",
        "components/bodies/big_tank.pie",
        "texpages/my_wood.png",
    }
    assert files["components/bodies/big_tank.pie"].startswith(
        b"PIE 3\nTYPE 200\nTEXTURE 0 my_wood.png"
    )
    report = said()
    for words in (
        "written as big_tank.pie",
        "written as my_wood.png",
        "autoload",
        "stats",
        "mod.wz",
    ):
        assert words in report
    assert mod() == files


def test_a_model_from_the_game_goes_back_with_only_what_changed(body, said):
    assert mod() == {"components/bodies/zz-body.pie": BODY.encode()}
    repaint(body.wartable_pie.textures[0].image)
    export("pie")
    assert "page-901-test.png has been changed" in said()
    files = mod()
    assert (len(files), first_pixel(files["texpages/page-901-test.png"])) == (2, [255, 0, 0, 255])
    assert "on every model" in said()


@pytest.mark.parametrize("name", ["wood.png", "page-901-mine.png"])
def test_a_swapped_page_gets_a_number_of_its_own_and_takes_its_mask_along(body, name):
    body.children[0].active_material.node_tree.nodes.active.image = bpy.data.images.new(name, 4, 4)
    files = mod()
    model = pie.read(files["components/bodies/zz-body.pie"])
    page, mask = model.page_of(model.levels[0]), model.mask_of(model.levels[0])
    assert int(page.split("-")[1]) >= 1000
    assert (files[f"texpages/{mask}"], len(files), f"texpages/{page}" in files) == (MASK, 3, True)
    assert mod() == files


def test_a_flag_without_a_mask_warns_and_is_left_out_of_a_mod(said):
    add(page="wood.png")
    bpy.ops.object.pie_make_model()
    bpy.context.object.wartable_pie.team_mask = True
    exported()
    assert "finds no mask" in said()
    assert b"TYPE 200\n" in mod()["structs/cube.pie"]
    assert "flag is left out" in said()


def test_different_pictures_of_one_name_stay_apart():
    select(add(), add())
    repaint(bpy.data.images[1])
    files = mod()
    model = pie.read(files["structs/cube.pie"])
    pages = [files[f"texpages/{model.page_of(level)}"] for level in model.levels]
    assert list(map(first_pixel, pages)) == [[0, 0, 0, 255], [255, 0, 0, 255]]


def test_a_folder_and_a_page_that_was_edited_there_since():
    mods.write_mod(Path("mine"), {"texpages/page-901-test.png": PAGE})
    load(TRIANGLE, "mine/features/a.pie")
    Path("mine/texpages/page-901-test.png").write_bytes(MASK)
    for folder in ("mine", "copy"):
        bpy.ops.export_scene.pie_mod(filepath=folder)
    assert Path("mine/texpages/page-901-test.png").read_bytes() == MASK
    assert Path("copy/texpages/page-901-test.png").read_bytes() == PAGE
    assert Path("copy/features/a.pie").read_text() == TRIANGLE


def test_plain_export_writes_pages_only_when_asked(said):
    add(page="wood.png")
    export("pie")
    assert (Path("texpages").exists(), "Write Pages" in said()) == (False, True)
    export("pie", pages=True)
    assert first_pixel(Path("texpages/wood.png").read_bytes()) == [0, 0, 0, 255]


def test_events_that_lead_back_are_refused():
    def with_event(name):
        return TRIANGLE.replace("LEVELS", f"EVENT 1 {name}.pie\nLEVELS")

    load(with_event("exported"), "a.pie")
    with pytest.raises(RuntimeError, match="its own file"):
        export("pie")
    mods.write_mod(Path("mod.wz"), {"effects/exported.pie": with_event("a").encode()})
    with pytest.raises(RuntimeError, match="leads back"):
        mod()


def test_a_name_with_capitals_warns(said):
    add()
    bpy.ops.export_scene.pie(filepath="Tank.pie")
    assert "Name it tank.pie" in said()


def test_the_command_bakes_a_gltf_into_a_mod_and_packs_a_model(capfd):
    add(shade=lambda graph: graph.matte((1, 0, 0, 1)))
    bpy.ops.export_scene.gltf(filepath=str(Path("in.glb").absolute()))
    assert main(["convert", "in.glb", "Red Box.wz", "--bake", "--folder", "features"]) == 0
    assert "written as red_box.pie" in capfd.readouterr().err
    files = mods.open_mod(Path("Red Box.wz"))
    page = pie.read(files.model("features/red_box.pie")).settings.textures[0].name
    assert first_pixel(files.texture(page)) == [255, 0, 0, 255]

    assert main(["convert", str(EXAMPLES / "scout.pie"), "mine.wz", "--unpacked"]) == 0
    written = sorted(path.name for path in Path("mine").glob("*/*"))
    assert written == ["page-900-scout.png", "page-900_tcmask.png", "scout.pie"]


def test_each_import_and_export_says_what_and_where_and_is_remembered(said, body):
    assert "Read components/bodies/zz-body.pie from" in said()
    export("pie", version="2")
    assert f"Wrote 1 triangle to {Path('exported.pie').absolute()}." in said()
    part = body.wartable_pie
    assert (Path(part.last_file).name, part.saving.version) == ("exported.pie", "2")
    mod(folder="misc")
    assert (Path(part.last_file).name, part.saving.folder) == ("mod.wz", "misc")
    load(TRIANGLE, "a.pie")
    assert f"Read 1 level from {Path('a.pie').absolute()}." in said()


def test_a_model_that_is_there_twice_is_written_once_unless_they_differ():
    first, second = load(TRIANGLE, "a.pie"), load(TRIANGLE, "a.pie")
    select(first, second)
    assert mod() == {"structs/a.pie": TRIANGLE.encode()}
    second.children[0].data.vertices[0].co.x = 5
    with pytest.raises(RuntimeError, match="would both be written"):
        mod()

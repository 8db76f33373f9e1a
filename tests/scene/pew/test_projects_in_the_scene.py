import json
import shutil
from pathlib import Path

import arma_project as made
import bpy
import numpy as np
import pytest
from samples import arma_files
from samples.island import HOUSE, skerry
from stagehand import start_afresh
from support import EXAMPLES, ROOT, heard

from wartable import cli
from wartable.formats import pew, png
from wartable.formats.pew import ground, wrp
from wartable.formats.pew.pictures import decoding, paa
from wartable.scene.blender import attributes
from wartable.scene.blender.images import pixels_of
from wartable.scene.pew.ground import pictures
from wartable.ui.pew import focus, panels

FORMS = ["EMPTIES", "POINTS"]
OAKS = b'"Oak";200010;5;90;0;0;2;0.25;\n"Oak";200015;2;0;0;0;1;0;\n'


def part():
    return next(obj for obj in bpy.data.objects if obj.wartable_pew.role == "ISLAND").wartable_pew


def shape(name):
    return (
        next(one for one in part().templates if one.model_name == name).collection.objects[0].data
    )


def exported(name="out.pew"):
    getattr(bpy.ops.export_scene, name[-3:])(filepath=name)
    return pew.read_path(Path(name))


def shown_image():
    nodes = part().id_data.data.materials[0].node_tree.nodes
    return next((node.image for node in nodes if node.type == "TEX_IMAGE"), None)


def small_wrp():
    data, _ = heard(wrp.write, skerry(16, 40))
    made.write_tree("a/b/c", {"isle.wrp": data})
    return "a/b/c/isle.wrp"


def test_the_example_finds_its_picture_and_models_by_itself(said):
    bpy.ops.import_scene.pew(filepath=str(EXAMPLES / "skerry.pew"), objects="POINTS")
    assert "Found 4 of 4 satellite tiles; 5 of 5 models." in said()
    assert shown_image().size[:] == (960, 960)
    home = part().id_data.users_collection[0]
    assert home.children[-1] == part().template_home
    bpy.ops.export_scene.pew(filepath="out.pew")
    assert Path("out.pew").read_bytes() == (EXAMPLES / "skerry.pew").read_bytes()


@pytest.mark.parametrize("kind", [0xFF01, 0xFF03, 0xFF05])
def test_blender_and_the_library_decode_dxt_alike(kind):
    blocks = np.random.default_rng(kind).bytes(8 * 16 * (1 + (kind > 0xFF01)))
    data = arma_files.paa_of(kind, [(32, 8, blocks)])
    ours, blenders = (paa.read(data, way).astype(int) for way in (decoding.decode, pictures.decode))
    assert np.abs(ours - blenders).max() <= 2


@pytest.mark.parametrize(
    ("name", "error"),
    [
        ("avebury/data/layers/S_001_002_lco", 2),
        ("avebury/data/layers/M_001_002_lca", 0.01),
        ("avebury/data/layers/N_001_002_nohq", 2),
        ("models/mlod/fodland/coleby", 2),
    ],
)
def test_real_textures_match_the_pngs_beside_them(corpus, name, error):
    ours = paa.read((corpus / f"arma/{name}.paa").read_bytes(), pictures.decode)
    theirs = pictures.decode((corpus / f"arma/{name}.png").read_bytes(), 8192)
    assert np.abs(ours.astype(int) - theirs)[..., :3].mean() <= error


def test_tiles_are_draped_and_exported_and_come_back():
    island, picture, files = made.tiled_island()
    made.write_tree("P/maps/isle", files)
    made.write_tree("a/b/c", {"isle.pew": pew.write(island)})
    bpy.ops.import_scene.pew(filepath="a/b/c/isle.pew", data_path="P")
    assert np.array_equal(pixels_of(shown_image())[..., :3], picture)
    part().ground_look = "MASK"
    assert pixels_of(shown_image())[0, 0].tolist() == [200, 180, 0, 255]
    part().ground_look = "HEIGHT"
    assert shown_image() is None

    for name in ("first", "second"):
        bpy.ops.export_scene.terrain_builder(filepath=f"{name}.asc")
        assert np.array_equal(png.read(Path(f"{name}_sat.png").read_bytes(), 32), picture)
        shutil.rmtree("P", ignore_errors=True)
    bpy.ops.import_scene.terrain_builder(filepath="first.asc")
    assert np.array_equal(pixels_of(bpy.context.object.wartable_pew.satellite)[..., :3], picture)


def test_the_picture_lies_north_up_where_the_tiles_say():
    island, picture, files = made.tiled_island()
    made.write_tree(".", files | {"isle.pew": pew.write(island)})
    bpy.ops.import_scene.pew(filepath="isle.pew")
    scene, root = bpy.context.scene, bpy.context.object
    bpy.ops.object.camera_add(location=(75, 75, 99))
    scene.camera = bpy.context.object
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 150
    tree = root.data.materials[0].node_tree
    output, colours = (
        next(n for n in tree.nodes if n.type == kind) for kind in ("OUTPUT_MATERIAL", "TEX_IMAGE")
    )
    tree.links.new(colours.outputs[0], output.inputs[0])
    scene.render.engine, scene.view_settings.view_transform = "CYCLES", "Standard"
    scene.cycles.samples, scene.cycles.filter_width, scene.cycles.use_denoising = 1, 0.01, False
    scene.render.resolution_x = scene.render.resolution_y = 30
    scene.render.filepath = str(Path("top.png").absolute())
    bpy.ops.render.render(write_still=True)
    seen = png.read(Path("top.png").read_bytes(), 30)[..., :3]
    assert np.abs(seen.astype(int) - picture[2:, :30]).mean() < 3


def test_a_model_is_drawn_about_its_centre_with_its_texture(said):
    red = arma_files.paa(np.full((4, 4, 3), (255, 0, 0), np.uint8))
    files = {"House.P3D": made.hut("skerry\\models\\wall.tga"), "wall.paa": red}
    made.write_tree(
        "P/Skerry/models", files | {"oak.p3d": made.odol(), "pine.p3d": made.hut("x.paa")}
    )
    bpy.ops.import_scene.wrp(filepath=small_wrp(), data_path="P")
    assert "2 of 5 models; true sizes for 1 stand-in; all but 1 texture; missing:" in said()
    mesh = shape("house")
    assert attributes.positions(mesh).tolist() == [
        [-1, -3, -1],
        [1, -3, -1],
        [1, -3, 3],
        [-1, -3, 3],
    ]
    assert mesh.polygons[0].normal[:] == pytest.approx((0, -1, 0))
    assert mesh.corner_normals[0].vector[:] == pytest.approx((0, -1, 0), abs=1e-3)
    assert mesh.uv_layers.active.data[2].uv[:] == (1, 0.75)
    (image,) = (
        node.image for node in mesh.materials[0].node_tree.nodes if node.type == "TEX_IMAGE"
    )
    assert pixels_of(image)[0, 0].tolist() == [255, 0, 0, 255]
    assert np.ptp(attributes.positions(shape("oak")), axis=0).tolist() == [2, 4, 6]
    exported("out.wrp")
    assert Path("out.wrp").read_bytes() == Path("a/b/c/isle.wrp").read_bytes()


@pytest.mark.parametrize("form", FORMS)
def test_looking_again_gives_what_an_import_would_and_spares_the_artists_shapes(form, said):
    made.write_tree("P/skerry/models", dict.fromkeys(("house.p3d", "oak.p3d"), made.hut()))
    bpy.ops.import_scene.wrp(filepath=small_wrp(), objects=form, data_path="P")
    wanted = exported()
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.import_scene.wrp(filepath=small_wrp(), objects=form)
    shape("oak").vertices[0].co.z -= 1
    bpy.ops.object.pew_look_again(data_path="P")
    assert (shape("house").name, shape("oak").name) == ("house (model)", "oak (proxy)")
    bpy.ops.object.pew_drop()
    assert "Nothing had to move" in said()
    again = exported()
    assert again.templates == wanted.templates
    assert np.array_equal(again.objects.table["matrix"], wanted.objects.table["matrix"])
    assert again.objects.table["elevation"] == pytest.approx(
        wanted.objects.table["elevation"], abs=1e-4
    )


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("order", ["together", "library later", "list later", "both later"])
def test_lists_and_libraries_give_the_same_whenever_they_are_added(form, order, said):
    files = {"a/b/c/isle.asc": made.HEIGHTS, "d/e/f/trees.txt": OAKS}
    made.write_tree(".", files | {"g/h/i/plants.tml": made.library(made.OAK)})
    grid, objects, library = *files, "g/h/i/plants.tml"
    steps = {
        "together": [(grid, objects, library)],
        "library later": [(grid, objects), (library,)],
        "list later": [(grid,), (library,), (objects,)],
        "both later": [(grid,), (objects,), (library,)],
    }
    for names in steps[order]:
        chosen = [{"name": name} for name in names]
        bpy.ops.import_scene.terrain_builder(directory=str(Path.cwd()), files=chosen, objects=form)
    said()
    island = exported()
    assert "Warning" not in said()
    assert [(one.path, one.centre) for one in island.templates] == [
        (b"ca\\plants\\oak.p3d", (1, 5, 0))
    ]
    table = island.objects.table
    expected = np.array([[10, 40.75, 5], [15, 39.5, 2]])
    assert table["matrix"][:, :, 3] == pytest.approx(expected, abs=1e-4)
    assert table["elevation"] == pytest.approx([0.25, 0], abs=1e-4)
    assert np.ptp(attributes.positions(shape("Oak")), axis=0).tolist() == [6, 6, 10]


def test_a_bad_list_leaves_the_island_as_it_was_and_unknown_centres_are_warned_of(said):
    made.write_tree(".", {"good.txt": OAKS, "bad.txt": OAKS + b"x;1"})
    with pytest.raises(RuntimeError, match=r"good.txt: there is no island"):
        bpy.ops.import_scene.terrain_builder(filepath="good.txt")
    bpy.ops.mesh.pew_add(size=16)
    with pytest.raises(RuntimeError, match=r"bad.txt, line 3"):
        bpy.ops.import_scene.terrain_builder(filepath="bad.txt")
    assert not part().templates
    bpy.ops.import_scene.terrain_builder(filepath="good.txt")
    assert 'no library has "Oak"' in said()
    exported("out.wrp")
    assert "The centres of 1 model are unknown" in said()


def test_real_rotations_added_to_a_flat_island_are_those_of_the_wrp(corpus):
    bpy.ops.mesh.pew_add(size=64, cell_size=2, height=20)
    bpy.ops.import_scene.terrain_builder(filepath=str(corpus / "arma/rotations.txt"))
    ours = exported("out.wrp").objects.table["matrix"]
    assert ours[:3, 0, 3].tolist() == [1, 2, 3]  # in the list's order
    theirs = pew.read_path(corpus / "arma/rotations.wrp").objects.table["matrix"]
    ours, theirs = (one[np.lexsort(one[:, ::2, 3].round(2).T)] for one in (ours, theirs))
    assert len(ours) == 512
    assert np.abs(ours - theirs)[:, :, :3].max() < 1e-5
    assert np.abs(ours - theirs).max() < 0.1  # the arrow's centre is unknown


def test_a_png_goes_out_and_in(said):
    bpy.ops.import_scene.wrp(filepath=small_wrp())
    bpy.ops.export_scene.terrain_builder(filepath="out.asc", heightmap="PNG")
    assert "with out.pbl, out.txt, out.tml, to" in said()
    bpy.ops.import_scene.terrain_builder(filepath="out.png")
    assert exported().heights == pytest.approx(skerry(16, 40).heights, abs=0.002)
    Path("out.pbl").unlink()
    bpy.ops.import_scene.terrain_builder(filepath="out.png", cell_size=20, lowest=-5, highest=7)
    island = exported()
    assert (island.header.cell_size, island.heights.min(), island.heights.max()) == (20, -5, 7)


def test_the_command_takes_a_project_to_terrain_builder_and_back(capsys):
    assert cli.main(["convert", str(EXAMPLES / "skerry.pew"), "isle.asc"]) == 0
    endings = {path.name.removeprefix("isle") for path in Path().iterdir()}
    assert endings == {".asc", ".txt", ".tml", ".hpp", "_sat.png"}
    assert cli.main(["convert", "isle.asc", "low.wrp", "--elevation", "absolute"]) == 0
    assert pew.read_path(Path("low.wrp")).objects.table["matrix"][0, 1, 3] == pytest.approx(
        0, abs=1e-4
    )
    capsys.readouterr()
    assert cli.main(["info", "isle.asc", "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["format"], facts["objects"], facts["places"]) == ("Terrain Builder", 1500, 2)


def open_skerry(form="EMPTIES", island=None):
    made.write_tree("a/b/c", {"isle.pew": pew.write(island or skerry(32, 40))})
    bpy.ops.import_scene.pew(filepath="a/b/c/isle.pew", objects=form)


def test_go_to_finds_a_place_an_id_and_each_object_of_a_template():
    open_skerry()
    bpy.ops.object.pew_go_to(place="gull")
    assert bpy.context.object.data.body == "Gull Hill"
    bpy.ops.object.pew_go_to(id=3)
    assert bpy.context.object.wartable_pew.slot == 3
    visited = set()
    for _ in range(6):
        bpy.ops.object.pew_go_to(template="House")
        visited.add(bpy.context.object.name)
    assert visited == {f"house {slot}" for slot in range(10, 15)}
    focus.follow_active()
    assert part().active_template == HOUSE - 1
    with pytest.raises(RuntimeError, match="No object in the scene has the ID 99"):
        bpy.ops.object.pew_go_to(id=99)


def test_the_panel_and_its_tools_outlast_a_deletion():
    open_skerry()
    bpy.ops.object.pew_go_to(id=10)
    bpy.ops.object.delete()
    assert bpy.context.object is None
    assert panels.Island.poll(bpy.context)
    assert not bpy.types.WARTABLE_PT_home.poll(bpy.context)
    assert bpy.ops.object.pew_drop() == {"FINISHED"}


def test_place_at_the_default_cursor_is_on_land_and_on_the_models_true_foot():
    island = skerry(32, 40)
    island.templates[HOUSE - 1].centre = (0, 0, 0)  # as in a project made without its models
    open_skerry(island=island)
    assert attributes.positions(shape("house"))[:, 2].min() == pytest.approx(-5, abs=1e-3)
    bpy.ops.object.pew_place(template=HOUSE - 1)
    bpy.ops.object.pew_drop()
    east, north, up = np.array(bpy.context.object.location)[:, None]
    assert up - 5 == pytest.approx(ground.height_at(island, east, north), abs=1e-3)
    assert up - 5 > 0


def test_utes_goes_to_terrain_builder_and_comes_back(corpus):
    bpy.ops.import_scene.wrp(filepath=str(corpus / "arma/utes.wrp"), objects="POINTS")
    bpy.ops.export_scene.terrain_builder(filepath="utes.asc")
    bpy.ops.import_scene.terrain_builder(filepath="utes.asc", objects="POINTS")
    again, first = exported("again.wrp"), pew.read_path(corpus / "arma/utes.wrp")
    assert [one.path for one in again.templates] == [one.path for one in first.templates]
    assert np.array_equal(again.objects.table["template"], first.objects.table["template"])
    assert np.abs(again.heights - first.heights).max() < 0.01
    assert np.abs(again.objects.table["matrix"] - first.objects.table["matrix"]).max() < 0.02


def test_an_island_of_the_first_release_gets_its_models_and_exports_the_same():
    stored = ROOT / "tests/data/layout-1/empties.pew"
    bpy.ops.wm.open_mainfile(filepath=f"{stored}.blend")
    bpy.ops.object.pew_look_again(data_path=str(EXAMPLES))
    assert shape("house").name == "house (model)"
    bpy.ops.export_scene.pew(filepath="out.pew")
    assert Path("out.pew").read_bytes() == stored.read_bytes()


def test_a_template_has_a_folder_of_its_own_unless_there_are_very_many(monkeypatch):
    def folders():
        bpy.ops.import_scene.pew(filepath=str(EXAMPLES / "skerry.pew"))
        children = bpy.context.object.children
        shown = {obj.users_collection[0].name for obj in children if obj.instance_collection}
        assert exported().objects.table.tobytes() == original.objects.table.tobytes()
        start_afresh()
        return shown

    original = pew.read_path(EXAMPLES / "skerry.pew")
    assert folders() == {"pine", "oak", "rock", "house", "road_12"}
    monkeypatch.setattr("wartable.scene.pew.objects.site._MOST_FOLDERS", 4)
    assert folders() == {"skerry Natural", "skerry Artificial", "skerry Road"}


def test_all_the_files_of_an_export_can_be_chosen_at_once_with_a_spreadsheets_list():
    bpy.ops.import_scene.pew(filepath=str(EXAMPLES / "skerry.pew"))
    made.write_tree("out", {"more.csv": b"oak,200500,500,0,0,0,1,0"})
    bpy.ops.export_scene.terrain_builder(filepath="out/isle.asc")
    start_afresh()
    files = [{"name": path.name} for path in Path("out").iterdir()]
    assert len(files) == 6
    bpy.ops.import_scene.terrain_builder(directory="out", files=files)
    island = exported()
    assert (len(island.objects), len(island.places), bool(part().satellite)) == (1501, 2, True)


def test_terrain_builder_gets_true_centres_where_a_project_has_none(said):
    island = skerry(16, 40)
    island.templates[HOUSE - 1].centre = (0, 0, 0)
    house = ("house", "skerry\\models\\house.p3d", 1, (-5, 0, -8), (5, 8, 8), (0, 4, 0))
    made.write_tree("a/b/c", {"isle.pew": pew.write(island), "all.tml": made.library(house)})
    bpy.ops.import_scene.pew(filepath="a/b/c/isle.pew")
    bpy.ops.export_scene.terrain_builder(filepath="out.asc")
    houses = [line for line in Path("out.txt").read_text().split() if "house" in line]
    assert [float(line.split(";")[7]) for line in houses] == pytest.approx([1] * 5, abs=1e-3)
    assert "estimated" not in said()


def test_avebury_has_its_whole_picture_and_true_sizes_and_exports_as_it_was(corpus):
    source = corpus / "arma/avebury/world/avebury.wrp"
    bpy.ops.import_scene.wrp(filepath=str(source), objects="POINTS")
    assert "36 of 36 satellite tiles" in part().findings
    assert "true sizes for 34 stand-ins" in part().findings
    # Tiles begin every 384 pixels, and reach 64 beyond that on each side.
    tile = png.read((source.parent.parent / "data/layers/S_001_002_lco.png").read_bytes(), 512)
    shown = pixels_of(shown_image())[768:1152, 384:768, :3].astype(int)
    assert np.abs(shown - tile[64:448, 64:448, :3]).mean() < 2
    exported("out.wrp")
    assert Path("out.wrp").read_bytes() == source.read_bytes()


def test_a_texture_that_is_not_where_its_model_says_is_sought_beside_the_model():
    texture = png.write(np.full((4, 4, 3), 90, np.uint8))
    files = {"hut.p3d": made.hut("far\\away\\wall_co.tga"), "Wall_CO.png": texture}
    made.write_tree("drive/huts", files)
    bpy.ops.mesh.pew_add(size=16)
    bpy.ops.object.pew_add_template(path="huts\\hut.p3d")
    bpy.ops.object.pew_look_again(data_path="drive")
    nodes = shape("hut").materials[0].node_tree.nodes
    assert [node.image.name for node in nodes if node.type == "TEX_IMAGE"] == ["Wall_CO.png"]

from functools import partial
from pathlib import Path

import bpy
import mapmaker
import numpy as np
import pytest
from stagehand import by_role, editing, export, load, reopen, select
from support import archive, small_terrain

from wartable.formats import w3e
from wartable.formats.w3e import geometry
from wartable.formats.w3e.brushes import cliffs, relief, surface
from wartable.formats.w3e.brushes.patch import FIELDS, Tip
from wartable.formats.w3e.maps import open_map, pathing
from wartable.formats.w3e.maps.objects import records
from wartable.scene.blender import attributes
from wartable.scene.w3e.brushes.aiming import Ground
from wartable.scene.w3e.brushes.pathing_view import PathingView
from wartable.scene.w3e.brushes.stroke import Stroke
from wartable.scene.w3e.ground.pathing import Pathing
from wartable.scene.w3e.water import water_of
from wartable.ui.w3e.brushes.settings import terrain_in

FLAT = w3e.blank("L", 32, 32)
KINDS = ("texture", "fill", "height", "cliff", "ramp", "water", "blight", "boundary", "pathing")


def terrain(source=FLAT):
    return load(w3e.write(source), "a.w3e")


def brush(kind, *places, **options):
    """Through some places, each a column and a row."""
    points = [{"name": "", "location": (x - 16, y - 16, 0)} for x, y in places]
    assert getattr(bpy.ops.mesh, f"w3e_brush_{kind}")(stroke=points, **options) == {"FINISHED"}


def exported():
    return w3e.read(export("w3e"))


def where(points):
    """As (column, row)."""
    return sorted(map(tuple, np.argwhere(points)[:, ::-1].tolist()))


def scribble(count, seed, **options):
    random = np.random.default_rng(seed)
    choices = {
        "texture": {"texture": ["Lgrs", "Lrok"]},
        "fill": {"texture": ["Ldro"]},
        "height": {"mode": ["RAISE", "LOWER", "PLATEAU", "SMOOTH", "NOISE"]},
        "cliff": {"direction": ["UP", "UP", "DOWN", "LEVEL"]},
        "water": {"depth": ["SHALLOW", "DEEP"]},
    }
    for kind in random.choice([*KINDS, "cliff", "cliff", "ramp", "ramp"], count):
        own = {name: str(random.choice(items)) for name, items in choices.get(kind, {}).items()}
        start = random.uniform(-1, 33, 2)
        places = (start, start + random.uniform(-4, 4, 2))
        own |= {"radius": random.uniform(0.2, 5), "shape": str(random.choice(["ROUND", "SQUARE"]))}
        brush(kind, *places, invert=bool(random.random() < 0.2), **own, **options)


def picture():
    """All that the meshes of the scene hold."""
    meshes = [obj.data for obj in bpy.context.scene.objects if obj.type == "MESH"]
    return {
        (mesh.name.split(".")[0], item.name): attributes.read(
            mesh, item.name, item.data_type, item.domain
        )
        for mesh in meshes
        for item in mesh.attributes
        if not item.name.startswith(".") and "painted" not in item.name
    }


def assert_same_picture(first, second):
    assert first.keys() == second.keys()
    for key, values in first.items():
        assert np.allclose(values, second[key], atol=1e-3), key


def test_a_dab_paints_what_its_shape_covers_and_nothing_else():
    terrain()
    brush("texture", (5, 6), radius=1, texture="Lgrs", vary=False)
    brush("blight", (20, 20), radius=1, shape="SQUARE")
    brush("boundary", (10.5, 25.5), radius=0.2)
    expected = w3e.blank("L", 32, 32)
    expected.texture[[5, 6, 6, 6, 7], [5, 4, 5, 6, 5]] = expected.grounds.index("Lgrs")
    expected.blight[19:22, 19:22] = expected.boundary[25, 10] = True
    assert export("w3e") == w3e.write(expected)
    for kind, place in (("texture", (5, 6)), ("blight", (20, 20)), ("boundary", (10.5, 25.5))):
        brush(kind, place, radius=3, invert=True, **{"vary": False} if kind == "texture" else {})
    assert export("w3e") == w3e.write(FLAT)


def test_a_fast_drag_leaves_no_gap_and_varies_the_texture():
    terrain().active_material_index = 3
    brush("texture", (2, 4), (30, 4), radius=0.5)
    result = exported()
    assert where(result.texture == 3) == [(column, 4) for column in range(2, 31)]
    assert len(set(result.variation[4].tolist())) > 2
    assert not result.variation[5:].any()


def test_a_brush_follows_a_moved_turned_terrain_of_another_scale():
    root = load(w3e.write(FLAT), "a.w3e", scale=1 / 64)
    root.location, root.rotation_euler.z = (100, 0, 0), np.pi / 2
    bpy.ops.mesh.w3e_brush_blight(location=(100, 10, 0), radius=0.3)
    assert where(exported().blight) == [(21, 16)]


def test_fill_stops_at_other_textures_and_at_cliffs():
    source = w3e.blank("L", 32, 32)
    source.texture[:, 10] = source.texture[5, :8] = 1
    source.layer[20:, :] = 3
    terrain(source)
    brush("fill", (2, 2), texture=source.grounds[4])
    expected = np.zeros(source.shape, bool)
    expected[:20, :10] = source.texture[:20, :10] == 0
    assert np.array_equal(exported().texture == 4, expected)


def test_the_modes_of_the_height_brush():
    terrain()
    brush("height", (8, 8), radius=3, strength=1)
    brush("height", (24, 8), radius=3, strength=1, invert=True)
    z = w3e.surface(exported())
    assert (z[8, 8], z[8, 24], z[8, 12]) == (32, -32, 0)
    assert 0 < z[8, 11] < z[8, 10] < z[8, 9] < 32
    brush("height", (8, 8), (8, 20), mode="PLATEAU", radius=3)
    assert w3e.surface(exported())[8:21, 8].tolist() == [32] * 13
    brush("height", (24, 24), mode="NOISE", radius=4, strength=1)
    rough = np.abs(np.diff(w3e.surface(exported())[20:29, 20:29])).sum()
    brush("height", (24, 24), mode="SMOOTH", radius=4, strength=1)
    assert np.abs(np.diff(w3e.surface(exported())[20:29, 20:29])).sum() < rough * 0.7 > 100


def test_heights_stop_at_the_games_limit():
    terrain()
    brush("height", *[(8, 8)] * 70, strength=1)
    brush("height", *[(20, 20)] * 70, mode="LOWER", strength=1)
    assert (exported().height.max(), exported().height.min()) == (0x3FFF, 0)


def test_a_cliff_stroke_keeps_to_one_layer_and_terraces_what_gets_too_tall():
    terrain()
    brush("cliff", (10, 16), (20, 16), (10, 16), radius=1, shape="SQUARE", cliff_type=1)
    result = exported()
    assert where(result.layer == 3) == [(x, y) for x in range(9, 22) for y in (15, 16, 17)]
    assert result.cliff_texture[[13, 14, 15], 12].tolist() == [15, 1, 1]
    assert (w3e.surface(result)[16, 12], result.height[16, 12]) == (128, 8192)
    for _ in range(3):
        brush("cliff", (15, 16), radius=1, shape="SQUARE")
    assert exported().layer[16:21, 15].tolist() == [6, 6, 4, 2, 2]
    brush("cliff", (15, 25), (15, 16), direction="LEVEL", radius=12, shape="SQUARE")
    assert (exported().layer == 2).all()


@pytest.mark.parametrize("turns", range(4))
def test_a_ramp_is_laid_on_a_straight_cliff_and_goes_with_it(turns, said):
    source = w3e.blank("L", 32, 32)
    source.layer[17:] = 3
    expected = np.zeros(source.shape, bool)
    expected[15:18, 15:18] = True
    source.layer = np.rot90(source.layer, turns).copy()
    terrain(source)
    brush("ramp", (16, 16), radius=1)
    result = exported()
    assert np.array_equal(result.ramp, expected)
    assert (w3e.surface(result)[16, 16], result.height[16, 16]) == (64, 8192)
    brush("ramp", (16, 16), radius=1, invert=True)
    assert export("w3e") == w3e.write(source)
    brush("ramp", (16, 16), radius=1)
    brush("cliff", (16, 16), radius=0.3)
    assert not exported().ramp.any()
    brush("ramp", (4, 4))
    assert "No new ramp fits here" in said()


def test_a_lake_has_one_level_a_shore_and_the_depth_that_was_chosen():
    terrain()
    brush("water", (8, 8), (14, 8))
    brush("water", (14, 8), (24, 8), depth="DEEP")
    result = exported()
    level, z = geometry.water_surface(result), w3e.surface(result)
    drawn = geometry.points_of(geometry.tiles_with_any(result.water))
    assert np.ptp(level[drawn]) == 0
    assert (z < level)[result.water].all()
    assert (z > level)[drawn & ~result.water].all()
    assert pathing.classes(result)[32, [32, 88]].tolist() == [0x08, 0x0A]  # wading, and too deep
    assert (
        len(water_of(bpy.context.object)[0].data.polygons)
        == geometry.tiles_with_any(result.water).sum()
    )
    brush("water", (16, 8), radius=15, invert=True)
    assert (exported().water.any(), water_of(bpy.context.object)) == (False, [])


@pytest.mark.parametrize("seed", range(4))
def test_no_strokes_break_a_rule_or_leave_anything_for_refresh(seed, said):
    terrain(small_terrain())
    scribble(40, seed)
    before, data = picture(), export("w3e")
    assert w3e.check(w3e.read(data)) == []
    bpy.ops.mesh.w3e_refresh()
    assert_same_picture(picture(), before)
    assert export("w3e") == data
    assert "out of date" not in said()


@pytest.mark.parametrize(("mirror", "axes"), [("X", 1), ("Y", 0), ("TURN", (0, 1))])
def test_mirrored_strokes_keep_a_map_symmetric(mirror, axes):
    terrain()
    scribble(40, 7, mirror=mirror)
    result = exported()
    assert len(np.unique(result.layer)) > 2
    for name in ("layer", "texture", "ramp", "water", "blight", "height"):
        values = getattr(result, name).astype(int)
        assert np.abs(values - np.flip(values, axes)).max() <= (name == "height"), name
    assert np.array_equal(result.boundary[:-1, :-1], np.flip(result.boundary[:-1, :-1], axes))


def test_the_mirror_is_in_the_middle_of_the_playable_area():
    bpy.ops.mesh.w3e_add(width=32, height=32)  # with margins of 4 in the south and 8 in the north
    brush("blight", (10, 5), radius=0.3, mirror="TURN")
    assert where(exported().blight) == [(10, 5), (22, 23)]


@pytest.mark.parametrize(
    "tool",
    [
        surface.Texture(2),
        relief.Height("RAISE"),
        relief.Water(100),
        relief.Water(100, drain=True),
        cliffs.Cliff(1),
        Pathing((pathing.NO_WALK,)),
    ],
    ids=repr,
)
def test_a_cancelled_stroke_leaves_everything_as_it_was(tool):
    root = terrain(small_terrain())
    before = picture()
    stroke = Stroke(root, tool, Tip(3), is_watched=True)
    for step in range(5, 25):
        stroke.dab((step, step))
    assert stroke.has_changed
    stroke.cancel()
    assert_same_picture(picture(), before)
    assert export("w3e") == w3e.write(small_terrain())


def test_water_shows_while_it_is_being_painted():
    root = terrain()
    stroke = Stroke(root, relief.Water(100), Tip(2), is_watched=True)
    stroke.dab((8, 8))
    stroke.dab((20, 20))
    water, ground = (attributes.positions(obj.data)[:, 2] for obj in (water_of(root)[0], root))
    assert np.array_equal(
        water > ground, attributes.read(root.data, "w3e_water", "BOOLEAN", "POINT")
    )
    assert (water > ground).sum() == 26


def test_a_stroke_takes_in_what_blenders_own_tools_did():
    root = terrain(small_terrain())
    root.data.polygons[0].material_index = 2
    water_of(root)[0].location.z += 0.25
    root.shape_key_add()
    with editing(root, range(33 * 33)):
        bpy.ops.mesh.quads_convert_to_tris()
        bpy.ops.mesh.sort_elements(type="REVERSE", elements={"VERT", "FACE"})
    expected = exported()
    brush("height", (28, 4), radius=0.3, strength=1)
    brush("texture", (28, 4), radius=0.3, texture="Lgrs", vary=False)
    expected.height[4, 28] += 128
    expected.texture[4, 28] = expected.grounds.index("Lgrs")
    reopen()
    for name in ("height", *FIELDS):
        assert np.array_equal(getattr(exported(), name), getattr(expected, name)), name


def test_a_stroke_is_one_undo_step():
    terrain()
    bpy.ops.ed.undo_push()
    points = [{"name": "", "location": (x, 0, 0)} for x in (-9, 9)]
    bpy.ops.mesh.w3e_brush_water("EXEC_DEFAULT", True, stroke=points)
    painted = export("w3e")
    bpy.ops.ed.undo()
    assert export("w3e") == w3e.write(FLAT) != painted
    bpy.ops.ed.redo()
    assert export("w3e") == painted


def test_a_ray_meets_the_first_ground_in_its_way():
    ground = Ground(terrain(small_terrain()))
    assert ground.hit((0, 0, 9), (0, 0, -1)) == pytest.approx((16, 16))
    assert ground.hit((7, -16, 0.5), (0, 1, 0)) == pytest.approx((23, 19.5), abs=0.01)
    assert ground.hit((0, 0, 9), (0, 0, 1)) is ground.hit((40, 0, 9), (0, 0, -1)) is None


def test_refusals_say_what_to_do():
    root = terrain()
    with pytest.raises(RuntimeError, match=r'has no "Zzzz", only Ldrt'):
        brush("texture", (1, 1), texture="Zzzz")
    with pytest.raises(RuntimeError, match="2 cliff types"):
        brush("cliff", (1, 1), cliff_type=5)
    with editing(root), pytest.raises(RuntimeError, match="Object Mode"):
        brush("blight", (1, 1))
    select(root)
    assert export("w3e") == w3e.write(FLAT)


def test_painted_pathing_is_saved_into_the_map_and_outlasts_a_resize():
    root = load(archive(mapmaker.files()), "a.w3x")

    def cells():
        bpy.ops.export_scene.w3e(filepath=root.wartable_w3e.last_file)
        return pathing.read(open_map(Path("a.w3x")).read("war3map.wpm"))

    expected, (west, south, _) = cells(), root.data.vertices[0].co
    assert expected[80:84, 40:44].tolist() == [[0x40] * 4] * 4
    paint = partial(bpy.ops.mesh.w3e_brush_pathing, shape="SQUARE")
    paint(location=(west + 10.5, south + 20.5, 0), radius=0.5, blocks={"WALK", "FLY"})
    paint(location=(west + 10.125, south + 20.875, 0), radius=0.125, blocks={"FLY"}, invert=True)
    expected[80:84, 40:44], expected[83, 40] = 0x46, 0x42
    assert np.array_equal(shown_pathing(root), expected)
    bpy.ops.mesh.w3e_resize(left=32)
    assert np.array_equal(cells()[70:90, 128 + 30 : 128 + 50], expected[70:90, 30:50])


def shown_pathing(root):
    shown = np.zeros((256, 4 * (root.wartable_w3e.columns - 1)), np.uint8)
    for window, chunk in PathingView().changes(root):
        shown[4 * window.south :, 4 * window.west :][: len(chunk), : chunk.shape[1]] = chunk
    return shown


@pytest.mark.parametrize("invert", [False, True])
def test_pathing_that_is_erased_after_saving_gives_the_map_its_own_back(invert):
    load(archive(mapmaker.files()), "a.w3x")

    def cells():
        bpy.ops.export_scene.w3e(filepath=bpy.context.object.wartable_w3e.last_file)
        return mapmaker.cells(Path("a.w3x"))

    original = cells()
    bpy.ops.mesh.w3e_brush_pathing(location=(0, 0, 0), radius=2, invert=invert)  # over a rock
    assert cells()[128, [128, 132]].tolist() == ([0xC0, 0x40] if invert else [0xCA, 0x4A])
    bpy.ops.mesh.w3e_resize(left=32)
    cells()
    reopen()
    bpy.ops.mesh.w3e_brush_pathing(location=(0, 0, 0), radius=3, erase=True)
    for found in (shown_pathing(bpy.context.object), cells()):
        assert np.array_equal(found[:, 128 + 32 :], original[:, 32:])


def test_painted_pathing_does_not_go_unmentioned_into_a_bare_terrain(said):
    terrain()
    brush("pathing", (4, 4))
    assert export("w3e") == w3e.write(FLAT)
    assert "holds no pathing" in said()


@pytest.mark.parametrize("form", ["EMPTIES", "POINTS"])
def test_objects_follow_each_dab_and_come_back_when_it_is_cancelled(form):
    original = archive(mapmaker.files())
    root = load(original, "a.w3x", objects=form)

    def heights():
        if form == "POINTS":
            return attributes.positions(by_role("wartable_w3e", "POINTS")[0].data)[:, 2]
        return np.array([obj.location.z for obj in by_role("wartable_w3e", "OBJECT")])

    before = heights()
    stroke = Stroke(root, relief.Height("RAISE", 0.7), Tip(60), is_watched=True)
    for _ in range(20):
        stroke.dab((32, 32))
    assert np.median(heights() - before) > 1
    stroke.cancel()
    assert heights() == pytest.approx(before, abs=1e-5)
    bpy.ops.export_scene.w3e(filepath=root.wartable_w3e.last_file)
    assert Path("a.w3x").read_bytes() == original


def test_no_mirror_image_of_a_tree_is_planted_off_the_terrain():
    lopsided = w3e.blank("L", 32, 32)
    lopsided.edge[:, :8] = True
    terrain(lopsided)
    brush("doodads", (2, 5), (10, 5), radius=0.5, mirror="X")
    columns = {round(tree.location.x) + 16 for tree in by_role("wartable_w3e", "OBJECT")}
    assert columns == {*range(2, 11), 30, 31, 32}


def test_a_wood_is_planted_clear_of_cliffs_water_and_itself_and_is_felled_again():
    root = load(archive(mapmaker.files()), "a.w3x", doodads=False)
    before = records.read_doodads(open_map(Path("a.w3x")).read("war3map.doo"))
    west, south, _ = root.data.vertices[0].co
    dab = {"location": (west + 20, south + 40, 0), "shape": "SQUARE"}
    bpy.ops.mesh.w3e_brush_water(radius=1, **dab)
    for _ in range(2):
        bpy.ops.mesh.w3e_brush_doodads(radius=3, **dab)
    trees = by_role("wartable_w3e", "OBJECT")
    assert len({tree.location[:2] for tree in trees}) == len(trees) == 7 * 7 - 3 * 3
    bpy.ops.mesh.w3e_brush_doodads(radius=2, invert=True, **dab)
    bpy.ops.export_scene.w3e(filepath=root.wartable_w3e.last_file)
    added = records.read_doodads(open_map(Path("a.w3x")).read("war3map.doo")).positions[
        len(before) :
    ]
    assert len(added) == 7 * 7 - 5 * 5
    assert not (added[:, :2] % 128).any()


def test_a_second_lake_refills_the_waters_own_mesh_unless_that_is_shared():
    root = terrain()
    brush("water", (10, 10))
    (surface,) = water_of(root)
    mesh, faces = surface.data, len(surface.data.polygons)
    brush("water", (22, 22))
    assert (surface.data, len(mesh.polygons)) == (mesh, 2 * faces)
    bystander = bpy.data.objects.new("Bystander", mesh)
    brush("water", (10, 22))
    assert (len(bystander.data.polygons), len(surface.data.polygons)) == (2 * faces, 3 * faces)


def test_with_nothing_active_the_mouse_paints_the_visible_terrain():
    hidden, shown = terrain(), terrain()
    hidden.hide_set(True)
    select()
    assert terrain_in(bpy.context) == shown
    shown.hide_set(True)
    assert terrain_in(bpy.context) is None

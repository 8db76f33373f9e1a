"""A map's doodads, units and starts in the scene."""

import math
import shutil
from pathlib import Path

import bpy
import mapmaker
import numpy as np
import pytest
from mapmaker import changed
from stagehand import by_role, duplicate, editing, load, reopen, select
from support import archive

from wartable.formats import w3e
from wartable.formats.w3e.maps import open_map
from wartable.formats.w3e.maps.objects import records
from wartable.scene.blender import attributes, nodes
from wartable.scene.w3e.objects.following import follow_ground

TREE, FAR_TREE, ROCK, HIGH_ROCK, GATE, START, MINE, OGRE, ITEM = range(9)
ORIGINAL, PATH = archive(mapmaker.files()), Path("a.w3x")


@pytest.fixture
def root():
    return load(ORIGINAL, "a.w3x")


def empty(slot):
    return next(obj for obj in by_role("wartable_w3e", "OBJECT") if obj.wartable_w3e.slot == slot)


def save(path=PATH, **options):
    bpy.ops.export_scene.w3e(filepath=str(Path(path).absolute()), **options)
    return records.read_doodads(open_map(Path(path)).read("war3map.doo"))


def raise_all(root, tiles):
    positions = attributes.positions(root.data)
    attributes.set_positions(root.data, positions + np.float32((0, 0, tiles)))


def test_each_record_is_an_empty_that_instances_its_type(root):
    assert len(by_role("wartable_w3e", "OBJECT")) == 9
    assert tuple(empty(HIGH_ROCK).location) == (-4, 4, 300 / 128)
    assert empty(OGRE).rotation_euler.z == pytest.approx(math.pi / 2)
    assert empty(TREE).instance_collection == empty(FAR_TREE).instance_collection
    assert empty(TREE).instance_collection.objects[0].data.polygons
    assert (empty(MINE).name, empty(START).name) == ("Gold Mine 6", "Start Location (Player 1) 5")


@pytest.mark.parametrize("options", [{"objects": "POINTS"}, {"scale": 0.0137}, {"doodads": False}])
def test_no_form_or_scale_changes_an_unedited_map(options):
    load(ORIGINAL, "a.w3x", **options)
    reopen()
    save()
    assert PATH.read_bytes() == ORIGINAL


def test_blenders_own_tools_are_saved_and_editor_ids_hold_over_saves(root):
    copy = duplicate(empty(FAR_TREE))
    copy.location.x = 5
    empty(ROCK).location.y, empty(ROCK).rotation_euler.z, empty(ROCK).scale = 2, 1, (1, 2, 3)
    bpy.data.objects.remove(empty(TREE))
    found = save()
    assert found.details["id"].tolist() == [7, 5, 9, 12, 13]
    assert found.positions[[1, 4]].tolist() == [[0, 256, 0], [640, 0, 0]]
    assert [found.heads["angle"][1], *found.heads["scale"][1]] == pytest.approx([1, 1, 2, 3])
    name = copy.name
    reopen()
    bpy.data.objects[name].location.x = 6
    found = save()
    assert (found.details["id"].tolist(), found.positions[4, 0]) == ([7, 5, 9, 12, 13], 768)


def test_objects_follow_ground_that_was_edited_by_hand_unless_fixed_or_lifted(root, said):
    empty(TREE).location.x += 2
    empty(ROCK).location.z += 0.5
    raise_all(root, 1)
    for _ in range(2):
        found = save()
        assert found.positions[:, 2].tolist() == [128, 128, 192, 300, 128]
        assert found.details["flags"].tolist() == [2, 2, 6, 6, 0]
    units = records.read_units(open_map(PATH).read("war3mapUnits.doo"))
    assert (units.positions[:, 2] == 128).all()
    assert "off the ground" not in said()


def test_with_move_doodads_off_what_a_brush_lifted_stays_until_it_is_on_again(root, said):
    bpy.ops.mesh.w3e_brush_cliff(location=(8, 8, 0))
    for _ in range(2):
        assert save(move_doodads=False).positions[TREE, 2] == 0
        assert "keeps the height of 1 doodad (LTlt at 1024, 1024)" in said()
    found = save()
    assert (found.positions[TREE, 2], found.details["flags"][TREE]) == (128, 2)


def test_edits_that_the_editor_saved_over_can_be_repeated_beside_its_own(root, said):
    root.data.vertices[0].co.z = 1
    duplicate(empty(TREE)).location.x = 5
    empty(ROCK).location.y, empty(MINE).location.x = 2, 0
    bpy.data.objects.remove(empty(FAR_TREE))
    save()
    theirs, doodads = mapmaker.terrain(), mapmaker.files()["war3map.doo"]
    theirs.height[1, 1] += 4
    planted = mapmaker.doodad(b"LTlt", -700, -700, number=13)
    doodads = doodads[:12] + (6).to_bytes(4, "little") + doodads[16:-24] + planted + doodads[-24:]
    mapmaker.write(PATH, w3e=w3e.write(theirs), doo=doodads)
    assert len(save()) == 6
    assert "has moved or deleted 2 doodads (LRrk at 0, 256; ...)" in said()
    empty(ROCK).rotation_euler.z = 1
    for _ in range(2):
        found = save(repeat=True)
        assert found.details["id"].tolist() == [3, 5, 9, 12, 13, 14]
        assert found.positions[[1, 4, 5], :2].tolist() == [[0, 256], [-700, -700], [640, 1024]]
    assert open_map(PATH).terrain().height.diagonal()[:2].tolist() == [8704, 8196]
    assert b"'ngol', 0.0, 1024.0" in open_map(PATH).read("war3map.j")


def test_a_doodad_that_a_move_left_in_the_air_is_saved_so_until_it_is_put_back(said):
    terrain = mapmaker.terrain()
    terrain.layer[:, :20] = 1
    load(archive(mapmaker.files() | {"war3map.w3e": w3e.write(terrain)}), "a.w3x")
    empty(TREE).location.x = -20
    assert save().positions[0].tolist() == [-2560, 1024, 0]
    assert "1 doodad (LTlt at -2560, 1024) off the ground" in said()
    bpy.ops.object.w3e_drop()
    found = save()
    assert (found.positions[0, 2], found.details["flags"][0]) == (-128, 2)


@pytest.mark.parametrize("form", ["EMPTIES", "POINTS"])
def test_objects_rise_at_once_with_the_sidebars_tools_and_with_a_rectangle(form):
    root = load(ORIGINAL, "a.w3x", objects=form)

    def heights():
        if form == "EMPTIES":
            return [empty(slot).location.z * 128 for slot in range(4)]
        return (
            attributes.positions(by_role("wartable_w3e", "POINTS")[0].data)[:4, 2] * 128
        ).tolist()

    with editing(root, [65 * 32 + 32, 65 * 36 + 28]):
        bpy.ops.mesh.w3e_shift_layer(steps=1)
    assert heights() == [0, 0, 128, 300]
    for rise, expected in ((40, 40), (-40, 0)):
        follow_ground(root, np.full((2, 2), rise), 39, 40)
        assert heights() == [expected, 0, 128, 300]
    raise_all(root, 1)
    found = save()
    assert found.positions[:4, 2].tolist() == [128, 128, 256, 300]
    assert found.details["flags"].tolist() == [2, 2, 2, 6, 0]


def test_a_unit_moves_in_the_script_and_may_not_be_copied_or_tilted(root):
    empty(MINE).location.x = 0
    save()
    assert b"CreateUnit(p, 'ngol', 0.0, 1024.0, 270.000)" in open_map(PATH).read("war3map.j")
    assert changed(PATH) == {"war3map.j", "war3mapUnits.doo", "war3map.mmp"}
    empty(ROCK).rotation_euler.x = 0.3
    with pytest.raises(RuntimeError, match=r"LRrk at 0, 0\) cannot be saved tilted"):
        save()
    empty(ROCK).rotation_euler.x = 0
    duplicate(empty(OGRE))
    with pytest.raises(RuntimeError, match="added or copied 1 unit"):
        save()


def test_a_new_terrain_takes_doodads_from_the_list_into_another_map(said):
    bpy.ops.mesh.w3e_add()
    with pytest.raises(RuntimeError, match="is a unit or an item"):
        bpy.ops.object.w3e_add_type(type_id="hfoo")
    bpy.ops.object.w3e_add_type(type_id="Fall Tree (FTtw)")
    bpy.context.scene.cursor.location = (3, 4, 9)
    bpy.ops.object.w3e_place()
    bpy.ops.export_scene.w3e(filepath=str(Path("alone.w3e").absolute()))
    assert "holds no doodads" in said()
    mapmaker.write(PATH)
    for _ in range(2):
        found = save()
    expected = mapmaker.doodad(b"FTtw", 384, 512, number=13, life=100)
    assert (len(found), expected in records.write(found)) == (6, True)


def test_edits_go_into_a_copy_of_the_map_too_and_never_touch_a_strangers_doodads(root):
    empty(TREE).location.x = 9
    assert save(shutil.copyfile(PATH, "copy.w3x")).positions[:, 0].tolist()[:2] == [1152, 3200]
    stranger = mapmaker.doodad(b"LTlt", -700, -700, number=7)
    mapmaker.write(Path("other.w3x"), doo=mapmaker.listing([stranger], tail=bytes(8)))
    save("other.w3x")
    bpy.data.objects.remove(empty(FAR_TREE))
    assert save("other.w3x").positions[:, 0].tolist() == [-700, 1152]


def test_what_geometry_nodes_scatter_is_saved_once(root, said):
    graph = nodes.new_group("Wood", "Geometry", tag="wood")
    graph.inputs(Geometry="Geometry")
    line = graph.add("GeometryNodeMeshLine", named={"Count": 3, "Offset": (1, 0, 0)})
    tree = graph.add("GeometryNodeCollectionInfo", empty(TREE).instance_collection)
    wood = graph.add("GeometryNodeInstanceOnPoints", line, named={"Instance": tree})
    graph.outputs(Geometry=("Geometry", wood))
    bpy.ops.mesh.primitive_plane_add(location=(-10, -10, 0))
    holder = bpy.context.object
    holder.modifiers.new("Wood", "NODES").node_group = graph.tree
    select(root)
    for y in (-10, -10, -11):
        holder.location.y = y
        found = save()
        expected = [[x, 128 * y, 0] for x in (-1280, -1152, -1024)]
        assert found.positions[5:] == pytest.approx(np.array(expected), abs=0.01)
        assert found.details["id"][5:].tolist() == [13, 14, 15]
        assert found.heads["scale"][5:] == pytest.approx(1)
    assert "IDs" not in said()


def test_with_the_games_tables_a_real_maps_rock_takes_its_footprint_along(corpus, said):
    shutil.copyfile(corpus / "warcraft/w3champions/EchoIsles_v2_ATR.w3x", PATH)
    tables = str(corpus / "warcraft/tables")
    bpy.ops.import_scene.w3e(filepath=str(PATH.absolute()), texture_path=tables, objects="POINTS")
    original, before = PATH.read_bytes(), mapmaker.cells(PATH)
    save()
    assert PATH.read_bytes() == original
    bpy.ops.object.w3e_add_type(type_id="LRrk")
    bpy.context.scene.cursor.location = (-40, 35, 0)  # a start location, so open ground
    bpy.ops.object.w3e_place()
    save()
    assert (mapmaker.cells(PATH)[before != mapmaker.cells(PATH)] == 0xCA).sum() == 16
    assert "footprint" not in said()


def test_a_terrain_without_its_objects_leaves_the_maps_own_alone(root, said):
    empty(ROCK).rotation_euler.x = 0.3  # no reason to refuse a file that holds no objects
    bpy.ops.export_scene.w3e(filepath=str(Path("alone.w3e").absolute()))
    raise_all(duplicate(root), 1)
    assert save().positions[:, 2].tolist() == [128, 128, 128, 300, 128]
    assert "none of its objects here" in said()

from math import radians

import bpy
import numpy as np
import pytest
from mathutils import Euler
from modelling import add, add_empty, assert_moves_as_in_blender, exported, key, volume
from stagehand import editing, export, inventory, load, select
from support import EXAMPLES, TRIANGLE, assert_same_pie

from wartable.scene.blender import nodes


def test_a_cube_with_child_empties():
    cube = add(location=(1, 0, 0))
    for name, height in (("Gun 10", 1), ("Gun 2", 0.5)):
        add_empty(cube, (0, 0, height), name)
    before = inventory()
    model = exported()
    (level,) = model.levels
    assert (model.version, model.page_of(level), level.normals) == (4, "page-904-new.png", None)
    assert (level.points.min(axis=0).tolist(), len(level.triangles)) == ([0, -128, -128], 12)
    assert volume(level) == pytest.approx(256**3)
    assert level.connectors.tolist() == [[128, 0, 64], [128, 0, 128]]
    assert inventory() == before


def test_a_mirrored_smooth_mesh_with_a_modifier_keeps_its_faces_outwards():
    ball = add()
    ball.modifiers.new("Round", "SUBSURF").levels = 1
    ball.data.shade_smooth()
    ball.scale = (-1, 2, 1)
    (level,) = exported().levels
    assert (len(level.triangles), np.sign(volume(level))) == (48, 1)
    assert ((level.normals * level.points[level.triangles]).sum(axis=2) > 0).all()
    assert np.linalg.norm(level.normals, axis=2) == pytest.approx(1, abs=1e-5)


def test_applying_a_transform_changes_nothing():
    cone = add("cone", location=(1, 2, 3), rotation=(0.3, 0.2, 0.1), end_fill_type="TRIFAN")
    cone.scale = (1, 2, 0.5)
    add_empty(cone, (0, 0, 1))
    (before,) = exported().levels
    bpy.ops.object.transform_apply()
    (after,) = exported().levels
    assert after.points == pytest.approx(before.points, abs=2e-4)
    assert np.array_equal(after.triangles, before.triangles)
    assert np.array_equal(after.connectors, before.connectors)


@pytest.mark.parametrize("modifier", [False, True])
def test_edits_in_progress_are_exported_and_edit_mode_stays(modifier):
    cube = add()
    if modifier:
        cube.modifiers.new("Twice", "ARRAY").show_in_editmode = False
    with editing(cube, stay=True) as mesh:
        mesh.verts[0].co.z = -3
    before = inventory()
    (level,) = exported().levels
    assert (level.points[:, 1].min(), len(level.triangles)) == (-384, 24 if modifier else 12)
    assert level.uvs.any()
    assert (cube.mode, inventory()) == ("EDIT", before)


def test_keys_on_a_mirrored_and_stretched_mesh():
    cube = add(location=(1, 0, 0))
    cube.scale = (-1, 2, 1)
    key(cube, "rotation_euler", (0.1, 0, 0), (0.5, 0.7, 1))
    level = assert_moves_as_in_blender(cube)
    assert (level.animation.scales > 0).all()


def test_a_parent_a_constraint_and_a_driver():
    pivot = add_empty()
    key(pivot, "rotation_euler", (0, 0, 0), (0, 0, 1))
    child, follower, driven = add(location=(2, 0, 0)), add(), add()
    child.parent = pivot
    follower.constraints.new("COPY_ROTATION").target = pivot
    driven.driver_add("location", 2).driver.expression = "frame / 10"
    for obj in (child, follower, driven):
        assert_moves_as_in_blender(obj)


@pytest.mark.parametrize("binding", ["BONE", "weights"])
def test_a_bone(binding):
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    key(rig.pose.bones[0], "rotation_quaternion", (1, 0, 0, 0), Euler((1, 0, 0.5)).to_quaternion())
    cube = add(location=(0, 0, 2))
    if binding == "BONE":
        cube.parent, cube.parent_type, cube.parent_bone = rig, "BONE", "Bone"
    else:
        cube.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
        cube.modifiers.new("Skin", "ARMATURE").object = rig
    assert_moves_as_in_blender(cube)


def test_deformation_gets_a_warning_and_the_frame_is_restored(said):
    cube = add()
    cube.shape_key_add()
    bulge = cube.shape_key_add()
    bulge.data[0].co.z = -5
    key(bulge, "value", 0, 1)
    bpy.context.scene.frame_set(3)
    assert exported().levels[0].animation is None
    assert '"Cube" deforms' in said()
    assert bpy.context.scene.frame_current == 3


def test_a_full_turn_steps_so_that_the_game_does_not_spin_it_back(said):
    key(add(), "rotation_euler", (0, 0, 0), (0, 0, radians(288)))
    assert exported().settings.interpolate is False
    assert "180 degrees" in said()


def test_levels_with_different_pages_need_version_4(said):
    select(add(), add(page="other"))
    model = exported()
    assert [model.page_of(level) for level in model.levels] == ["page-904-new.png", "other.png"]
    exported(version="3")
    assert "other.png" in said()


def test_broken_rules_name_the_object_and_the_mend(said):
    ball = add("uv_sphere", segments=100, ring_count=50)
    with pytest.raises(RuntimeError, match=r'Level 1 \("Sphere"\) has 9,800 triangles.*Decimate'):
        exported()
    bpy.data.objects.remove(ball)
    cube = add(page="my wood.jpg")
    with pytest.raises(RuntimeError, match=r'"Cube".*"my wood.jpg". Rename'):
        exported()
    cube.data.materials.clear()
    add_empty(cube, (0.1, 0, 0), "Gun")
    assert exported().levels[0].connectors.tolist() == [[13, 0, 0]]
    assert '"Gun" is rounded to (13, 0, 0)' in said()


def test_the_sidebar_makes_a_whole_model(said):
    hull, turret = add("monkey"), add()
    select(hull, turret)
    bpy.ops.object.pie_make_model()
    part = bpy.context.object.wartable_pie
    part.additive = True
    bpy.ops.object.pie_change_list(entries="events")
    part.events[0].file = "run.pie"
    bpy.ops.object.pie_reorder(object=hull.name, step=-1)
    for height in (0.5, 1):
        select(hull)
        bpy.context.scene.cursor.location = (0, 0, height + 0.001)
        bpy.ops.object.pie_add_connector()
    bpy.ops.object.pie_reorder(step=-1)
    bpy.ops.object.pie_make_shadow()
    with editing(turret, vertices=range(4)):
        bpy.ops.mesh.pie_animate_texture(frames=3, rate=90, size=(0.25, 0.5))

    model = exported(version="3")
    first, second = model.levels
    assert (model.settings.flags, model.events) == (0x202, [(1, "run.pie")])
    assert first.connectors.tolist() == [[0, 0, 128], [0, 0, 64]]
    assert 0 < len(first.shadow.triangles) < len(first.triangles) == 968
    assert volume(first.shadow) / volume(first) > 1
    assert second.texture_animation[second.animated_faces].tolist() == [[3, 90, 0.25, 0.5]] * 2
    assert "crashes Warzone 2100 4.3" in said()
    assert exported(version="3", shadows=False).levels[0].shadow is None


def scout():
    bpy.ops.import_scene.pie(filepath=str(EXAMPLES / "scout.pie"))
    return bpy.context.object, bpy.data.objects["scout Level 2"]


def test_an_imported_loop_survives_a_node_modifier_and_carries_its_children():
    _, radar = scout()
    graph = nodes.new_group("Smooth", "Geometry", tag="mine")
    graph.outputs(
        Geometry=(
            "Geometry",
            graph.add("GeometryNodeSetShadeSmooth", *graph.inputs(Geometry="Geometry")),
        )
    )
    radar.modifiers.new("Smooth", "NODES").node_group = graph.tree
    add(page="page-900-scout.png").parent = radar
    _, loop, child = (level.animation for level in exported().levels)
    assert (loop.frame_time, len(loop), child.frame_time, len(child)) == (125, 16, 125, 16)
    assert child.rotations == pytest.approx(loop.rotations, abs=2)


def test_a_level_from_another_model_keeps_its_page():
    root, _ = scout()
    load(TRIANGLE, "other.pie").children[0].parent = root
    select(root)
    model = exported()
    assert model.page_of(model.levels[2]) == "page-901-test.png"


def test_a_swapped_picture_stays_with_its_model():
    root, radar = scout()
    radar.active_material.node_tree.nodes.active.image = bpy.data.images.new("mine.png", 4, 4)
    root.wartable_pie.additive = True
    assert "mine.png" in export("pie")
    scout()
    assert export("pie") == (EXAMPLES / "scout.pie").read_text()


def test_neither_the_playhead_nor_a_rigs_edit_mode_matters():
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    key(rig.pose.bones[0], "location", (0, 0, 0), (2, 0, 0))
    cube = add()
    cube.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
    cube.modifiers.new("Skin", "ARMATURE").object = cube.parent = rig
    add_empty(cube, (0, 0, 1))
    bpy.ops.object.pie_make_model()
    expected = export("pie")
    bpy.context.scene.frame_set(5)
    select(rig)
    bpy.ops.object.mode_set(mode="EDIT")
    assert_same_pie(export("pie"), expected)
    assert "ANIMOBJECT 40 0 5" in expected


def test_a_mesh_that_grows_from_nothing_keeps_its_connector():
    cube = add()
    add_empty(cube, (0, 0, 1))
    key(cube, "scale", (0, 0, 0), (1, 1, 1))
    assert exported().levels[0].connectors.tolist() == [[0, 0, 64]]


def test_the_materials_own_uv_map_is_used_and_a_roughness_map_is_no_page():
    cube = add()
    cube.data.uv_layers.new(name="Atlas").uv.foreach_set("vector", [0.25] * 48)
    tree = cube.active_material.node_tree
    picture, source = tree.nodes["Image Texture"], tree.nodes.new("ShaderNodeUVMap")
    source.uv_map = "Atlas"
    tree.links.new(source.outputs[0], picture.inputs[0])
    assert (exported().levels[0].uvs == (0.25, 0.75)).all()
    tree.links.remove(picture.outputs[0].links[0])
    tree.links.new(picture.outputs[0], tree.nodes["Principled BSDF"].inputs["Roughness"])
    assert exported().settings.textures == []

from math import radians

import bpy
import pytest
from modelling import add, add_empty, exported, key
from stagehand import export, load, select
from support import TRIANGLE

from wartable.scene.blender.versions import fcurves_of


def keyed(obj, heights):
    for frame, obj.location.z in heights.items():
        obj.keyframe_insert("location", frame=frame)
    return obj


@pytest.mark.parametrize(
    ("heights", "count"), [({11: 0, 30: 1}, 20), ({1: 0, 7: 1, 13: 0}, 12), ({1: 0, 300: 1}, 300)]
)
def test_a_loop_spans_its_keys_but_for_one_that_only_closes_it(heights, count):
    keyed(add(), heights)
    animation = exported().levels[0].animation
    assert (len(animation), animation.positions[:, 2].max()) == (count, 128_000)


def test_levels_share_a_loop_and_a_driver_has_the_scenes_range():
    select(keyed(add(), {1: 0, 4: 1}), late := keyed(add(), {6: 0, 9: 1}))
    assert [len(level.animation) for level in exported().levels] == [9, 9]
    bpy.context.scene.frame_end = 20
    late.driver_add("location", 0).driver.expression = "frame / 10"
    assert [len(level.animation) for level in exported().levels] == [20, 20]


@pytest.mark.parametrize("way", [1, -1])
def test_a_half_turn_blends_all_the_way(said, way):
    key(add(), "rotation_euler", (0, 0, 0), (0, 0, way * radians(180)))
    model = exported()
    assert model.levels[0].animation.rotations[-1, 2] == way * 179_999
    assert (model.settings.interpolate, "Warning" in said()) == (None, False)


def test_a_turn_keyed_across_the_seam_of_an_imported_level_warns(said):
    frames = "ANIMOBJECT 250 0 2\n\t0 0 0 0 0 0 170000 1 1 1\n\t1 0 0 0 0 0 -170000 1 1 1\n"
    level = load(TRIANGLE + frames, "a.pie").children[0]
    export("pie")
    assert "180 degrees" not in said()
    fcurves_of(level)[5].keyframe_points[1].co.y = radians(190)
    export("pie")
    assert "180 degrees" in said()


@pytest.mark.parametrize("as_model", [False, True])
def test_an_empty_on_a_bone_is_a_connector(as_model, said):
    bpy.ops.object.armature_add()
    rig, hull = bpy.context.object, add()
    hull.parent = rig
    gun = add_empty(rig)
    gun.parent_type, gun.parent_bone = "BONE", "Bone"
    key(rig.pose.bones[0], "location", (0, 0, 0), (2, 0, 0))
    if as_model:
        bpy.ops.object.pie_make_model()
    bpy.context.scene.frame_set(4)
    assert exported().levels[0].connectors.tolist() == [[0, 0, 128]]
    assert '"Empty" moves' in said()


def test_a_keyed_connector_is_where_its_keys_begin(said):
    key(add_empty(add()), "location", (0, 0, 1), (3, 0, 1))
    bpy.context.scene.frame_set(4)
    assert exported().levels[0].connectors.tolist() == [[0, 0, 128]]
    assert ('"Empty" moves' in said(), bpy.context.scene.frame_current) == (True, 4)


def test_a_new_connector_goes_to_the_level_that_the_game_reads():
    hull, turret = add(), add(location=(0, 0, 2))
    add_empty(turret, (1, 0, 0))
    select(hull, turret)
    assert [level.connectors.tolist() for level in exported().levels] == [[[128, 0, 256]], []]


def test_an_empty_that_hangs_on_nothing_warns_unless_it_is_a_target(said):
    hull = add()
    bpy.ops.object.pie_make_model()
    empty = add_empty(hull.parent, (0, 0, 5))
    exported()
    assert "To make it a connector" in said()
    hull.constraints.new("DAMPED_TRACK").target = empty
    exported()
    assert "Warning" not in said()

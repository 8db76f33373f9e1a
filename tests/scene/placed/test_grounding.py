import bpy
import pytest
from hillside import both_forms, copy, exported, heights, hillside, hut, move, parts
from stagehand import editing, reopen, select
from support import ROOT


def put_back():
    select(*parts("ISLAND"))
    bpy.ops.object.pew_drop()


def sculpt(rise):
    for vertex in parts("ISLAND")[0].data.vertices:
        vertex.co.z += rise


@both_forms
def test_a_moved_object_gets_its_own_height_again_whatever_the_drag_did_to_z(form, said):
    hillside(form)
    move((40, 50), (100, 0, 0))
    move((60, 50), (-50, 10, 7))
    copy((80, 50), (100, 0, -3))
    heights()
    assert "left 3 objects off the ground" in said()
    put_back()
    assert "Put 3 objects back" in said()
    assert heights() == [16, 4, 10, 12, 14, 20]
    assert "Warning" not in said()


@both_forms
def test_a_lift_in_place_is_kept_through_sculpts_moves_and_reopening(form, said):
    hillside(form)
    move((40, 50), (0, 0, 5))
    assert heights()[0] == 11
    assert "off the ground" not in said()
    sculpt(2)
    heights()
    assert "left 5 objects off the ground" in said()
    for _ in range(2):
        put_back()
        assert heights() == [13, 11, 12, 14, 16]
    reopen()
    move((40, 50), (100, 0, 0))
    put_back()
    assert heights()[0] == 23


@both_forms
def test_undoing_a_sculpt_in_edit_mode(form, said):
    root = hillside(form)
    before = heights()
    with editing(root, range(32 * 32), stay=True):
        bpy.ops.ed.undo_push()
        bpy.ops.transform.translate("EXEC_DEFAULT", True, value=(0, 0, 4))
        bpy.ops.object.pew_drop("EXEC_DEFAULT", True)
    assert heights() == [height + 4 for height in before]
    for step, rise in ((bpy.ops.ed.undo, 4), (bpy.ops.ed.undo, 0), (bpy.ops.ed.redo, 4)):
        step()
        assert exported().heights[0, 0] == rise
        bpy.ops.object.pew_drop()
        assert heights() == [height + rise for height in before]


def test_a_scaled_object_stands_on_its_foot_again():
    hillside()
    hut(0).scale *= 3
    put_back()
    assert heights()[0] == 10


@both_forms
def test_a_swap_is_neither_a_move_nor_a_lift(form):
    hillside(form)
    if form == "EMPTIES":
        select(hut(1))
    else:
        with editing(parts("POINTS")[0], [1]):
            pass
    bpy.ops.object.pew_swap_template(template=1)
    sculpt(2)
    put_back()
    assert heights()[1] == 19


def test_a_swap_leaves_children_where_they_are():
    hillside()
    hut(0).rotation_euler.z = 1
    lamp = bpy.data.objects.new("Lamp", None)
    bpy.context.collection.objects.link(lamp)
    for child in (lamp, hut(2)):
        child.parent, child.matrix_parent_inverse = hut(0), hut(0).matrix_basis.inverted()
    select(hut(0))
    bpy.ops.object.pew_swap_template(template=1)
    assert heights() == [14, 9, 10, 12, 14]
    bpy.context.view_layer.update()
    assert lamp.matrix_world.translation[:] == pytest.approx((0, 0, 0), abs=1e-4)


def test_a_lift_goes_along_from_empties_to_points_and_back():
    hillside()
    hut(0).location.z += 5
    put_back()
    select(hut(0))
    bpy.ops.object.pew_to_points()
    with editing(parts("POINTS")[0], [0], stay=True):
        bpy.ops.object.pew_to_empties()
    hut(0).location.x += 100
    put_back()
    assert heights()[0] == 21


def test_an_object_that_a_constraint_holds_is_named(said):
    hillside()
    limit = hut(0).constraints.new("LIMIT_LOCATION")
    limit.use_max_z, limit.max_z = True, 6
    sculpt(2)
    put_back()
    report = said()
    assert "Put 4 objects" in report
    assert 'Constraints keep these off the ground: "hut 0"' in report


def test_what_layout_1_put_on_raised_ground_is_not_lifted_twice(said):
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "tests/data/layout-1/raised.pew.blend"))
    before = heights()
    assert "off the ground" not in said()
    sculpt(3)
    put_back()
    assert heights() == pytest.approx([height + 3 for height in before], abs=2e-3)


def test_an_object_that_its_keys_pull_back_under_the_ground_is_counted(said):
    hillside()
    hut(0).keyframe_insert("location")
    sculpt(3)
    put_back()
    bpy.context.scene.frame_set(2)
    assert heights()[:2] == [6, 12]
    assert "left 1 object off the ground" in said()


def test_an_instance_added_by_blenders_own_menu_is_put_on_the_ground_whatever_is_active():
    hillside()
    bpy.ops.object.collection_instance_add(collection="hut (template)", location=(200, 200, 0))
    assert bpy.types.WARTABLE_PT_pew.poll(bpy.context)
    bpy.ops.mesh.primitive_cube_add()
    assert not bpy.types.WARTABLE_PT_pew.poll(bpy.context)
    bpy.ops.object.pew_drop()
    assert heights()[-1] == 22

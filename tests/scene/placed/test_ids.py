import bpy
import pytest
from hillside import both_forms, copy, delete, hillside, hut, ids, move, parts
from stagehand import append_all, editing, reopen

NORTH = (0, 20, 0)
any_duplicate = pytest.mark.parametrize(
    ("form", "operator"), [("EMPTIES", ""), ("POINTS", "pew_duplicate"), ("POINTS", "duplicate")]
)


@any_duplicate
@pytest.mark.parametrize("then_reopen", [False, True])
def test_an_exported_id_outlasts_an_undo(form, operator, then_reopen):
    hillside(form)
    copy((40, 50), NORTH, operator)
    copy((60, 50), NORTH, operator)
    bpy.ops.ed.undo_push()
    assert ids()[60, 70] == 6
    move((60, 70), (0, 0, 1))
    bpy.ops.ed.undo_push()
    bpy.ops.ed.undo()
    if then_reopen:
        reopen()
    delete((40, 70))
    copy((80, 50), NORTH, operator)
    result = ids()
    assert (result[60, 70], result[80, 70]) == (6, 7)


@any_duplicate
def test_an_exported_id_outlasts_undoing_the_move_before_the_export(form, operator):
    hillside(form)
    copy((40, 50), NORTH, operator)
    bpy.ops.ed.undo_push()
    move((40, 70), NORTH)
    bpy.ops.ed.undo_push()
    assert ids()[40, 90] == 5
    bpy.ops.ed.undo()
    assert ids()[40, 70] == 5
    bpy.ops.ed.redo()
    assert ids()[40, 90] == 5


@any_duplicate
def test_the_id_of_an_undone_object_is_not_given_to_another(form, operator):
    hillside(form)
    bpy.ops.ed.undo_push()
    copy((40, 50), NORTH, operator)
    bpy.ops.ed.undo_push()
    assert ids()[40, 70] == 5
    bpy.ops.ed.undo()
    copy((40, 50), (5, 5, 0), operator)
    assert ids()[45, 55] == 6


@both_forms
def test_a_deleted_objects_id_is_not_given_to_one_in_the_same_place(form):
    hillside(form)
    copy((40, 50), NORTH)
    assert ids()[40, 70] == 5
    delete((40, 70))
    copy((40, 50), NORTH)
    assert ids()[40, 70] == 6


def test_an_id_outlasts_an_undo_in_edit_mode():
    hillside("POINTS")
    with editing(parts("POINTS")[0], [0], stay=True):
        bpy.ops.ed.undo_push()
        for step in (20, 20):
            bpy.ops.mesh.pew_duplicate("EXEC_DEFAULT", True)
            bpy.ops.transform.translate("EXEC_DEFAULT", True, value=(0, step, 0))
    assert ids()[40, 90] == 6
    bpy.ops.transform.translate("EXEC_DEFAULT", True, value=(0, 5, 0))
    bpy.ops.ed.undo()
    bpy.ops.object.mode_set(mode="OBJECT")
    delete((40, 70))
    assert ids()[40, 90] == 6


def test_an_id_outlasts_undoing_a_change_of_form():
    hillside("POINTS")
    copy((40, 50), NORTH)
    bpy.ops.ed.undo_push()
    bpy.ops.object.pew_to_empties("EXEC_DEFAULT", True)
    assert (len(parts("OBJECT")), ids()[40, 70]) == (1, 5)
    bpy.ops.ed.undo()
    assert (len(parts("OBJECT")), ids()[40, 70]) == (0, 5)


@pytest.mark.parametrize("reopening", ["never", "before", "after"])
def test_a_renamed_copy_does_not_take_its_deleted_originals_id(reopening):
    hillside()
    if reopening == "before":
        reopen()
    hut(1).name = "Renamed"
    copy((40, 50), NORTH).name = "Barn"
    delete((40, 50))
    if reopening == "after":
        reopen()
    result = ids()
    assert (result[40, 70], result[60, 50]) == (5, 1)


def test_in_an_appended_island_a_renamed_object_keeps_its_id_with_one_warning(said):
    hillside()
    append_all()
    hut(1).name = "Barn"
    assert ids()[60, 50] == 1
    assert 'keep the IDs they claim: "Barn"' in said()
    ids()
    assert "Warning" not in said()


def test_a_point_copied_by_blender_does_not_take_its_deleted_originals_id(said):
    hillside("POINTS")
    copy((60, 50), NORTH, "duplicate")
    delete((60, 50))
    assert ids()[60, 70] == 5
    assert "copies of deleted ones, and get new IDs: 1" in said()
    assert ids()[60, 70] == 5
    assert "Warning" not in said()


def test_where_a_copied_point_cannot_be_told_from_a_moved_one_export_says_so(said):
    hillside("POINTS")
    move((60, 50), NORTH)
    assert ids()[60, 70] == 1
    assert "Warning" not in said()
    copy((120, 50), NORTH, "duplicate")
    delete((120, 50))
    assert ids()[120, 70] == 4
    assert "may be copies of deleted ones: 4" in said()


def test_sorted_points_keep_their_ids_with_a_warning(said):
    hillside("POINTS")
    before = ids()
    with editing(parts("POINTS")[0], range(5)):
        bpy.ops.mesh.sort_elements(type="REVERSE", elements={"VERT"})
    assert ids() == before
    assert "were reordered" in said()

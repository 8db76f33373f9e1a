import bpy
import pytest
from hillside import exported, hillside, hut, parts
from pew_files import laid_out
from stagehand import export, load, reopen, select


def test_an_island_without_places_gets_some():
    hillside().location = (1000, 0, 0)
    bpy.context.scene.cursor.location = (1120, 130, 0)
    bpy.ops.object.pew_add_place(name="Côte Sud", kind="NameMarine")
    bpy.ops.object.pew_add_place(name="Côte Sud")
    reopen()
    first, second = exported().places
    assert (first.name, first.kind, first.position) == (b"C\xf4te Sud", b"NameMarine", (120, 130))
    assert (first.class_name, second.class_name) == (b"Place_Cote_Sud", b"Place_Cote_Sud_2")
    assert (first.id, second.id, second.kind) == (0, 1, b"NameVillage")
    assert parts("PLACE")[0].location.z > 12


def test_export_names_what_hangs_under_the_island_and_add_place_takes_a_text(said):
    root = hillside()
    for add, parent in (
        (bpy.ops.object.text_add, root),
        (bpy.ops.mesh.primitive_cube_add, hut(0)),
        (bpy.ops.object.empty_add, root),
    ):
        add(location=(0, 0, 0))
        bpy.context.object.parent = parent
    hut(1).parent = bpy.data.objects["Empty"]
    label = bpy.data.objects["Text"]
    label.data.body, label.location = "Lipany", (70, 80, 50)
    select(label)
    assert exported().places == []
    assert 'are not written: "Cube", "Text".' in said()
    bpy.ops.object.pew_add_place()
    (place,) = exported().places
    assert (place.name, place.position) == (b"Lipany", (70, 80))
    assert 'are not written: "Cube".' in said()


def test_a_file_whose_places_were_not_reached_cannot_get_one():
    data = laid_out()
    data = data[:-400] + b"\xee" * 400
    load(data, "cut.pew")
    with pytest.raises(RuntimeError, match="cannot take new places"):
        bpy.ops.object.pew_add_place()
    assert export("pew") == data


def test_a_text_without_a_parent_keeps_the_panel_and_becomes_a_place():
    hillside().location = (1000, 0, 0)
    bpy.ops.object.text_add(location=(1070, 80, 50))
    assert bpy.types.WARTABLE_PT_pew.poll(bpy.context)
    bpy.ops.object.pew_add_place()
    (place,) = exported().places
    assert (place.name, place.position) == (b"Text", (70, 80))

import itertools
import sys
from pathlib import Path

import bpy
import pytest
from stagehand import export, inventory, load, select
from support import EVERYTHING, EXAMPLES

import wartable

FILES = {"pie": "scout.pie", "w3e": "ford.w3e", "pew": "skerry.pew"}
each_format = pytest.mark.parametrize("kind", FILES)


def example(kind):
    return (EXAMPLES / FILES[kind]).read_bytes()


@each_format
def test_a_bad_file_is_refused_by_name_and_leaves_nothing(kind):
    before = inventory()
    with pytest.raises(RuntimeError, match=rf"cut\.{kind}, (line|byte) \d+: ") as refusal:
        load(example(kind)[:300], f"cut.{kind}")
    assert "Traceback" not in str(refusal.value)
    with pytest.raises(RuntimeError, match=rf"photo.{kind}.*but this is a picture"):
        load(b"\x89PNG\r\n", f"photo.{kind}")
    with pytest.raises(RuntimeError, match=r"absent.*cannot be read"):
        getattr(bpy.ops.import_scene, kind)(filepath="absent")
    assert inventory() == before


@each_format
def test_an_import_that_fails_at_any_step_leaves_nothing(kind):
    """Runs out of memory on entering each function of the scene layer in turn."""
    bpy.ops.mesh.primitive_cube_add()
    before, content = inventory(), EVERYTHING if kind == "pie" else example(kind)
    if kind == "pew":
        from samples.island import skerry

        from wartable.formats import pew

        content = pew.write(skerry(16, 20))
    for step in itertools.count():
        entered = set()

        def fail(frame, event, _, entered=entered, step=step):
            code = frame.f_code
            is_ours = f"scene/{kind}" in Path(code.co_filename).as_posix()
            is_callback = code.co_filename.endswith("properties.py") or code.co_name.startswith("<")
            if event == "call" and is_ours and not is_callback:
                entered.add(code)
                if len(entered) > step:
                    raise MemoryError

        sys.setprofile(fail)
        try:
            load(content, f"a.{kind}")
        except RuntimeError as refusal:
            assert "out of memory" in str(refusal)
        else:
            break
        finally:
            sys.setprofile(None)
        assert (inventory(), bpy.context.selected_objects) == (before, [bpy.data.objects["Cube"]])
    assert step > 10


@each_format
def test_a_failed_export_leaves_the_old_file(kind):
    root = load(example(kind), f"a.{kind}")
    Path(f"exported.{kind}").write_bytes(b"old")
    root.scale.x = 3
    with pytest.raises(RuntimeError):
        export(kind)
    assert Path(f"exported.{kind}").read_bytes() == b"old"
    root.scale.x = 1
    with pytest.raises(RuntimeError, match=r"nowhere.*cannot be written"):
        getattr(bpy.ops.export_scene, kind)(filepath=f"nowhere/a.{kind}")


@each_format
def test_export_finds_the_only_one_or_says_what_to_do(kind):
    with pytest.raises(RuntimeError, match=r"There is no"):
        export(kind)
    load(example(kind), f"a.{kind}")
    expected = export(kind)
    select()
    assert export(kind) == expected


@each_format
def test_paths_relative_to_the_blend(kind, tmp_path):
    folder = tmp_path / "věž a"
    folder.mkdir()
    (folder / f"In.{kind.upper()}").write_bytes(example(kind))
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "work.blend"))
    getattr(bpy.ops.import_scene, kind)(filepath=f"//In.{kind.upper()}")
    getattr(bpy.ops.export_scene, kind)(filepath="//out")
    assert (folder / f"out.{kind}").read_bytes() == example(kind)


@each_format
def test_undo_and_redo(kind):
    bpy.ops.ed.undo_push()
    before = inventory()
    Path(f"a.{kind}").write_bytes(example(kind))
    getattr(bpy.ops.import_scene, kind)("EXEC_DEFAULT", True, filepath=f"a.{kind}")
    expected = export(kind)
    bpy.ops.ed.undo()
    assert inventory() == before
    bpy.ops.ed.redo()
    assert export(kind) == expected


@each_format
def test_a_collection_exporter(kind, tmp_path):
    load(example(kind), f"a.{kind}")
    layer = bpy.context.view_layer
    collection = bpy.data.collections.new("Shipped")
    bpy.context.scene.collection.children.link(collection)
    layer.active_layer_collection = layer.layer_collection.children["Shipped"]
    load(example(kind), f"b.{kind}")
    select()
    bpy.ops.collection.exporter_add(name=f"WARTABLE_FH_{kind}")
    collection.exporters[0].export_properties.filepath = str(tmp_path / f"shipped.{kind}")
    bpy.ops.collection.export_all()
    assert (tmp_path / f"shipped.{kind}").read_bytes() == example(kind)


@each_format
def test_data_from_a_newer_layout_is_refused(kind):
    part = getattr(load(example(kind), f"a.{kind}"), f"wartable_{kind}")
    assert part.layout_version == 2
    part.layout_version = 3
    with pytest.raises(RuntimeError, match=r"newer Wartable"):
        export(kind)


def test_unregistering_takes_everything_out():
    def traces():
        menus = (bpy.types.TOPBAR_MT_file_import, bpy.types.TOPBAR_MT_file_export)
        drawers = [
            draw
            for menu in menus
            for draw in menu._dyn_ui_initialize()
            if "wartable" in draw.__module__
        ]
        names = [
            *dir(bpy.types),
            *bpy.types.Object.bl_rna.properties.keys(),
            *dir(bpy.ops.import_scene),
        ]
        return len(drawers), [name for name in names if "wartable" in name.lower() or name == "pie"]

    registered = traces()
    wartable.unregister()
    gone = traces()
    wartable.register()
    assert gone == (0, [])
    assert traces()[0] == registered[0] == 6


def test_every_operator_and_option_has_a_tooltip():
    from wartable.ui import INTERFACES

    for cls in (
        cls
        for own in INTERFACES.values()
        for cls in own.classes
        if issubclass(cls, bpy.types.Operator)
    ):
        group, name = cls.bl_idname.split(".")
        operator = getattr(getattr(bpy.ops, group), name).get_rna_type()
        assert operator.description != "(undocumented operator)", cls
        shown = [option for option in operator.properties[1:] if not option.is_hidden]
        assert "INTERNAL" in cls.bl_options or all(option.description for option in shown), cls


@pytest.mark.parametrize(
    ("operator", "option", "values"),
    [
        ("MESH_OT_w3e_move_texture", "step", (-1, 1)),
        ("MESH_OT_w3e_shift_layer", "steps", (-1, 1)),
        ("MESH_OT_w3e_set_flag", "value", (False, True)),
        ("MESH_OT_w3e_set_flag", "flag", ("RAMP", "BLIGHT")),
        ("OBJECT_OT_pie_reorder", "step", (-1, 1)),
        ("OBJECT_OT_pie_change_list", "remove", (-1, 0)),
        ("OBJECT_OT_pew_drop", "selected_only", (False, True)),
        ("OBJECT_OT_w3e_drop", "selected_only", (False, True)),
    ],
)
def test_buttons_that_share_an_operator_have_tooltips_of_their_own(operator, option, values):
    properties = bpy.context.window_manager.operator_properties_last(operator)
    tooltips = set()
    for value in values:
        setattr(properties, option, value)
        tooltips.add(getattr(bpy.types, operator).description(bpy.context, properties))
    assert len(tooltips) == 2


@pytest.mark.parametrize("name", ["ford.w3x", "skerry.pew"])
def test_the_panel_and_its_tools_stay_when_the_active_object_is_deleted(name):
    load((EXAMPLES / name).read_bytes(), name)
    kind = {"w3x": "w3e"}.get(name[-3:], "pew")
    select(next(obj for obj in bpy.data.objects if obj.instance_collection))
    bpy.ops.object.delete()
    assert bpy.context.object is None
    assert getattr(bpy.types, f"WARTABLE_PT_{kind}").poll(bpy.context)
    assert not bpy.types.WARTABLE_PT_home.poll(bpy.context)
    assert getattr(bpy.ops.object, f"{kind}_drop")() == {"FINISHED"}

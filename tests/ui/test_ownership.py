"""Linked data, overrides and shared meshes: a tool works, or refuses and changes nothing."""

import bpy
import pytest
from stagehand import append_all, export, inventory, load, reopen, select
from support import EXAMPLES

from wartable.scene.roots import is_ours
from wartable.ui import INTERFACES

FILES = {"pie": "scout.pie", "w3e": "ford.w3e", "pew": "skerry.pew"}
each_format = pytest.mark.parametrize("kind", FILES)


def example(kind):
    if kind == "pew":
        from hillside import hillside

        return hillside()
    return load((EXAMPLES / FILES[kind]).read_bytes(), FILES[kind])


def overridden():
    append_all(link=True)
    linked = bpy.data.collections["Holder"]
    linked.override_hierarchy_create(bpy.context.scene, bpy.context.view_layer)
    if linked in bpy.context.scene.collection.children[:]:
        bpy.context.scene.collection.children.unlink(linked)


def tools_of(kind):
    """All but the operators that add something new, or only select or write."""
    classes = (cls for cls in INTERFACES[kind].classes if issubclass(cls, bpy.types.Operator))
    names = [cls.bl_idname for cls in classes if cls.bl_idname.startswith(("mesh.", "object."))]
    names = [name for name in names if not name.endswith(("_add", "_select", "_go_to"))]
    assert len(names) > 5
    return [getattr(getattr(bpy.ops, name.split(".")[0]), name.split(".")[1]) for name in names]


def attempt(tool):
    """The refusal, if there was one."""
    try:
        tool()
    except RuntimeError as refusal:
        assert "Traceback" not in str(refusal)
        return str(refusal)
    return ""


@each_format
@pytest.mark.parametrize("make_foreign", [lambda: append_all(link=True), overridden])
def test_no_tool_changes_what_is_from_another_file(kind, make_foreign):
    example(kind)
    expected = export(kind)
    make_foreign()
    bpy.context.view_layer.update()
    objects = [obj for obj in bpy.context.view_layer.objects if is_ours(obj)]
    assert all(obj.library or obj.override_library for obj in objects)
    before = inventory()
    for active in (next(obj for obj in objects if obj.type == "MESH"), objects[-1]):
        for tool in tools_of(kind):
            select(active, *objects)
            attempt(tool)
            assert inventory() == before, tool
    assert export(kind) == expected
    reopen()
    assert export(kind) == expected


@pytest.mark.parametrize("kind", ["w3e", "pew"])
def test_no_tool_on_one_terrain_changes_another_that_shares_its_mesh(kind):
    root = example(kind)
    name, expected = root.name, export(kind)
    bpy.ops.mesh.primitive_plane_add(size=50, location=(0, 0, 3))
    plane = bpy.context.object
    select(root, *root.children)
    bpy.ops.object.duplicate(linked=True)
    twin = bpy.context.object
    twin.data.vertices.foreach_set("select", [True] * len(twin.data.vertices))
    refusals = []
    for tool in tools_of(kind):
        select(twin, plane)
        refusals.append(attempt(tool))
    assert any("Make Single User" in refusal for refusal in refusals)
    select(bpy.data.objects[name])
    assert export(kind) == expected


@each_format
def test_a_scaled_parent_of_a_root_is_refused(kind):
    root = example(kind)
    expected = export(kind)
    root.parent = bpy.data.objects.new("Handle", None)
    bpy.context.scene.collection.objects.link(root.parent)
    root.parent.location.x = 5
    assert export(kind) == expected
    for scale in ((2, 2, 2), (-1, 1, 1)):
        root.parent.scale = scale
        with pytest.raises(RuntimeError, match='scaled by its parent "Handle"'):
            export(kind)

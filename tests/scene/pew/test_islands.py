from math import pi
from pathlib import Path

import bmesh
import bpy
import numpy as np
import pytest
import strategies
from hypothesis import given, settings
from samples.island import skerry
from stagehand import (
    append_all,
    by_role,
    duplicate,
    editing,
    export,
    load,
    reopen,
    select,
    start_afresh,
)
from support import heard

from wartable.formats import pew
from wartable.formats.pew import ground, wrp
from wartable.scene.blender import attributes, nodes

SAMPLE = skerry(32, 120)
SAMPLE.objects.table["matrix"][50, 0, 1] = 0.25  # sheared
ORIGINAL = pew.write(SAMPLE)
TABLE = SAMPLE.objects.table
both_forms = pytest.mark.parametrize("form", ["EMPTIES", "POINTS"])


def island(form="EMPTIES", **options):
    return load(ORIGINAL, "a.pew", objects=form, **options)


def parts(role):
    return by_role("wartable_pew", role)


def empty(slot):
    return next(obj for obj in parts("OBJECT") if obj.wartable_pew.slot == slot)


def exported():
    return pew.read(export("pew"))


def changed_fields():
    """{slot: fields} of the original objects that differ."""
    table = exported().objects.table[: len(TABLE)]
    return {
        int(old["slot"]): {name for name in TABLE.dtype.names if np.any(old[name] != new[name])}
        for old, new in zip(TABLE, table, strict=True)
        if old != new
    }


def instances():
    depsgraph = bpy.context.evaluated_depsgraph_get()
    found = [
        (item.object.name, *np.ravel(item.matrix_world).round(2))
        for item in depsgraph.object_instances
        if item.is_instance
    ]
    return sorted(item for item in found if "proxy" in item[0])


def test_the_scene_is_in_metres_with_north_along_y():
    root = island()
    assert root.data.vertices[3 * 32 + 5].co[:] == (50, 30, SAMPLE.heights[3, 5])
    assert set(root.data.loop_triangles[0].vertices) & set(
        root.data.loop_triangles[1].vertices
    ) == {1, 32}
    tree, (_, _, forward, position) = empty(60), TABLE["matrix"][60].T
    assert tree.location[:] == tuple(position[[0, 2, 1]])
    assert tree.matrix_basis.col[1][:3] == pytest.approx(forward[[0, 2, 1]], abs=1e-6)
    (proxy,) = tree.instance_collection.objects
    foot = min(vertex.co.z for vertex in proxy.data.vertices) * tree.scale.z + tree.location.z
    assert foot == pytest.approx(ground.height_at(SAMPLE, position[:1], position[2:])[0], abs=1e-3)
    assert tree.users_collection[0].name in bpy.data.collections["a Natural"].children
    assert empty(5).wartable_pew.instance_name == "marker 5"


def test_both_forms_show_the_same_instances_whatever_templates_are_called():
    island()
    as_empties = instances()
    start_afresh()
    root = island("POINTS")
    root.wartable_pew.templates[0].collection.name = "zzz"
    assert len(as_empties) == 120
    assert instances() == as_empties


def test_auto_chooses_points_above_20_000_and_says_so(said):
    load(ORIGINAL, "a.pew")
    assert "120 objects came in as empties" in said()
    load(pew.write(skerry(64, 20_001)), "b.pew")
    assert "20,001 objects came in as instances on points" in said()


@settings(max_examples=25)
@given(strategies.islands())
@both_forms
def test_any_island_survives_blender(form, generated):
    start_afresh()
    load(pew.write(generated), "a.pew", objects=form)
    assert export("pew") == pew.write(generated)


def test_every_real_island_round_trips_through_a_saved_blend(corpus):
    grounds = {}
    for path in [*(corpus / "arma").glob("*.pew"), *(corpus / "arma").glob("*.wrp")]:
        for form in ("EMPTIES", "POINTS"):
            start_afresh()
            load(path.read_bytes(), path.name, objects=form)
            Path(path.name).unlink()
            reopen()
            assert export(path.suffix[1:]) == path.read_bytes(), path
        mesh, points = bpy.context.object.data, parts("POINTS")[0].data
        cells = attributes.read(mesh, "pew_surface", "INT", "FACE")
        grounds[path.name] = (
            attributes.positions(mesh).tobytes(),
            attributes.positions(points).tobytes(),
            cells.tobytes(),
        )
    assert len(grounds) == 6
    assert grounds["utes.wrp"] == grounds["utes-v60.pew"] == grounds["utes-v59-other-readings.pew"]


def test_moving_turning_and_scaling_empties_keeps_the_rest_in_step():
    island()
    empty(50).location.z += 2
    empty(60).scale *= 2
    empty(70).rotation_euler = (0, 0, -pi / 2)
    assert changed_fields() == {
        50: {"matrix", "elevation"},
        60: {"matrix", "size", "elevation"},
        70: {"matrix"},
    }
    table = exported().objects.table
    assert np.array_equal(table["matrix"][50, :, :3], TABLE["matrix"][50, :, :3])  # still sheared
    assert table["elevation"][50] == pytest.approx(2, abs=1e-4)
    assert table["size"][60] == 2 * TABLE["size"][60]
    assert table["matrix"][70, :, 2] == pytest.approx([empty(70).scale.x, 0, 0], abs=1e-6)  # east


def test_points_take_the_same_edits_as_empties():
    island()
    tree = empty(60)
    tree.location.x += 3
    tree.rotation_euler.z += 1
    tree.scale *= 1.5
    expected = exported().objects.table
    start_afresh()
    island("POINTS")
    with editing(parts("POINTS")[0], [60], stay=True):
        bpy.ops.transform.translate(value=(3, 0, 0))
        bpy.ops.mesh.pew_turn(angle=1)
        bpy.ops.mesh.pew_scale(factor=1.5)
    assert np.array_equal(exported().objects.table, expected)


def delete_and_duplicate(form):
    """Delete object 1, and put a copy of object 5 ten metres east of it."""
    if form == "EMPTIES":
        bpy.data.objects.remove(empty(1))
        duplicate(empty(5)).location.x += 10
        return
    with editing(parts("POINTS")[0], [5]) as mesh:
        bmesh.ops.delete(mesh, geom=[mesh.verts[1]])  # the copy gets this free index
        bpy.ops.mesh.duplicate_move(TRANSFORM_OT_translate={"value": (10, 0, 0)})


@both_forms
def test_a_deleted_object_leaves_its_slot_and_a_copy_is_appended(form):
    island(form)
    delete_and_duplicate(form)
    reopen()
    result = exported()
    table = result.objects.table
    assert np.array_equal(table[:-1], np.delete(TABLE, 1))
    assert (table["slot"][-1], table["id"][-1], result.objects.slot_count) == (121, 121, 122)
    assert table["matrix"][-1, 0, 3] == TABLE["matrix"][5, 0, 3] + 10
    assert result.selections[0].members[:, 0].tolist() == [0, 2]
    assert export("pew") == pew.write(result)


def test_the_original_keeps_its_id_when_it_is_the_one_that_moves_or_goes():
    island()
    original = empty(60)
    duplicate(original).name = "a copy"
    original.location.x += 10
    assert changed_fields().keys() == {60}
    original = empty(70)
    duplicate(original)
    bpy.data.objects.remove(original)
    assert 70 not in exported().objects.table["id"]


def test_an_id_once_exported_stays():
    island()
    first, second = duplicate(empty(60)), duplicate(empty(70))
    second.location.x = 1
    export("pew")
    bpy.data.objects.remove(first)
    duplicate(empty(80))
    table = exported().objects.table
    assert (table["id"][-2:].tolist(), table["matrix"][-2, 0, 3]) == ([122, 123], 1)


def test_parents_and_constraints_are_honoured_even_when_hidden():
    root = island()
    root.location = (100, 0, 0)
    handle = bpy.data.objects.new("Handle", None)
    bpy.context.collection.objects.link(handle)
    handle.location = (105, 7, 9)
    empty(60).parent, empty(60).location = handle, (1, 0, 0)
    empty(70).constraints.new("COPY_LOCATION").target = handle
    empty(70).hide_viewport = True
    assert exported().objects.table["matrix"][[60, 70], :, 3].tolist() == [[6, 9, 7], [5, 9, 7]]


@both_forms
def test_objects_are_put_back_on_sculpted_ground(form):
    root = island(form)
    lift = root.modifiers.new("Lift", "DISPLACE")
    lift.direction, lift.strength, lift.mid_level = "Z", 3, 0
    assert exported().heights == pytest.approx(SAMPLE.heights + 3)
    assert exported().objects.table["elevation"] == pytest.approx(-3, abs=1e-3)
    for _ in range(2):
        bpy.ops.object.pew_drop()
        table = exported().objects.table
        assert table["matrix"][:, 1, 3] == pytest.approx(TABLE["matrix"][:, 1, 3] + 3, abs=1e-3)
        assert table["elevation"] == pytest.approx(0, abs=1e-3)


def test_a_lifted_object_is_dropped_only_when_selected():
    island()
    empty(60).location.z += 5
    select(empty(60))
    bpy.ops.object.pew_drop()
    assert changed_fields().keys() == {60}
    bpy.ops.object.pew_drop(selected_only=True)
    assert exported().objects.table["elevation"][60] == pytest.approx(0, abs=1e-4)


def test_a_vertex_and_a_surface_cell_change_only_themselves():
    root = island()
    root.data.vertices[1].co.z = 77
    root.data.attributes["pew_surface"].data[5].value = 4
    expected = pew.read(ORIGINAL)
    expected.heights[0, 1], expected.surface.cells[0, 1] = 77, 4
    assert export("pew") == pew.write(expected)


def test_points_become_empties_and_back():
    island("POINTS")
    with editing(parts("POINTS")[0], [5, 50], stay=True):
        bpy.ops.object.pew_to_empties()
    assert (len(parts("OBJECT")), len(parts("POINTS")[0].data.vertices)) == (2, 118)
    assert export("pew") == ORIGINAL
    empty(5).wartable_pew.instance_name = "Věž"
    expected = export("pew")
    bpy.ops.object.pew_to_points()
    assert (parts("OBJECT"), export("pew")) == ([], expected)
    assert exported().objects.names[5] == b"V\xec\x9e"


@both_forms
def test_a_region_shows_a_part_and_exports_the_whole(form):
    root = island(form, region=(100, 50, 200, 150))
    assert (len(root.data.vertices), root.data.vertices[0].co.xy[:]) == (121, (100, 50))
    x, _, y = TABLE["matrix"][:, :, 3].T
    assert len(instances()) == ((x >= 100) & (x <= 200) & (y >= 50) & (y <= 150)).sum() > 0
    reopen()
    assert export("pew") == ORIGINAL
    bpy.context.object.data.vertices[1].co.z = 77
    assert np.argwhere(exported().heights != SAMPLE.heights).tolist() == [[5, 11]]


@both_forms
def test_a_template_is_added_placed_and_swapped_to(form):
    root = island(form)
    bpy.ops.object.pew_add_template(path="ca/buildings/Church.p3d", size=(10, 20, 30))
    bpy.context.scene.cursor.location = (150, 160, 999)
    bpy.ops.object.pew_place()
    if form == "EMPTIES":
        select(empty(60))
    else:
        with editing(parts("POINTS")[0], [60]):
            pass
    bpy.ops.object.pew_swap_template()
    result = exported()
    church, table = result.templates[-1], result.objects.table
    assert (church.id, church.path, church.kind) == (6, b"ca\\buildings\\Church.p3d", 2)
    assert table["matrix"][-1, :, 3] == pytest.approx([150, SAMPLE.heights[16, 15] + 15, 160])
    assert (table["template"][[60, -1]].tolist(), table["size"][-1]) == ([6, 6], 1)
    assert table["elevation"][[60, -1]] == pytest.approx(0, abs=1e-4)
    assert sum("Church" in name for name, *_ in instances()) == 2
    assert root.wartable_pew.active_template == 5


@pytest.mark.parametrize("source", ["Collection", "Object"])
def test_what_the_artist_scatters_is_exported(source):
    house = island().wartable_pew.templates[3].collection
    graph = nodes.new_group("Mine", "Geometry", tag="mine")
    (mesh,) = graph.inputs(Geometry="Geometry")
    model = (
        graph.add("GeometryNodeCollectionInfo", house)
        if source == "Collection"
        else graph.add("GeometryNodeObjectInfo", house.objects[0])["Geometry"]
    )
    graph.outputs(
        Geometry=(
            "Geometry",
            graph.add("GeometryNodeInstanceOnPoints", mesh, named={"Instance": model}),
        )
    )
    bpy.ops.mesh.primitive_plane_add(size=20, location=(50, 60, 70))
    bpy.context.object.modifiers.new("Scatter", "NODES").node_group = graph.tree
    added = exported().objects.table[len(TABLE) :]
    assert added["template"].tolist() == [4] * 4
    assert added["matrix"][0].tolist() == [[1, 0, 0, 40], [0, 1, 0, 70], [0, 0, 1, 50]]
    assert exported().objects.table["id"][len(TABLE) :].tolist() == [121, 122, 123, 124]


def test_an_object_brings_its_template_to_another_island():
    island()
    house = empty(35)
    bpy.ops.mesh.pew_add(size=16)
    house.parent = bpy.context.object
    result = exported()
    assert [template.name for template in result.templates] == [b"house"]
    assert result.objects.table["id"].tolist() == [0]


def test_places_are_edited_and_code_pages_keep_the_bytes():
    root = island()
    hill, harbour = parts("PLACE")
    assert harbour.data.body == "Přístav"
    root.wartable_pew.code_page = "cp1252"
    assert (harbour.data.body, export("pew")) == ("Pøístav", ORIGINAL)
    hill.data.body, hill.location.x = "Côte", 12
    duplicate(hill)
    bpy.data.objects.remove(harbour)
    gone, edited, copy = exported().places
    assert (gone, edited.name, edited.position[0]) == (None, b"C\xf4te", 12)
    assert (copy.id, copy.class_name) == (2, b"Skerry_Peak_2")


def test_a_new_island_from_a_mesh():
    bpy.ops.mesh.primitive_plane_add(size=150, location=(1000, 0, 20))
    for vertex in bpy.context.object.data.vertices:
        vertex.co.z = vertex.co.x / 5
    bpy.ops.mesh.pew_add(size=16, from_selected=True)
    result = exported()
    assert (result.header.cell_size, bpy.context.object.location[:]) == (10, (925, -75, 0))
    assert result.heights[7] == pytest.approx(5 + np.arange(16) * 2)
    assert wrp.read(export("wrp")).heights.shape == (16, 16)


def test_a_broken_grid_is_refused_and_mended():
    root = island()
    with editing(root) as mesh:
        bmesh.ops.poke(mesh, faces=[mesh.faces[0]])
    with pytest.raises(RuntimeError, match=r"Project onto Terrain"):
        exported()
    bpy.ops.mesh.pew_project()
    assert exported().heights == pytest.approx(SAMPLE.heights, abs=1e-4)


def test_a_wrp_goes_through_the_same_scene(said):
    data, _ = heard(wrp.write, SAMPLE)
    load(data, "a.wrp")
    assert export("wrp") == data
    assert np.array_equal(exported().objects.table["matrix"], TABLE["matrix"])
    said()
    bpy.ops.export_scene.terrain_builder(filepath=str(Path("isle.v2").absolute()))
    assert "estimated" in said()
    assert len(Path("isle.v2.txt").read_text().splitlines()) == 120


def move_and_turn(root):
    root.location, root.rotation_euler = (-5000.1, 7, -3), (0, 1, 2)


def rename_everything(root):
    for number, obj in enumerate(bpy.data.objects[:]):
        obj.name = f"z{999 - number}"


def duplicate_everything(root):
    duplicate(root, *root.children)


@both_forms
@pytest.mark.parametrize(
    "deed",
    [
        move_and_turn,
        rename_everything,
        duplicate_everything,
        lambda root: setattr(root.users_collection[0], "hide_viewport", True),
        lambda root: setattr(bpy.context.view_layer.layer_collection.children[0], "exclude", True),
        lambda root: setattr(root.wartable_pew, "show_surface", True),
        lambda root: bpy.ops.object.mode_set(mode="SCULPT"),
        lambda root: bpy.data.objects.remove(parts("SEA")[0]),
        lambda root: island(),
        lambda root: append_all(),
        lambda root: append_all(link=True),
    ],
)
def test_what_changes_nothing(form, deed):
    deed(island(form))
    assert export("pew") == ORIGINAL


@both_forms
def test_a_deleted_template_collection_is_refused_until_restored(form):
    bpy.data.collections.remove(island(form).wartable_pew.templates[0].collection)
    with pytest.raises(RuntimeError, match=r"Restore Templates"):
        exported()
    bpy.ops.object.pew_restore_templates()
    assert (export("pew"), len(instances())) == (ORIGINAL, 120)


def test_a_terrain_duplicated_without_its_objects_is_refused():
    duplicate(island())
    with pytest.raises(RuntimeError, match=r"none of its objects"):
        exported()


def test_a_copy_stays_a_copy_when_both_are_renamed_and_the_blend_is_reopened():
    island()
    original = empty(60)
    copy = duplicate(original)
    copy.location.x += 50
    original.name, copy.name = "Church", "Barn"
    reopen()
    assert changed_fields() == {}


@pytest.mark.parametrize("operator", ["pew_duplicate", "duplicate"])
def test_the_last_point_keeps_its_id_when_it_moves_and_its_copy_stays(operator):
    island("POINTS")
    with editing(parts("POINTS")[0], [119]) as mesh:
        original = mesh.verts[119]
        getattr(bpy.ops.mesh, operator)()
        original.co.x += 10
    assert changed_fields().keys() == {120}


def test_the_id_of_an_exported_object_is_not_used_again():
    island()
    copy = duplicate(empty(60))
    export("pew")
    bpy.data.objects.remove(copy)
    assert export("pew") == ORIGINAL
    duplicate(empty(70))
    assert exported().objects.table["id"][-1] == 122


def test_a_restored_template_is_the_one_that_was_swapped_to():
    root = island()
    select(empty(35))
    bpy.ops.object.pew_swap_template(template=0)
    expected = export("pew")
    bpy.data.collections.remove(root.wartable_pew.templates[0].collection)
    bpy.ops.object.pew_restore_templates()
    assert export("pew") == expected


def test_a_child_and_a_newly_placed_object_do_not_float_after_a_drop():
    root = island()
    parent, child = empty(60), empty(35)
    child.parent, child.matrix_parent_inverse = parent, parent.matrix_basis.inverted()
    for vertex in root.data.vertices:
        vertex.co.z += 10 * ((vertex.co - parent.location).xy.length < 20)
    bpy.context.scene.cursor.location = parent.location
    bpy.ops.object.pew_place()
    bpy.context.object.location.z -= 0.3
    bpy.ops.object.pew_drop()
    assert exported().objects.table["elevation"][[60, 35, -1]] == pytest.approx(
        [0, 0, -0.3], abs=1e-3
    )


def test_a_scatter_that_realizes_its_instances_gets_a_warning(said):
    house = island().wartable_pew.templates[3].collection
    graph = nodes.new_group("Mine", "Geometry", tag="mine")
    realized = graph.add(
        "GeometryNodeRealizeInstances", graph.add("GeometryNodeCollectionInfo", house)
    )
    graph.outputs(Geometry=("Geometry", realized))
    bpy.ops.mesh.primitive_plane_add()
    bpy.context.object.modifiers.new("Scatter", "NODES").node_group = graph.tree
    assert export("pew") == ORIGINAL
    assert '"Plane" uses a template but gives no objects' in said()


def test_joined_points_of_two_islands_are_refused():
    island("POINTS")
    island("POINTS")
    select(*parts("POINTS"))
    bpy.ops.object.join()
    with pytest.raises(RuntimeError, match="points of another island"):
        exported()

from pathlib import Path

import bmesh
import bpy
import numpy as np
import pytest
import strategies
from hypothesis import given, settings
from mathutils import Vector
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
from support import archive, map_files, small_terrain

from wartable.formats import w3e
from wartable.formats.w3e.data import FLAG_FIELDS, NUMBER_FIELDS
from wartable.formats.w3e.maps import open_map
from wartable.scene.blender import nodes

ORIGINAL = w3e.write(small_terrain())


@pytest.fixture
def terrain():
    return load(ORIGINAL, "a.w3e")


def vertex(row, column):
    return row * 33 + column


def water():
    return by_role("wartable_w3e", "WATER")[0]


def exported(**options):
    return w3e.read(export("w3e", **options))


def changes(**options):
    """{field: {(row, column): new value}} for all that differs from the original."""
    before, after = small_terrain(), exported(**options)
    found = {}
    for field in (*NUMBER_FIELDS, *FLAG_FIELDS):
        old, new = getattr(before, field), getattr(after, field)
        if points := {tuple(at.tolist()): new[tuple(at)] for at in np.argwhere(old != new)}:
            found[field] = points
    return found


def test_the_scene_has_true_heights_named_slots_and_water(terrain):
    mesh = terrain.data
    assert (len(mesh.polygons), mesh.validate(), mesh.polygons[0].normal.z) == (1024, False, 1)
    assert mesh.vertices[vertex(2, 3)].co[:] == (-13, -14, 10.25 / 128)
    assert [mesh.vertices[vertex(22, column)].co.z for column in (18, 19, 20)] == [0, 0.5, 1]
    assert mesh.attributes["w3e_variation"].data[vertex(1, 1)].value == 17
    assert [slot.name for slot in terrain.material_slots][3:5] == ["Rock (Lrok)", "Grass (Lgrs)"]
    assert mesh.materials[4].diffuse_color[1] == pytest.approx(0.175, abs=0.001)
    assert mesh.polygons[10 * 32 + 10].material_index == 4
    assert len(water().data.polygons) == 36
    assert water().data.vertices[0].co.z == pytest.approx(-0.7)


@settings(max_examples=25)
@given(strategies.terrains())
def test_any_terrain_survives_blender(generated):
    start_afresh()
    load(w3e.write(generated), "a.w3e", scale=0.01)
    assert export("w3e") == w3e.write(generated)


def test_every_real_terrain_round_trips_through_a_saved_blend(corpus):
    paths = [path for path in (corpus / "warcraft").rglob("*.w3[exm]") if path.is_file()]
    paths = [path for path in paths if path.name != "wavTest.w3x"]
    assert len(paths) > 45
    for path in paths:
        start_afresh()
        load(path.read_bytes(), name := f"source{path.suffix.replace('m', 'x')}", doodads=False)
        Path(name).unlink()
        reopen()
        assert export("w3e") == open_map(path).read("war3map.w3e"), path


def test_a_moved_vertex_changes_one_height_even_if_nudged_sideways(terrain):
    terrain.data.vertices[vertex(22, 19)].co += Vector((0.3, -0.4, 1))
    assert changes() == {"height": {(22, 19): 8192 + 512}}


def test_a_moved_water_vertex_changes_one_level(terrain):
    water().data.vertices[0].co.z += 0.5
    assert changes() == {"water_level": {(3, 3): 8192 + 256}}


def test_shape_keys_modifiers_and_edits_in_progress_export(terrain):
    terrain.shape_key_add()
    hill = terrain.shape_key_add()
    hill.data[0].co.z, hill.value = 1, 0.5
    assert changes() == {"height": {(0, 0): 8192 + 256}}
    terrain.shape_key_clear()
    lift = terrain.modifiers.new("Lift", "DISPLACE")
    lift.direction, lift.strength, lift.mid_level = "Z", 1, 0
    terrain.hide_viewport = True
    assert np.array_equal(exported().height, small_terrain().height + 512)
    terrain.hide_viewport = False
    terrain.modifiers.new("Finer", "SUBSURF").subdivision_type = "SIMPLE"
    with editing(terrain, stay=True) as mesh:
        mesh.verts[0].co.z = 2
    assert exported().height[0, :2].tolist() == [8192 + 1536, 8192 + 512]


def test_heights_out_of_range_are_refused_unless_clamped(terrain):
    for column in (5, 6):
        terrain.data.vertices[vertex(1, column)].co.z = 99
    with pytest.raises(RuntimeError, match=r"2 points, the first at column 5, row 1.*Clamp"):
        exported()
    assert changes(clamp=True) == {"height": {(1, 5): 16383, (1, 6): 16383}}


def test_assigning_a_face_paints_its_corners(terrain):
    terrain.active_material_index = 3
    corners = [(0, 1), (0, 2), (1, 1), (1, 2)]
    with editing(terrain, [vertex(*at) for at in corners], stay=True):
        bpy.ops.object.material_slot_assign()
    assert changes() == {"texture": dict.fromkeys(corners, 3)}


def test_blenders_own_slot_buttons_reorder_the_list(terrain):
    terrain.active_material_index = 4
    bpy.ops.object.material_slot_move(direction="UP")
    assert exported().grounds[3:5] == ["Lgrs", "Lrok"]
    assert set(changes()["texture"].values()) == {3}
    before = export("w3e")
    bpy.ops.mesh.w3e_refresh()
    assert export("w3e") == before


def test_textures_are_added_replaced_moved_and_removed(terrain, said):
    bpy.ops.mesh.w3e_add_texture(tile="Nice")
    with editing(terrain, [0]):
        bpy.ops.mesh.w3e_paint()
    bpy.ops.mesh.w3e_move_texture(step=-5)
    bpy.ops.mesh.w3e_replace_texture(tile="Nsnw")
    terrain.active_material_index = 2
    bpy.ops.mesh.w3e_remove_texture()
    result = exported()
    assert result.grounds == ["Ldrt", "Nsnw", "Ldrg", "Lrok", "Lgrs", "Lgrd"]
    assert (result.texture[0, 0], result.texture[10, 10], result.custom_tileset) == (1, 4, 1)
    assert len(bpy.data.images) == 1
    for number in range(11):
        assert exported().version == 11
        bpy.ops.mesh.w3e_add_texture(custom=f"X{number:03}")
    assert "17 textures need W3E version 12" in said()
    assert exported().version == 12


def test_the_brushes_change_their_fields_and_the_surface_follows(terrain):
    with editing(terrain, [vertex(15, 5)]):
        bpy.ops.mesh.w3e_shift_layer(steps=1)
        bpy.ops.mesh.w3e_set_flag(flag="BLIGHT")
        bpy.ops.mesh.w3e_set_flag(flag="BOUNDARY")
        bpy.ops.mesh.w3e_flood(level=166.4)
        bpy.ops.mesh.w3e_vary(seed=3)
        assert terrain.mode == "EDIT"
    assert terrain.data.vertices[vertex(15, 5)].co.z == 1
    assert max(point.co.z for point in water().data.vertices) == pytest.approx(1.3)
    found = changes()
    assert set(found.pop("water_level").values()) == {8192 + 1024}
    assert len(found.pop("cliff_texture")) == 9
    assert list(found.pop("variation")) == [(15, 5)]
    point = {"layer": 3, "blight": True, "boundary": True, "water": True}
    assert found == {field: {(15, 5): value} for field, value in point.items()}


def test_clearing_a_ramp_takes_its_lift_away(terrain):
    with editing(terrain, [vertex(22, 19)]):
        bpy.ops.mesh.w3e_set_flag(flag="RAMP", value=False)
    assert terrain.data.vertices[vertex(22, 19)].co.z == 0
    assert changes() == {"ramp": {(22, 19): False}}


def test_a_new_terrain():
    bpy.ops.mesh.w3e_add(tileset="N", width=64, height=32)
    result = exported()
    assert (result.shape, result.offset, result.cliffs) == (
        (33, 65),
        (-4096, -2048),
        ["CNdi", "CNsn"],
    )
    assert (result.height == 8192).all()
    assert (~result.edge[:-1, :-1]).sum() == 52 * 20
    assert w3e.check(result) == []


def test_any_mesh_is_projected(terrain):
    bpy.ops.mesh.primitive_cube_add(size=1, location=(-6, -15, 1))
    terrain.location.y = 1
    select(terrain, bpy.context.object)
    bpy.ops.mesh.w3e_project()
    assert changes() == {"height": {(0, 10): 8192 + 768}}


@pytest.mark.parametrize("damage", ["delete", "subdivide", "hole"])
def test_a_broken_grid_is_refused_and_mended_by_projection(terrain, damage):
    with editing(terrain) as mesh:
        face = mesh.faces[30 * 32 + 5]
        if damage == "subdivide":
            bmesh.ops.poke(mesh, faces=[face])
        else:
            bmesh.ops.delete(
                mesh,
                geom=[face.verts[0], face],
                context="VERTS" if damage == "delete" else "FACES_ONLY",
            )
    with pytest.raises(RuntimeError, match=r"is broken.*Project onto Terrain"):
        exported()
    bpy.ops.mesh.w3e_project()
    assert export("w3e") == ORIGINAL


def in_edit_mode(operator, **options):
    def deed(terrain):
        with editing(terrain):
            bpy.ops.mesh.select_all(action="SELECT")
            getattr(bpy.ops.mesh, operator)(**options)

    return deed


def move_and_turn(terrain):
    terrain.location, terrain.rotation_euler = (1000.1, 7, -3), (0, 1, 2)


@pytest.mark.parametrize(
    "deed",
    [
        move_and_turn,
        in_edit_mode("sort_elements", type="RANDOMIZE", elements={"VERT", "FACE"}),
        in_edit_mode("quads_convert_to_tris"),
        lambda terrain: bpy.ops.object.mode_set(mode="SCULPT"),
        lambda terrain: bpy.data.batch_remove(bpy.data.materials),
        lambda terrain: terrain.modifiers.clear(),
        lambda terrain: setattr(water(), "hide_viewport", True),
        lambda terrain: duplicate(terrain, water()),
        lambda terrain: load(ORIGINAL, "a.w3e"),
        lambda terrain: append_all(),
        lambda terrain: append_all(link=True),
    ],
)
def test_what_changes_nothing(terrain, deed):
    deed(terrain)
    assert export("w3e") == ORIGINAL


def remove_the_grass_slot(terrain):
    terrain.active_material_index = 4
    bpy.ops.object.material_slot_remove()


@pytest.mark.parametrize(
    "deed",
    [
        lambda terrain: bpy.data.objects.remove(water()),
        lambda terrain: duplicate(terrain),
        lambda terrain: terrain.data.materials.clear(),
        remove_the_grass_slot,
    ],
)
def test_what_is_refused_until_a_refresh(terrain, deed):
    deed(terrain)
    with pytest.raises(RuntimeError, match=r"Refresh"):
        exported()
    bpy.ops.mesh.w3e_refresh()
    result, original = exported(), small_terrain()
    assert np.array_equal(
        np.array(result.grounds)[result.texture], np.array(original.grounds)[original.texture]
    )
    assert np.array_equal(result.water, original.water)


def test_a_lost_attribute_or_a_scale_is_refused(terrain):
    terrain.scale.z = 2
    with pytest.raises(RuntimeError, match=r"is scaled"):
        exported()
    terrain.scale.z = 1
    terrain.data.attributes.remove(terrain.data.attributes["w3e_layer"])
    with pytest.raises(RuntimeError, match='lost its attribute "w3e_layer"'):
        exported()


def test_a_map_is_opened_edited_and_saved_into(said):
    terrain = load(archive(map_files()), "a.w3x", doodads=True)
    instances = [
        item for item in bpy.context.evaluated_depsgraph_get().object_instances if item.is_instance
    ]
    assert len(instances) == 3
    terrain.data.vertices[vertex(16, 16)].co.z = 1
    bpy.ops.export_scene.w3e(filepath=str(Path("a.w3x").absolute()))
    assert "Updated 1 doodad" in said()
    assert open_map(Path("a.w3x")).terrain().height[16, 16] == 8192 + 512


def test_a_moved_origin_is_refused_and_put_back(terrain):
    bpy.context.scene.cursor.location = (10, -3, 2)
    bpy.ops.object.origin_set(type="ORIGIN_CURSOR")
    with pytest.raises(RuntimeError, match=r"origin.*has moved"):
        exported()
    bpy.ops.mesh.w3e_project()
    assert export("w3e") == ORIGINAL


def test_water_follows_a_terrain_that_was_mirrored(terrain):
    terrain.scale.x = -1
    bpy.ops.object.transform_apply()
    water().location.z += 0.25
    result = exported()
    assert np.array_equal(result.water, small_terrain().water[:, ::-1])
    assert (result.water_level[result.water] == 8192 + 128).all()


def test_a_modifier_on_the_water_counts_once(terrain):
    lift = water().modifiers.new("Lift", "DISPLACE")
    lift.direction, lift.strength, lift.mid_level = "Z", 0.5, 0
    expected = export("w3e")
    bpy.ops.mesh.w3e_refresh()
    assert export("w3e") == expected != ORIGINAL


def test_paint_by_the_artists_geometry_nodes_is_exported(terrain):
    graph = nodes.new_group("Mine", "Geometry", tag="mine")
    (mesh,) = graph.inputs(Geometry="Geometry")
    first = graph.add("GeometryNodeInputIndex") < 1
    painted = graph.add("GeometryNodeSetMaterial", mesh, first, terrain.data.materials[3])
    graph.outputs(Geometry=("Geometry", painted))
    terrain.modifiers.new("Mine", "NODES").node_group = graph.tree
    assert changes() == {"texture": dict.fromkeys([(0, 0), (0, 1), (1, 0), (1, 1)], 3)}


def test_a_foreign_slot_does_not_shift_the_textures(terrain):
    terrain.data.materials.append(bpy.data.materials.new("Mine"))
    terrain.active_material_index = 6
    for _ in range(6):
        bpy.ops.object.material_slot_move(direction="UP")
    bpy.ops.object.make_single_user(material=True)
    terrain.active_material_index = 2
    with editing(terrain, [0]):
        bpy.ops.mesh.w3e_paint()
    assert changes() == {"texture": {(0, 0): 1}}


def test_water_that_no_longer_shows_its_attributes_gets_a_warning(terrain, said):
    export("w3e")
    assert "out of date" not in said()
    terrain.data.attributes["w3e_water_level"].data[vertex(5, 5)].value += 40
    assert changes() == {"water_level": {(5, 5): 8232}}
    assert "out of date" in said()

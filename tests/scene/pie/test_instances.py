import bmesh
import bpy
import numpy as np
import pytest
from modelling import add, add_empty, add_nodes, as_the_game_draws, exported, instanced, key, volume
from stagehand import export, inventory, select


def triangles(model):
    return [len(level.triangles) for level in model.levels]


@pytest.mark.parametrize(("kind", "count"), [("VERTS", 8), ("FACES", 6)])
def test_instances_on_vertices_and_faces(kind, count):
    carrier, bolt = add(), add(size=0.5)
    bolt.parent, carrier.instance_type, carrier.show_instancer_for_viewport = carrier, kind, False
    select(carrier)
    before = inventory()
    (level,) = exported().levels
    assert (len(level.triangles), np.abs(level.points).max()) == (12 * count, 160)
    assert inventory() == before
    carrier.show_instancer_for_viewport = True
    assert triangles(exported()) == [12 * count + 12]


@pytest.mark.parametrize("hidden", [False, True])
def test_a_mirrored_collection_instance_under_a_root(hidden):
    (wheel,) = instanced(add(location=(1, 0, 0)), (0, 0, 5))
    hull = add()
    bpy.ops.object.pie_make_model()
    wheel.parent, wheel.scale, wheel.hide_viewport = hull.parent, (-1, 1, 1), hidden
    _, level = exported().levels
    assert level.points.mean(axis=0).tolist() == [-128, 640, 0]
    assert volume(level) == pytest.approx(256**3)


def test_particles_and_nodes(said):
    bolt, emitter, carrier = add(), add("plane"), add("plane")
    emitter.modifiers.new("Bolts", "PARTICLE_SYSTEM")
    settings = emitter.particle_systems[0].settings
    settings.type, settings.count = "HAIR", 5
    add_nodes(
        carrier,
        lambda graph, points: graph.add(
            "GeometryNodeInstanceOnPoints",
            points,
            named={"Instance": graph.add("GeometryNodeObjectInfo", bolt)["Geometry"]},
        ),
    )
    select(emitter, carrier)
    assert triangles(exported()) == [2, 48]
    assert "hair" in said()
    settings.render_type, settings.instance_object = "OBJECT", bolt
    assert triangles(exported()) == [62, 48]
    assert "Warning" not in said()


@pytest.mark.parametrize("kind", ["text", "metaball", "curve"])
def test_what_is_no_mesh_exports_as_its_conversion_does(kind):
    if kind == "curve":
        bpy.ops.curve.primitive_bezier_circle_add()
        bpy.context.object.data.bevel_depth = 0.1
    else:
        getattr(bpy.ops.object, f"{kind}_add")(location=(1, 2, 3))
    (level,) = exported().levels
    bpy.ops.object.convert(target="MESH")
    (converted,) = exported().levels
    assert level.points[level.triangles] == pytest.approx(converted.points[converted.triangles])


def test_motion_inside_an_instance_is_kept_if_it_is_rigid(said):
    part = add()
    key(part, "location", (0, 0, 0), (0, 0, 2))
    (empty,) = instanced(part, (3, 0, 0))
    select(empty)
    (level,) = exported().levels
    assert as_the_game_draws(level, 4).mean(axis=0) == pytest.approx((3, 0, 2), abs=1e-3)
    empty.instance_collection.objects.link(add())
    select(empty)
    assert "ANIMOBJECT" not in export("pie")
    assert "deforms" in said()


@pytest.mark.parametrize("moves", [False, True])
def test_make_model_takes_only_the_selected_meshes(moves):
    group = add_empty(location=(0, 0, 1))
    chosen, sibling, child = add(), add("cone"), add("plane")
    chosen.parent = sibling.parent = group
    child.parent = chosen
    if moves:
        key(group, "location", (0, 0, 1), (1, 0, 1))
    select(chosen)
    bpy.ops.object.pie_make_model()
    (level,) = exported().levels
    assert level.points.mean(axis=0).tolist() == [0, 128, 0]
    assert (level.animation is not None, group.parent is not None) == (moves, moves)


@pytest.mark.parametrize(("setting", "value"), [("hide_viewport", True), ("display_type", "WIRE")])
def test_an_unseen_level_is_warned_of_and_can_be_left_out(setting, value, said):
    hull = add()
    bpy.ops.object.pie_make_model()
    cutter = add("plane")
    cutter.parent = hull
    setattr(cutter, setting, value)
    select(hull)
    assert triangles(exported()) == [12, 2]
    assert '"Plane" is hidden or drawn as wire' in said()
    cutter.wartable_pie.role = "LEFT_OUT"
    assert triangles(exported()) == [12]
    assert "Warning" not in said()


@pytest.mark.parametrize("flipped", [0, 1, 6])
def test_faces_that_point_inwards_are_warned_of(flipped, said):
    cube = add()
    for face in cube.data.polygons[:flipped]:
        face.flip()
    cube.scale.x = -1
    exported()
    assert ("point inwards" in said()) == bool(flipped)


def test_a_sheet_is_told_of_until_it_has_a_back(said):
    sheet = add("plane")
    exported()
    assert '"Plane" has open edges' in said()
    sheet.modifiers.new("Solidify", "SOLIDIFY")
    assert triangles(exported()) == [12]
    assert "open edges" not in said()


def test_a_sheet_that_hides_its_back_already_looks_as_in_the_game(said):
    add("plane").active_material.use_backface_culling = True
    exported()
    assert "open edges" not in said()


@pytest.mark.parametrize("has_bottom", [True, False])
def test_split_edges_do_not_make_a_mesh_open(has_bottom, said):
    cube = add()
    cube.modifiers.new("Split", "EDGE_SPLIT")
    if not has_bottom:
        faces = bmesh.new()
        faces.from_mesh(cube.data)
        faces.faces.remove(next(face for face in faces.faces if face.normal.z < 0))
        faces.to_mesh(cube.data)
    exported()
    assert ("open edges" in said()) != has_bottom

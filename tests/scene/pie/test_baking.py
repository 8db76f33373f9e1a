from pathlib import Path

import bpy
import numpy as np
import pytest
from modelling import add, add_nodes, exported, instanced, material, volume
from stagehand import append_all, editing, inventory, load, photograph, reopen, select, start_afresh
from support import EXAMPLES, TRIANGLE

from wartable.formats import pie
from wartable.scene.blender import images

RED, BLUE = (200, 30, 20), (20, 60, 220)


def plain(colour):
    return lambda graph: graph.matte(images.linear(colour))


def bake(**options):
    assert bpy.ops.object.pie_bake_page(**{"size": 64, **options}) == {"FINISHED"}


def texels(kind="TEXTURE"):
    """What the export's picture holds in the middle of each triangle, by level."""
    model, found = exported(pages=True), []
    for level in model.levels:
        name = model.mask_of(level) if kind == "TCMASK" else model.page_of(level, kind)
        image = bpy.data.images.load(str(Path("texpages", name).absolute()))
        pixels = images.pixels_of(image).astype(int)
        bpy.data.images.remove(image)
        columns, rows = (level.uvs.mean(axis=1) * len(pixels)).astype(int).T
        found.append(pixels[rows, columns])
    return found


def colours(pixels):
    return [tuple(row) for row in np.unique(pixels[:, :3], axis=0).tolist()]


def test_plain_colours_are_exact_and_the_artists_data_stays(said):
    red, blue = add(shade=plain(RED)), add(shade=plain(BLUE), location=(3, 0, 0))
    select(red, blue)
    bpy.ops.object.join()
    materials, uvs = red.data.materials[:], [item.vector[:] for item in red.data.uv_layers[0].uv]
    bake()
    (found,) = texels()
    assert (colours(found[:12]), colours(found[12:])) == ([RED], [BLUE])
    assert red.data.materials[:] == materials
    assert [item.vector[:] for item in red.data.uv_layers.active.uv] == uvs
    assert (len(bpy.data.scenes), bpy.context.selected_objects) == (1, [red])
    assert "Warning" not in said()


def test_baking_again_needs_no_options_and_leaves_nothing_over():
    cube = add(shade=plain(RED))
    cube.modifiers.new("Twice", "ARRAY")
    bpy.ops.object.pie_make_model()
    bake(size=32)
    reopen()
    before = inventory()
    bpy.data.materials["Paint"].node_tree.nodes[0].inputs[0].default_value = images.linear(BLUE)
    bpy.ops.object.pie_bake_page()
    assert colours(texels()[0]) == [BLUE]
    assert (inventory(), bpy.data.images[0].size[:]) == (before, (32, 32))


def test_an_outdated_bake_warns(said):
    twice = add(shade=plain(RED)).modifiers.new("Twice", "ARRAY")
    bake()
    twice.count = 3
    exported()
    assert "Bake again" in said()


def test_team_colour_and_maps_in_any_version():
    def slanted(graph):
        normal = graph.add("ShaderNodeNormalMap", named={"Color": (0.8, 0.5, 0.9, 1)})
        return graph.matte(images.linear(RED), Normal=normal, Roughness=0.5)

    cube = add(shade=slanted)
    cube.data.materials.append(material(plain(BLUE), "Team"))
    cube.data.polygons[5].material_index = 1
    bake(team_materials="Team", normal_map=True, specular_map=True)
    assert texels("TCMASK")[0][:, 3].tolist() == [0] * 10 + [255] * 2
    assert colours(texels()[0][10:]) == [(128, 128, 128)]
    assert texels("NORMALMAP")[0][:, 2] == pytest.approx([229] * 10 + [255] * 2, abs=2)
    assert texels("SPECULARMAP")[0][:, 0] == pytest.approx([25] * 10 + [5] * 2, abs=1)
    model = exported(version="2")
    assert (model.settings.flags, model.levels[0].normals is None) == (0x10200, False)


def test_vertex_colours_transparency_text_and_instances():
    bpy.ops.mesh.primitive_plane_add()
    layer = bpy.context.object.data.color_attributes.new("Colour", "FLOAT_COLOR", "POINT")
    layer.data.foreach_set("color", images.linear(BLUE) * 4)
    empties = instanced(bpy.context.object, (0, 0, 1), (0, 0, 2))
    glass = add("plane", shade=lambda graph: graph.matte(images.linear(RED), Alpha=0.2))
    bpy.ops.object.text_add()
    text = bpy.context.object
    text.data.body, text.data.size = "I", 5
    text.data.materials.append(material(lambda g: g.add("ShaderNodeEmission", images.linear(RED))))
    select(glass, text, *empties)
    bake()
    found = [np.unique(level, axis=0).tolist() for level in texels()]
    assert found == [[[*BLUE, 255]], [[*BLUE, 255]], [[*RED, 51]], [[*RED, 255]]]


def test_the_turns_of_a_spiral_do_not_share_texels():
    def by_height(graph):
        height = graph.add("ShaderNodeNewGeometry")["Position"].parts()[2]
        return graph.matte(graph.mix(height > 1, images.linear(RED), images.linear(BLUE)))

    ramp = add("plane", shade=by_height)
    ramp.data.clear_geometry()
    ramp.data.from_pydata([(2, 0, 0), (4, 0, 0)], [(0, 1)], [])
    screw = ramp.modifiers.new("Screw", "SCREW")
    screw.screw_offset, screw.iterations, screw.steps = 1, 2, 8
    bake(size=128)
    (found,) = texels()
    assert (colours(found[:16]), colours(found[16:])) == ([RED], [BLUE])


def test_a_procedural_model_and_an_imported_one_look_the_same_from_their_mod():
    def chequered(graph):
        squares = graph.add(
            "ShaderNodeTexChecker", None, images.linear(RED), images.linear(BLUE), 3
        )
        return graph.matte(squares)

    def scout():
        bpy.ops.import_scene.pie(filepath=str(EXAMPLES / "scout.pie"))

    for make, width in ((lambda: add("monkey", shade=chequered), 3), (scout, 0.8)):
        start_afresh()
        make()
        before = photograph((0, 0, 5), width)
        bake(size=256)
        bpy.ops.export_scene.pie_mod(filepath=f"mod{width * 10:.0f}")
        start_afresh()
        bpy.ops.import_scene.pie(filepath=str(next(Path(f"mod{width * 10:.0f}").rglob("*.pie"))))
        assert before.std() > 30
        assert np.abs(photograph((0, 0, 5), width) - before).mean() < 2


def test_edit_mode_stays_and_later_edits_keep_the_page():
    cube = add(shade=plain(RED))
    with editing(cube, stay=True) as mesh:
        mesh.faces.remove(mesh.faces[0])
    bake()
    assert cube.mode == "EDIT"
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.mesh.subdivide()
    assert texels()[0].tolist() == [[*RED, 255]] * 40


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TRIANGLE, "page-901-test.png .* was not found"),
        (TRIANGLE.replace("200 3 0 1 2", "4200 3 0 1 2 4 100 0.1 0.1"), "animated texture"),
    ],
)
def test_a_refused_bake_changes_nothing(text, words):
    load(text, "a.pie")
    before = inventory()
    with pytest.raises(RuntimeError, match=words):
        bake()
    assert inventory() == before
    assert pie.write(exported()).decode() == text


def test_linked_objects_are_refused_and_a_shared_mesh_is_left_alone():
    first = add(shade=plain(RED))
    bpy.ops.object.duplicate(linked=True)
    bake()
    assert (colours(texels()[0]), first.data.uv_layers.keys()) == ([RED], ["UVMap"])
    append_all(link=True)
    select(bpy.data.objects["Cube"])
    with pytest.raises(RuntimeError, match="linked from another file"):
        bake()


def halves(graph):
    """Red on the left of the mesh as it was modelled, and blue on the right."""
    across = graph.add("ShaderNodeTexGradient")[1]
    return graph.matte(graph.mix(across > 0.5, images.linear(RED), images.linear(BLUE)))


def sides_of_cubes():
    """The colour of every triangle that faces along X, and whether it faces right."""
    (level,), (found,) = exported().levels, texels()
    a, b, c = level.points[level.triangles.T]
    facing = np.cross(b - a, c - a)[:, 0].round()
    return [(tuple(found[index, :3]), facing[index] > 0) for index in np.flatnonzero(facing)]


@pytest.mark.parametrize("as_instance", [False, True])
def test_mirrored_instances_of_nodes_keep_their_outside_and_their_pattern(as_instance, said):
    bolt = add(shade=halves)
    bolt.hide_viewport = True

    def scatter(graph, points):
        source = graph.add("GeometryNodeObjectInfo", bolt, as_instance)["Geometry"]
        named = {"Instance": source, "Scale": (-1, 1, 1)}
        return graph.add("GeometryNodeInstanceOnPoints", points, named=named)

    add_nodes(add("plane", shade=plain(RED), size=6), scatter)
    bake()
    assert volume(exported().levels[0]) == pytest.approx(4 * 256**3)
    assert sorted(sides_of_cubes()) == [(BLUE, False)] * 8 + [(RED, True)] * 8
    assert "Warning" not in said()


def test_a_pattern_bends_with_its_mesh():
    push = add(shade=halves).modifiers.new("Push", "DISPLACE")
    push.direction, push.strength = "X", 10
    bake()
    assert set(sides_of_cubes()) == {(RED, False), (BLUE, True)}


def test_an_applied_page_can_be_baked_into_the_next():
    cube = add(shade=halves)
    bake()
    bpy.ops.object.modifier_apply(modifier=cube.modifiers[0].name)
    select(cube, add("plane", shade=plain(RED), size=5))
    bpy.ops.object.join()
    for _ in range(2):
        bake()
        assert set(sides_of_cubes()) == {(RED, False), (BLUE, True)}


def test_an_imported_material_that_is_given_a_plain_colour(said):
    bpy.ops.import_scene.pie(filepath=str(EXAMPLES / "scout.pie"))
    tree = bpy.data.objects["scout Level 1"].active_material.node_tree
    colour = tree.nodes["Principled BSDF"].inputs["Base Color"]
    tree.links.remove(colour.links[0])
    colour.default_value = images.linear(RED)
    exported()
    assert "is a plain colour" in said()
    bake()
    assert colours(texels()[0]) == [RED]


def test_an_objects_property_is_baked_and_the_view_is_warned_of(said):
    def tinted(graph):
        tint = graph.add("ShaderNodeAttribute", attribute_type="OBJECT", attribute_name="tint")
        return graph.matte(tint, Roughness=graph.add("ShaderNodeFresnel"))

    add(shade=tinted)["tint"] = images.linear(BLUE)
    bake()
    assert colours(texels()[0]) == [BLUE]
    assert "The Fresnel node" in said()


@pytest.mark.parametrize("count", [1, 2])
def test_a_look_by_place_is_warned_of_if_instances_share_it(count, said):
    part = add(shade=lambda graph: graph.matte(graph.add("ShaderNodeNewGeometry")["Position"]))
    select(*instanced(part, *[(3, 0, 0), (6, 0, 0)][:count]))
    bake()
    assert ("they share one on the page" in said()) == (count > 1)


def test_the_colours_of_nodes_instances_are_baked_and_their_uv_names_are_warned_of(said):
    def shade(graph):
        own = graph.add("ShaderNodeAttribute", attribute_type="INSTANCER", attribute_name="share")
        return graph.matte(
            graph.mix(own[2], images.linear(RED), graph.add("ShaderNodeVertexColor"))
        )

    def scatter(graph, points):
        source = graph.add("GeometryNodeObjectInfo", bolt)["Geometry"]
        bolts = graph.add("GeometryNodeInstanceOnPoints", points, named={"Instance": source})
        share = graph.add("GeometryNodeInputIndex") > 0
        bolts = graph.add(
            "GeometryNodeStoreNamedAttribute", bolts, None, "share", share, domain="INSTANCE"
        )
        both = graph.add("GeometryNodeJoinGeometry", bolts)
        graph.tree.links.new(points.socket, both.node.inputs[0])
        return both

    bolt = add(shade=shade)
    bolt.data.uv_layers[0].name = "Other"
    layer = bolt.data.color_attributes.new("Colour", "FLOAT_COLOR", "POINT")
    layer.data.foreach_set("color", images.linear(BLUE) * 8)
    add_nodes(add("plane", shade=plain(RED), size=6), scatter)
    bake()
    assert [tuple(row) for row in texels()[0][:, :3]] == [RED] * 14 + [BLUE] * 36
    assert "UV maps of different names" in said()

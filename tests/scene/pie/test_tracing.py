from pathlib import Path

import bpy
import numpy as np
import pytest
from modelling import add, exported, material, picture
from stagehand import select, start_afresh
from support import EXAMPLES

from wartable.formats import png
from wartable.scene.blender import nodes


def uv_bounds(level):
    """In Blender's terms: left, bottom, right, top."""
    uvs = level.uvs.reshape(-1, 2) * (1, -1) + (0, 1)
    return pytest.approx([*uvs.min(axis=0), *uvs.max(axis=0)], abs=1e-6)


def plane(shade):
    obj = add("plane", shade=shade)
    obj.data.uv_layers.new(name="Second").uv.foreach_set("vector", [0.25] * 8)
    return obj


def second(graph):
    return graph.add("ShaderNodeUVMap", uv_map="Second")


def first(graph):
    return graph.add("ShaderNodeTexCoord")["UV"]


def in_a_group(graph):
    inner = nodes.Graph(bpy.data.node_groups.new("Inner", "ShaderNodeTree"))
    decoy, page = picture(inner, name="decoy.png"), picture(inner, *inner.inputs(UV="Vector"))
    inner.outputs(Decoy=("Color", decoy), Page=("Color", page))
    return graph.add("NodeReroute", graph.group(inner.tree, second(graph))["Page"])


def mapped(graph, *values, **settings):
    return picture(graph, graph.add("ShaderNodeMapping", first(graph), *values, **settings))


WHOLE, SECOND = [0, 0, 1, 1], [0.25] * 4
EXACT = {
    "group": (in_a_group, SECOND),
    "attribute": (lambda g: picture(g, g.attribute("Second")[1]), SECOND),
    "mapping": (
        lambda g: mapped(g, (0.75, 0, 0), (0, 0, np.pi / 2), (0.25, 0.5, 1)),
        [0.25, 0, 0.75, 0.25],
    ),
    "inverse": (
        lambda g: mapped(g, None, None, (2, 4, 1), vector_type="TEXTURE"),
        [0, 0, 0.5, 0.25],
    ),
    "scaled": (lambda g: picture(g, g.vector("SCALE", first(g), 0.5)), [0, 0, 0.5, 0.5]),
    "another tile": (lambda g: mapped(g, (3, -2, 0)), WHOLE),
    "muted": (lambda g: g.add("ShaderNodeInvert", 1, picture(g), mute=True), WHOLE),
    "idle mix": (lambda g: g.mix(1, picture(g, name="decoy.png"), picture(g)), WHOLE),
}


@pytest.mark.parametrize("case", EXACT)
def test_the_page_and_uvs_that_feed_base_color(case, said):
    colour, bounds = EXACT[case]
    plane(lambda g: g.matte(colour(g), Roughness=picture(g, second(g), "rough.png")))
    model = exported()
    assert [texture.name for texture in model.settings.textures] == ["page-904-new.png"]
    assert bounds == uv_bounds(model.levels[0])
    assert "Warning" not in said()


def with_holes(graph):
    wire = picture(graph)
    wire.node.image = bpy.data.images.new("holes.png", 4, 4, alpha=True)
    wire.node.image.generated_color = (1, 0, 0, 0)
    return graph.matte(wire)


def scrolling(graph):
    wire = mapped(graph)
    graph.tree.nodes["Mapping"].inputs["Location"].keyframe_insert("default_value")
    return graph.matte(wire)


INEXACT = {
    "is animated": scrolling,
    "plain colour": lambda g: g.matte((1, 0, 0, 1)),
    "from no image": lambda g: g.matte(g.add("ShaderNodeTexChecker")),
    "Mix node": lambda g: g.matte(g.mix(0.5, picture(g), (1, 0, 0, 1))),
    "other than a UV map": lambda g: g.matte(picture(g, g.add("ShaderNodeTexCoord"))),
    "repeats": lambda g: g.matte(mapped(g, None, None, (3, 3, 1))),
    "mixes shaders": lambda g: g.add(
        "ShaderNodeMixShader", 0.5, g.matte(picture(g)), g.matte(None)
    ),
    "transparency that": lambda g: g.matte(picture(g), Alpha=0.3),
    "cuts out": with_holes,
    "glows": lambda g: g.matte(picture(g), **{"Emission Strength": 1}),
    "a bump": lambda g: g.matte(picture(g), Normal=g.add("ShaderNodeBump")),
    "lacks": lambda g: g.matte(picture(g, g.add("ShaderNodeUVMap", uv_map="Gone"))),
}


@pytest.mark.parametrize("words", INEXACT)
def test_what_a_page_cannot_stand_for_warns_and_offers_the_bake(words, said):
    plane(INEXACT[words])
    exported()
    assert any(words in line and "Bake to Page" in line for line in said().splitlines())


def test_each_material_of_a_mesh_has_its_own_uv_map_and_a_normal_map_brings_normals():
    def bumpy(graph):
        bumps = picture(graph, second(graph), "bumps.png")
        normal = graph.add("ShaderNodeNormalMap", named={"Color": bumps})
        return graph.matte(picture(graph, second(graph)), Normal=normal)

    cube = add()
    cube.data.uv_layers.new(name="Second").uv.foreach_set("vector", [0.0] * 48)
    cube.data.materials.append(material(bumpy))
    cube.data.polygons[5].material_index = 1
    model = exported()
    (level,) = model.levels
    assert (level.uvs == (0, 1)).all(axis=(1, 2)).tolist() == [False] * 10 + [True] * 2
    assert (model.page_of(level, "NORMALMAP"), level.normals.shape) == ("bumps.png", (12, 3, 3))


@pytest.mark.parametrize(
    ("ending", "group", "writer", "reader"),
    [
        ("glb", ("export_scene", "import_scene"), "gltf", "gltf"),
        ("fbx", ("export_scene", "import_scene"), "fbx", "fbx"),
        ("obj", ("wm", "wm"), "obj_export", "obj_import"),
    ],
)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # of Blender's own exporters
def test_models_from_other_formats(ending, group, writer, reader, said):
    Path("hull.png").write_bytes(png.write(np.full((4, 4, 4), 255, np.uint8)))
    image = bpy.data.images.load(str(Path("hull.png").absolute()))
    add(
        "cone",
        shade=lambda g: g.matte(g.add("ShaderNodeTexImage", image=image)),
        location=(1, 2, 3),
    )
    (before,) = exported().levels
    path = str(Path(f"model.{ending}").absolute())
    getattr(getattr(bpy.ops, group[0]), writer)(filepath=path)
    start_afresh()
    getattr(getattr(bpy.ops, group[1]), reader)(filepath=path)
    said()
    select(*bpy.data.objects)
    model = exported()
    (after,) = model.levels
    assert model.page_of(after) == "hull.png"
    assert "Warning" not in said()
    assert np.unique(after.uvs.round(3)) == pytest.approx(np.unique(before.uvs.round(3)), abs=2e-3)
    assert after.points.max(axis=0) == pytest.approx(before.points.max(axis=0), abs=1e-2)


def test_make_model_knows_a_loaded_image():
    add()
    bpy.ops.object.pie_make_model()
    (entry,) = bpy.context.object.wartable_pie.textures
    assert entry.image == bpy.data.images[entry.file]


@pytest.mark.parametrize(
    ("setting", "words"), [("Emission Strength", "glows"), ("Alpha", "transparency")]
)
def test_a_change_to_an_imported_material_is_warned_of(setting, words, said):
    bpy.ops.import_scene.pie(filepath=str(EXAMPLES / "scout.pie"))
    tree = bpy.data.objects["scout Level 1"].active_material.node_tree
    socket = tree.nodes["Principled BSDF"].inputs[setting]
    for link in socket.links:
        tree.links.remove(link)
    socket.default_value = 0.5
    exported()
    assert words in said()

"""The material that draws a level as the game does."""

from dataclasses import dataclass

import bpy
from bpy.types import FCurve, Image, Material, Mesh

from ...blender.narrowing import known, narrowed
from ...blender.nodes import Graph, Wire, shared_group
from ...blender.versions import empty_node_tree
from ..geometry.level_mesh import FRAME_SIZE, FRAMES, RATE, texture_animation
from .pictures import has_alpha
from .tags import ANIMATED_UV, LOOK, PAGE, TEAM_TINT
from .tracing import shows

_DISPLAY_GAMMA = 2.2
_TOUCHING = 2e-4  # Blender units
_OLD_TEAM_FRAMES = 8
_EFFECT_FRAME_TIME = 50  # ms


@dataclass(frozen=True)
class Look:
    """All that decides a level's material. The team colour is the object's, so it is not here."""

    page: str
    blending: str  # CUT_OUT, ADDITIVE or PREMULTIPLIED
    image: Image | None = None
    mask: Image | None = None
    normal_map: Image | None = None
    specular_map: Image | None = None
    has_normals: bool = False
    uv_map: str = ""  # of a baked page; others use the map that renders
    is_animated: bool = False

    @property
    def key(self) -> str:
        images = (self.image, self.mask, self.normal_map, self.specular_map)
        names = [image.name_full if image else "" for image in images]
        tangents = bool(self.normal_map and self.has_normals)
        return (
            "|".join([self.page.lower(), self.blending, *names, str(tangents)])
            + self.uv_map
            + ("" if self.is_animated else "|still")
        )


def plays(mesh: Mesh) -> bool:
    """Whether any face's texture moves. If none does, its material can be far simpler."""
    if FRAMES not in mesh.attributes:
        return False
    frames, rate = texture_animation(mesh)[:, :2].T
    return bool(((frames > 1) & ((frames != _OLD_TEAM_FRAMES) | (rate >= frames))).any())


def material_for(look: Look) -> Material:
    key = look.key
    for material in bpy.data.materials:
        if material.get(LOOK) == key and shows(material, look.page):
            return material
    material = bpy.data.materials.new(look.page.removesuffix(".png") or "Untextured")
    material[LOOK], material[PAGE] = key, look.page
    material.use_backface_culling = True
    if look.image:
        _add_nodes(material, look)
    return material


def _add_nodes(material: Material, look: Look) -> None:
    graph = Graph(empty_node_tree(material))
    uv = None
    if look.uv_map:
        uv = graph.add("ShaderNodeUVMap", uv_map=look.uv_map)
    elif look.is_animated:
        uv = graph.group(shared_group(ANIMATED_UV, "Shader", _build_animated_uv))

    def picture(image: Image) -> Wire:
        return graph.add("ShaderNodeTexImage", uv, image=image, extension="EXTEND")

    page = colour = picture(known(look.image))
    if look.mask:
        mask = picture(look.mask)
        tint = shared_group(TEAM_TINT, "Shader", _build_team_colour)
        colour = graph.group(tint, page, mask["Alpha"] if has_alpha(look.mask) else mask)
    culled = _is_culled(graph)

    if look.blending == "CUT_OUT":
        inputs: dict[str, Wire | float] = {"Alpha": page["Alpha"] - culled > 0.5}
        if look.normal_map:
            inputs["Normal"] = _normal(graph, picture(look.normal_map), look)
        if look.specular_map:
            inputs |= {
                "Specular IOR Level": picture(look.specular_map).parts()[0],
                "Roughness": 0.4,
            }
        graph.surface(graph.matte(colour, **inputs))
    else:
        material.surface_render_method = "BLENDED"
        additive, front = look.blending == "ADDITIVE", culled < 0.5
        glow = graph.add("ShaderNodeEmission", colour, page["Alpha"] * front if additive else front)
        clear = graph.add(
            "ShaderNodeBsdfTransparent", None if additive else 1 - page["Alpha"] * front
        )
        graph.surface(graph.add("ShaderNodeAddShader", glow, clear))
    graph.tree.nodes.active = page.node  # what Solid view shows


def _normal(graph: Graph, colour: Wire, look: Look) -> Wire:
    if not look.has_normals:  # then the map is in the model's space, with X and Y reversed
        colour = graph.vector("MULTIPLY_ADD", colour, (-1, -1, 1), (1, 1, 0))
    space = "TANGENT" if look.has_normals else "OBJECT"
    return graph.add(
        "ShaderNodeNormalMap", named={"Color": colour}, space=space, uv_map=look.uv_map
    )


def _is_culled(graph: Graph) -> Wire:
    """Cycles does not cull, and would let a face be shaded by the one at its back."""
    ray, is_back = (
        graph.add("ShaderNodeLightPath"),
        graph.add("ShaderNodeNewGeometry")["Backfacing"],
    )
    return graph.math("MULTIPLY_ADD", ray["Is Camera Ray"], is_back, ray["Ray Length"] < _TOUCHING)


def _build_team_colour(graph: Graph) -> None:
    """The game adds (team - 0.5) * mask to display values."""
    page, mask = graph.inputs(Color="Color", Mask="Float")
    team = graph.add("ShaderNodeObjectInfo")["Color"]
    page, team = (graph.add("ShaderNodeGamma", wire, 1 / _DISPLAY_GAMMA) for wire in (page, team))
    adding = {"data_type": "RGBA", "blend_type": "LINEAR_LIGHT", "clamp_result": True}
    tinted = graph.add("ShaderNodeMix", mask * 0.5, page, team, **adding)
    graph.outputs(Color=("Color", graph.add("ShaderNodeGamma", tinted, _DISPLAY_GAMMA)))


def _build_animated_uv(graph: Graph) -> None:
    frames, rate = graph.attribute(FRAMES)[2], graph.attribute(RATE)[2]
    width, height, _ = graph.attribute(FRAME_SIZE)[1].parts()
    # The rate is a whole cycle. Effects, which the game times itself, give a rate of 1; so do the
    # eight frames that once were team colours, and those must stand still.
    untimed = rate < frames
    cycle = graph.mix(untimed, rate, frames * _EFFECT_FRAME_TIME, "FLOAT")
    playing = 1 - untimed * frames.equals(_OLD_TEAM_FRAMES)
    frame = (_milliseconds(graph) % cycle * frames / cycle + 1e-3).floor() % frames * playing
    columns = graph.math("DIVIDE", 1.0001, graph.math("MINIMUM", width, 1)).floor()
    shift = graph.combine(frame % columns * width, (frame / columns).floor() * height * -1)
    uv = graph.add("ShaderNodeTexCoord")["UV"]
    graph.outputs(UV=("Vector", graph.vector("ADD", uv, shift)))


def _milliseconds(graph: Graph) -> Wire:
    """A driver so simple that Blender runs it even when scripts are not trusted."""
    clock = graph.add("ShaderNodeValue", label="Milliseconds")
    driver = known(narrowed(clock.socket.driver_add("default_value"), FCurve).driver)
    for name, path in (
        ("start", "frame_start"),
        ("fps", "render.fps"),
        ("base", "render.fps_base"),
    ):
        variable = driver.variables.new()
        variable.name, variable.type = name, "CONTEXT_PROP"
        variable.targets[0].context_property = "ACTIVE_SCENE"
        variable.targets[0].data_path = path
    driver.expression = "(frame - start) * 1000 * base / fps"
    return clock

"""Materials for the ground and the sea."""

from bpy.types import Material, Object

from ...blender.images import linear
from ...blender.narrowing import mesh_of
from ...blender.nodes import Graph, Wire, shared_material
from ..properties import part_of

SURFACE = "pew_surface"  # each face's material in the surface layer
_LOWEST, _HIGHEST = -40.0, 460.0
_BY_HEIGHT = {
    -40: (22, 52, 78),
    -8: (70, 120, 125),
    0: (196, 180, 135),
    2: (186, 172, 124),
    5: (112, 134, 70),
    45: (92, 116, 58),
    160: (124, 120, 78),
    330: (130, 122, 112),
    460: (225, 225, 228),
}
_ROCK = (118, 108, 98)
_SEA = (28, 84, 122)


def sea() -> Material:
    shown, gloss = linear(_SEA), {"Alpha": 0.6, "Roughness": 0.35, "Specular IOR Level": 0.15}
    return shared_material(
        "Island Sea", shown, lambda graph: graph.matte(shown, **gloss), "BLENDED"
    )


def dress_terrain(obj: Object) -> None:
    name, shade = ("Island Ground", _by_height_and_slope)
    if part_of(obj).show_surface:
        name, shade = ("Island Surface Cells", _by_surface)
    material = shared_material(name, linear(_BY_HEIGHT[5]), shade)
    if mesh_of(obj).materials:
        mesh_of(obj).materials[0] = material
    else:
        mesh_of(obj).materials.append(material)


def _by_height_and_slope(graph: Graph) -> Wire:
    place = graph.add("ShaderNodeTexCoord")
    position = place["Object"]
    height = graph.remap(position.parts()[2], _LOWEST, _HIGHEST)
    stops = {
        (z - _LOWEST) / (_HIGHEST - _LOWEST): linear(colour) for z, colour in _BY_HEIGHT.items()
    }
    steep = graph.remap(place["Normal"].parts()[2], 0.93, 0.8)
    colour = graph.mix(steep, graph.ramp(height, stops), linear(_ROCK))
    patches = graph.remap(graph.noise(position, 0.012, detail=6), 0.3, 0.7, to=(0.75, 1.2))
    return graph.matte(graph.vector("SCALE", colour, patches))


def _by_surface(graph: Graph) -> Wire:
    index = graph.math("ROUND", graph.attribute(SURFACE)[2])
    # Steps of the golden ratio keep neighbouring numbers far apart in hue.
    return graph.matte(graph.add("ShaderNodeCombineColor", index * 0.618 % 1, 0.7, 0.5, mode="HSV"))

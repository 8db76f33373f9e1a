"""Materials for the ground and the sea."""

import bpy
from bpy.types import Image, Material, Object

from ...blender.images import linear
from ...blender.narrowing import mesh_of
from ...blender.nodes import Graph, Wire, new_material, shared_material
from ..properties import PewPart, part_of

SURFACE = "pew_surface"  # each face's material in the surface layer
_OF_PICTURE = "wartable_pew_picture"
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
    part, colour = part_of(obj), linear(_BY_HEIGHT[5])
    image = {"SATELLITE": part.satellite, "MASK": part.mask}.get(part.ground_look)
    if part.show_surface:
        material = shared_material("Island Surface Cells", colour, _by_surface)
    elif image:
        material, graph = new_material(image.name.removesuffix(".tga"), colour)
        material[_OF_PICTURE] = True
        graph.surface(graph.matte(_draped(graph, image, part)))
    else:
        material = shared_material(
            "Island Ground", colour, lambda graph: graph.matte(_by_height_and_slope(graph))
        )
    slots = mesh_of(obj).materials
    if not slots:
        slots.append(material)
    old, slots[0] = slots[0], material
    if old and _OF_PICTURE in old and not old.users:
        bpy.data.materials.remove(old)


def _draped(graph: Graph, image: Image, part: PewPart) -> Wire:
    """The picture covers the map, which is a cell wider than the heights. Gaps show those."""
    rows, columns = part.shape
    scale = (1 / (columns * part.cell_size), 1 / (rows * part.cell_size), 0)
    place = graph.vector("MULTIPLY", graph.add("ShaderNodeTexCoord")["Object"], scale)
    blending = "Closest" if part.ground_look == "MASK" else "Linear"
    picture = graph.add(
        "ShaderNodeTexImage", place, image=image, extension="EXTEND", interpolation=blending
    )
    return graph.mix(picture["Alpha"], _by_height_and_slope(graph), picture)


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
    return graph.vector("SCALE", colour, patches)


def _by_surface(graph: Graph) -> Wire:
    index = graph.math("ROUND", graph.attribute(SURFACE)[2])
    # Steps of the golden ratio keep neighbouring numbers far apart in hue.
    return graph.matte(graph.add("ShaderNodeCombineColor", index * 0.618 % 1, 0.7, 0.5, mode="HSV"))

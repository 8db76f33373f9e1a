"""Stand-ins as meshes, with their light and shade painted on."""

from functools import partial

import bpy
import numpy as np
from bpy.types import Material, Mesh

from ....formats.w3e.art.standins import UNSEEN, Design, figure_of
from ....formats.w3e.art.standins.figure import GLOWING
from ....formats.w3e.tiles import Colour
from ...blender import attributes, meshes
from ...blender.images import linear
from ...blender.nodes import Graph, new_material, shared_group
from .sharing import shared

_LIGHT = "Light"


def stand_in_mesh(design: Design) -> Mesh:
    name = design.shape.replace("_", " ").title()
    make = outline if design.shape == UNSEEN else partial(_mesh, design)
    return shared(bpy.data.meshes, name, design, make)


def outline(name: str) -> Mesh:
    """For what the game does not draw: it can be seen and picked, but does not render."""
    square = np.array([(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (1, 0, 0)]) * 24.0
    return meshes.line_mesh(name, [np.roll(square, by, axis=1) for by in range(3)])


def _mesh(design: Design, name: str) -> Mesh:
    pieces = figure_of(design).pieces
    positions = np.concatenate([piece.triangles for piece in pieces]).reshape(-1, 3)
    mesh = meshes.face_mesh(name, positions, np.arange(len(positions)).reshape(-1, 3))
    light = np.concatenate([piece.light for piece in pieces])
    attributes.write(mesh, _LIGHT, "FLOAT", "POINT", light)
    # A material for each colour, so that Solid view has them too
    colours = list(dict.fromkeys(piece.colour for piece in pieces))
    slots = [colours.index(piece.colour) for piece in pieces]
    sizes = [len(piece.triangles) for piece in pieces]
    attributes.write(mesh, "material_index", "INT", "FACE", np.repeat(slots, sizes))
    for colour in colours:
        mesh.materials.append(
            shared(bpy.data.materials, "Stand-in", colour, partial(_material, colour))
        )
    return mesh


def _material(colour: Colour, name: str) -> Material:
    material, graph = new_material(name, linear(colour))
    paint = shared_group("W3E Stand-in", "Shader", _build_paint)
    is_leafy = colour[1] == max(colour) < 160
    graph.surface(graph.group(paint, linear(colour), float(colour in GLOWING), float(is_leafy)))
    return material


def _build_paint(graph: Graph) -> None:
    colour, glow, is_leafy = graph.inputs(Color="Color", Glow="Float", Leafy="Float")
    chance = graph.add("ShaderNodeObjectInfo")["Random"]  # no two trees of a wood are alike
    light = graph.math("POWER", graph.attribute(_LIGHT)[2], 1.6)
    varying = {
        "Hue": graph.remap(chance, 0, 1, to=(-0.02, 0.012)) * is_leafy + 0.5,
        "Value": light * graph.remap(chance * 7 % 1, 0, 1, to=(0.8, 1.12)),
        "Color": colour,
    }
    paint = graph.add("ShaderNodeHueSaturation", named=varying)
    shining = {"Emission Color": paint, "Emission Strength": glow, "Specular IOR Level": 0}
    graph.outputs(Surface=("Shader", graph.matte(paint, **shining)))

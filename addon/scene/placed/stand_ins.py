"""Plain colours, for objects whose models are not at hand."""

from bpy.types import Material

from ..blender.images import linear
from ..blender.nodes import shared_material


def plain_material(colour: tuple[int, ...]) -> Material:
    name, shown = f"Plain {bytes(colour[:3]).hex()}", linear(colour)
    return shared_material(name, shown, lambda graph: graph.matte(shown))

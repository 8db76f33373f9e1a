"""Copies of materials that glow with what is to be baked, so that no light plays a part.

Each shader node gives way to an emission. The nodes that mix shaders stay, and so mix the glows.
"""

from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import bpy
from bpy.types import Material, Mesh, Node, NodeSocket, NodeTree, ShaderNodeGroup

from ...blender.narrowing import known, numbers
from ...blender.nodes import Graph, Wire
from ...blender.versions import empty_node_tree
from ..materials.links import group_tag, link_into, relink, surface_of, value_of
from ..materials.tags import TEAM_TINT
from ..materials.tracing import shows

CHOSEN_MASK = 2  # tells the materials chosen for team colour from those that had a mask before
_PLAIN_GREY = (0.8, 0.8, 0.8, 1)
_NOT_SURFACES = ("MIX_SHADER", "ADD_SHADER", "GROUP", "GROUP_INPUT", "REROUTE")
_CLEAR = ("BSDF_TRANSPARENT", "HOLDOUT")


@dataclass
class Glow:
    """All channels are multiplied by the opacity."""

    channel: str  # COLOUR, or SHARES: opacity, team mask and shine
    takes_team: bool
    cleanup: ExitStack
    has_shares: bool = False  # whether anything was met that is not opaque, or has a mask

    def apply(self, tree: NodeTree) -> None:
        graph = Graph(tree)
        mask = self._without_tint(graph)
        for node in list(tree.nodes):
            outputs = [output for output in node.outputs if output.type == "SHADER"]
            if isinstance(node, ShaderNodeGroup) and node.node_tree and outputs:
                inner = node.node_tree = known(node.node_tree.copy())
                self.cleanup.callback(bpy.data.node_groups.remove, inner)
                self.apply(inner)
            elif outputs and node.type not in _NOT_SURFACES and not node.mute:
                relink(outputs[0], self._emission(graph, node, mask).socket)

    def _without_tint(self, graph: Graph) -> Wire | float:
        """An imported material tints by itself. Returns its team mask."""
        mask: Wire | float = 0.0
        for node in list(graph.tree.nodes):
            if group_tag(node) == TEAM_TINT:
                mask, node.mute, self.has_shares = _fed(graph, node.inputs[1]), True, True
        return CHOSEN_MASK if self.takes_team else mask

    def _emission(self, graph: Graph, node: Node, mask: Wire | float) -> Wire:
        def value(name: str, default: Any) -> Any:
            return _fed(graph, node.inputs[name]) if name in node.inputs else default

        opacity = 0.0 if node.type in _CLEAR else value("Alpha", 1.0)
        self.has_shares |= self.takes_team or opacity != 1
        if self.channel == "SHARES":
            gloss = graph.math("SUBTRACT", 1, value("Roughness", 1.0))
            shine = graph.math("MULTIPLY", value("Specular IOR Level", 0.5), gloss) * 2
            is_map = (
                "Specular IOR Level" in node.inputs and node.inputs["Specular IOR Level"].is_linked
            )
            colour = graph.combine(1, mask, value("Specular IOR Level", 0) if is_map else shine)
        elif node.type == "BSDF_PRINCIPLED":
            light = _scaled(graph, value("Emission Color", None), value("Emission Strength", 0))
            colour = graph.vector("ADD", _vector(value("Base Color", None)), light)
        else:
            colour = value("Color", value("Base Color", _PLAIN_GREY))
            colour = _scaled(graph, colour, value("Strength", 1))
        return graph.add("ShaderNodeEmission", colour, opacity)


def working_copy(material: Material | None, mesh: Mesh, cleanup: ExitStack) -> Material:
    """With nodes, whatever it had. Without a material, a mesh shows its vertex colours."""
    if material and shows(material, ""):
        material = None  # our stand-in for none
    copy = known(material.copy() if material else bpy.data.materials.new("Plain"))
    cleanup.callback(bpy.data.materials.remove, copy)
    if not (material and surface_of(material)):
        graph = Graph(empty_node_tree(copy))
        colour = numbers(material.diffuse_color) if material else _PLAIN_GREY
        if not material and (layers := mesh.color_attributes):
            colour = graph.attribute((layers.active_color or layers[0]).name)
        graph.surface(graph.matte(colour))
    return copy


def _fed(graph: Graph, socket: NodeSocket) -> Any:
    """What an input gets, as a wire or a value."""
    if link := link_into(socket):
        return Wire(graph, known(link.from_socket))
    return value_of(socket) if socket.type == "VALUE" else numbers(value_of(socket))


def _vector(colour: Any) -> Any:
    return colour if isinstance(colour, Wire) else colour[:3]


def _scaled(graph: Graph, colour: Any, factor: Any) -> Wire:
    return graph.vector("SCALE", _vector(colour), factor)

"""Writing node trees as expressions."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

import bpy
from bpy.types import (
    Material,
    Node,
    NodesModifier,
    NodeSocket,
    NodeTree,
    Object,
    ShaderNodeValToRGB,
)

from ..layout import LAYOUT_VERSION
from .narrowing import known, narrowed, numbers
from .versions import empty_node_tree

_COLUMN_WIDTH, _ROW_HEIGHT = 260, 220


@dataclass(frozen=True)
class Wire:
    """A node's output. Arithmetic on wires adds Math nodes, and `wire[name]` is a sibling."""

    graph: "Graph"
    socket: NodeSocket

    @property
    def node(self) -> Node:
        return known(self.socket.node)

    def __getitem__(self, key: str | int) -> "Wire":
        return Wire(self.graph, _socket(self.node.outputs, key))

    def __add__(self, other: "Wire | float") -> "Wire":
        return self.graph.math("ADD", self, other)

    def __sub__(self, other: "Wire | float") -> "Wire":
        return self.graph.math("SUBTRACT", self, other)

    def __rsub__(self, other: float) -> "Wire":
        return self.graph.math("SUBTRACT", other, self)

    def __mul__(self, other: "Wire | float") -> "Wire":
        return self.graph.math("MULTIPLY", self, other)

    def __truediv__(self, other: "Wire | float") -> "Wire":
        return self.graph.math("DIVIDE", self, other)

    def __mod__(self, other: "Wire | float") -> "Wire":
        return self.graph.math("FLOORED_MODULO", self, other)

    def __gt__(self, other: "Wire | float") -> "Wire":
        return self.graph.math("GREATER_THAN", self, other)

    def __lt__(self, other: "Wire | float") -> "Wire":
        return self.graph.math("LESS_THAN", self, other)

    def floor(self) -> "Wire":
        return self.graph.math("FLOOR", self)

    def equals(self, other: "Wire | float") -> "Wire":
        """For whole numbers."""
        return self.graph.math("COMPARE", self, other, 0.25)

    def parts(self) -> tuple["Wire", "Wire", "Wire"]:
        x = self.graph.add("ShaderNodeSeparateXYZ", self)
        return x, x[1], x[2]


class Graph:
    """A node tree being built. An input is a wire or a plain value; None leaves the default."""

    def __init__(self, tree: NodeTree) -> None:
        self.tree = tree
        self._depths: dict[Node, int] = {}
        self._rows: Counter[int] = Counter()
        self._places: dict[Node, tuple[int, int]] = {}  # not given to their nodes yet
        self._is_finished = len(tree.nodes) > 0

    def node(self, kind: str, inputs: Mapping[Any, Any], **settings: Any) -> Node:
        node = self.tree.nodes.new(kind)
        for name, value in settings.items():
            if getattr(node, name) != value:  # each change has Blender go over the whole tree
                setattr(node, name, value)
        depth = 0
        for key, value in inputs.items():
            if isinstance(value, Wire):
                self.tree.links.new(value.socket, _socket(node.inputs, key))
                depth = max(depth, self._depths.get(value.node, 0) + 1)
            elif value is not None:
                _socket(node.inputs, key).default_value = value
        self._depths[node] = depth
        self._places[node] = (depth * _COLUMN_WIDTH, -self._rows[depth] * _ROW_HEIGHT)
        self._rows[depth] += 1
        if self._is_finished or "Output" in kind:
            self._lay_out()
        return node

    def _lay_out(self) -> None:
        """All at once, since Blender goes over the whole tree each time that a node is moved."""
        nodes = self.tree.nodes
        places = [self._places.pop(node, None) or numbers(node.location) for node in nodes]
        nodes.foreach_set("location", [value for place in places for value in place])
        self._is_finished = True

    def add(self, kind: str, *inputs: Any, named: Mapping[str, Any] = {}, **settings: Any) -> Wire:
        """A new node's first output. Inputs are given by position, or `named`."""
        node = self.node(kind, {**dict(enumerate(inputs)), **named}, **settings)
        return Wire(self, _socket(node.outputs, 0))

    def math(self, operation: str, *inputs: Any) -> Wire:
        return self.add("ShaderNodeMath", *inputs, operation=operation)

    def vector(self, operation: str, *inputs: Any) -> Wire:
        return self.add("ShaderNodeVectorMath", *inputs, operation=operation)

    def combine(self, *parts: Any) -> Wire:
        return self.add("ShaderNodeCombineXYZ", *parts)

    def mix(self, share: Any, first: Any, second: Any, kind: str = "RGBA") -> Wire:
        return self.add("ShaderNodeMix", share, first, second, data_type=kind)

    def remap(self, value: Wire, low: float, high: float, to: tuple[float, float] = (0, 1)) -> Wire:
        return self.add("ShaderNodeMapRange", value, low, high, *to)

    def noise(self, position: Wire, scale: float, detail: float = 2.0) -> Wire:
        return self.add("ShaderNodeTexNoise", position, named={"Scale": scale, "Detail": detail})

    def ramp(self, value: Wire, stops: Mapping[float, Any]) -> Wire:
        wire = self.add("ShaderNodeValToRGB", value)
        elements = known(narrowed(wire.node, ShaderNodeValToRGB).color_ramp).elements
        elements.remove(elements[1])
        for index, (position, colour) in enumerate(stops.items()):
            element = elements.new(position) if index else elements[0]
            element.position, element.color = position, colour
        return wire

    def attribute(self, name: str) -> Wire:
        """A mesh attribute in a shader, as a colour. Its siblings: 1 vector, 2 number, 3 alpha."""
        return self.add("ShaderNodeAttribute", attribute_name=name)

    def field(self, name: str, kind: str) -> Wire:
        """A mesh attribute in Geometry Nodes."""
        return self.add("GeometryNodeInputNamedAttribute", name, data_type=kind)

    def store(
        self, mesh: Wire, name: str, value: Wire, kind: str, domain: str = "POINT", only: Any = None
    ) -> Wire:
        """The geometry with an attribute that `field` reads, written where `only` holds."""
        inputs = (mesh, only, name, value)
        return self.add("GeometryNodeStoreNamedAttribute", *inputs, data_type=kind, domain=domain)

    def group(self, tree: NodeTree, *inputs: Any) -> Wire:
        kind = "ShaderNodeGroup" if tree.type == "SHADER" else "GeometryNodeGroup"
        return self.add(kind, *inputs, node_tree=tree)

    def inputs(self, **kinds: str) -> list[Wire]:
        """Give a node group its inputs."""
        for name, kind in kinds.items():
            self._add_socket(name, "INPUT", kind)
        first = self.add("NodeGroupInput")
        return [first[name] for name in kinds]

    def outputs(self, **wires: tuple[str, Wire]) -> None:
        """Give a node group its outputs."""
        for name, (kind, _) in wires.items():
            self._add_socket(name, "OUTPUT", kind)
        self.node("NodeGroupOutput", {name: wire for name, (_, wire) in wires.items()})

    def _add_socket(self, name: str, side: Literal["INPUT", "OUTPUT"], kind: str) -> None:
        socket_type: Any = f"NodeSocket{kind}"  # Blender lists these only as it runs
        known(self.tree.interface).new_socket(name, in_out=side, socket_type=socket_type)

    def surface(self, shader: Wire) -> None:
        self.node("ShaderNodeOutputMaterial", {0: shader})

    def matte(self, colour: Any, **inputs: Any) -> Wire:
        named = {"Base Color": colour, "Roughness": 0.9, "Specular IOR Level": 0.1, **inputs}
        return self.add("ShaderNodeBsdfPrincipled", named=named)


def _socket(sockets: Any, key: str | int) -> Any:
    """Nodes keep hidden sockets for their other modes, which must not count."""
    if key == 0 and (first := sockets[0]).enabled:  # by far the commonest
        return first
    if isinstance(key, str) and (first := sockets.get(key)) and first.enabled and first.name == key:
        return first
    live = (socket for socket in sockets if socket.enabled)
    if isinstance(key, int):
        return next(islice(live, key, None))
    return next(socket for socket in live if socket.name == key)


def new_material(name: str, colour: Any) -> tuple[Material, Graph]:
    """A material with no nodes yet. `colour` is what Solid view shows."""
    material = bpy.data.materials.new(name)
    material.diffuse_color = colour
    material.roughness = 0.9
    return material, Graph(empty_node_tree(material))


def shared_material(
    name: str,
    colour: tuple[float, ...],
    shade: Callable[[Graph], Wire],
    method: Literal["DITHERED", "BLENDED"] = "DITHERED",
) -> Material:
    """A material of which a .blend needs only one. `method` is how EEVEE draws its alpha."""
    for material in bpy.data.materials:
        if material.get("wartable") == name:
            return material
    material, graph = new_material(name, colour)
    material["wartable"], material.surface_render_method = name, method
    graph.surface(shade(graph))
    return material


def new_group(name: str, kind: str, tag: str) -> Graph:
    """`kind` is Shader or Geometry. The tag says what the group is, whatever it is renamed to."""
    tree_type = "ShaderNodeTree" if kind == "Shader" else "GeometryNodeTree"
    tree = known(bpy.data.node_groups.new(name, tree_type))
    tree["wartable"] = tag
    tree["wartable_layout"] = LAYOUT_VERSION
    return Graph(tree)


def shared_group(name: str, kind: str, build: Callable[[Graph], None]) -> NodeTree:
    """A node group of which a .blend needs only one."""
    for tree in bpy.data.node_groups:
        if tree.get("wartable") == name and tree.get("wartable_layout") == LAYOUT_VERSION:
            return tree
    graph = new_group(name, kind, tag=name)
    build(graph)
    return graph.tree


def add_modifier(obj: Object, name: str, group: NodeTree) -> NodesModifier:
    modifier = narrowed(obj.modifiers.new(name, "NODES"), NodesModifier)
    modifier.node_group = group
    return modifier

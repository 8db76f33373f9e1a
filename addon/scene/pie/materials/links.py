"""Following a shader's links as Blender does: through groups, reroutes and muted nodes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from bpy.types import (
    Material,
    Node,
    NodeGroupOutput,
    NodeLink,
    NodeSocket,
    NodeTree,
    ShaderNodeGroup,
)

from ...blender.narrowing import known, narrowed


@dataclass(frozen=True)
class Feed:
    """An output that feeds something, and the group nodes that it lies within."""

    node: Any  # its settings depend on its `kind`
    socket: NodeSocket
    groups: tuple[Node, ...] = ()

    @property
    def kind(self) -> str:
        """The node's type or, for a group of Wartable's, its tag."""
        return group_tag(self.node) or self.node.type

    def input(self, key: str | int) -> "Feed | Any":
        return follow(self.node.inputs[key], self.groups)

    def inputs(self) -> list["Feed | Any"]:
        return [follow(socket, self.groups) for socket in self.node.inputs if socket.enabled]


def group_tag(node: Node) -> str:
    tree = getattr(node, "node_tree", None)
    return tree.get("wartable", "") if tree else ""


def surface_of(material: Material) -> Feed | None:
    tree = material.node_tree
    output = tree.get_output_node("EEVEE") or tree.get_output_node("CYCLES") if tree else None
    surface = follow(output.inputs[0]) if output else None
    return surface if isinstance(surface, Feed) else None


def follow(socket: NodeSocket, groups: tuple[Node, ...] = ()) -> Feed | Any:
    """What an input gets: a node's output, or else a plain value."""
    link = link_into(socket)
    if link is None:
        return value_of(socket)
    node, output = known(link.from_node), known(link.from_socket)
    kind, onward = node.type, None
    if node.mute:
        ways = (known(way.from_socket) for way in node.internal_links if way.to_socket == output)
        onward = next((way for way in ways if way.is_linked), None)
    elif kind == "REROUTE":
        onward = node.inputs[0]
    elif kind == "GROUP_INPUT" and groups:
        onward, groups = _counterpart(output, groups[-1].inputs), groups[:-1]
    elif isinstance(node, ShaderNodeGroup) and not group_tag(node):
        inner = node.node_tree.nodes if node.node_tree else ()
        ends = (end for end in inner if isinstance(end, NodeGroupOutput) and end.is_active_output)
        onward = _counterpart(output, (item for end in ends for item in end.inputs))
        groups = (*groups, node)
    elif kind in ("RGB", "VALUE"):
        return value_of(output)
    else:
        return Feed(node, output, groups)
    return follow(onward, groups) if onward else value_of(socket)


def value_of(socket: NodeSocket) -> Any:
    """None for a socket that holds no value, such as a shader's."""
    return getattr(socket, "default_value", None)


def link_into(socket: NodeSocket) -> NodeLink | None:
    if socket.is_linked:
        for link in narrowed(socket.id_data, NodeTree).links:  # faster than `socket.links`
            if link.to_socket == socket:
                return link if link.is_valid and not link.is_muted else None
    return None


def _counterpart(socket: NodeSocket, others: Iterable[NodeSocket]) -> NodeSocket | None:
    return next((other for other in others if other.identifier == socket.identifier), None)


def upstream(start: Feed | Any) -> Iterator[Feed]:
    """A feed and all that feeds it, depth first and first inputs first."""
    seen, pending = set(), [start]
    while pending:
        feed = pending.pop()
        if isinstance(feed, Feed) and feed not in seen:
            seen.add(feed)
            yield feed
            pending += reversed(feed.inputs())


def relink(old: NodeSocket, new: NodeSocket) -> None:
    """Let another output feed all that one feeds."""
    for target in [link.to_socket for link in old.links or () if not link.is_muted]:
        narrowed(old.id_data, NodeTree).links.new(new, known(target))

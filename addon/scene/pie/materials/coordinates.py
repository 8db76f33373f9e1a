"""Which UVs place an image, and what the nodes on the way do to them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from bpy.types import Mesh
from mathutils import Euler, Matrix

from ....formats.arrays import Floats
from ...blender import attributes
from ...blender.evaluation import IDENTITY, transformed
from .links import Feed
from .tags import ANIMATED_UV


@dataclass
class Coordinates:
    uv_map: str = ""  # empty for the one that renders
    matrix: Floats = field(default_factory=lambda: IDENTITY)

    def same_as(self, other: "Coordinates | None") -> bool:
        return bool(other and self.uv_map == other.uv_map and (self.matrix == other.matrix).all())

    def on(self, mesh: Mesh) -> Floats | None:
        """[corner, uv], if the mesh has the map."""
        name = self.uv_map or next((item.name for item in mesh.uv_layers if item.active_render), "")
        uvs = attributes.read(
            mesh, name or next(iter(mesh.uv_layers.keys()), ""), "FLOAT2", "CORNER"
        )
        if uvs is None:  # Geometry Nodes often store UVs as vectors
            uvs = attributes.read(mesh, name, "FLOAT_VECTOR", "CORNER")
        if uvs is None or self.matrix is IDENTITY:
            return None if uvs is None else uvs[:, :2].astype(np.float64)
        places = np.pad(uvs, ((0, 0), (0, 3 - uvs.shape[1])))
        return transformed(places, self.matrix)[:, :2].round(7)


def coordinates_of(picture: Feed) -> Coordinates | None:
    """None unless an image lies flat on a UV map that is at most moved, turned and scaled."""
    own = picture.node.texture_mapping  # tucked away in the node editor's sidebar
    is_mapped = any(own.translation) or any(own.rotation) or own.scale[:2] != (1, 1)
    if is_mapped or picture.node.projection != "FLAT":
        return None
    feed, matrix = picture.input(0), IDENTITY
    while isinstance(feed, Feed) and feed.kind in ("MAPPING", "VECT_MATH"):
        feed, step = _step(feed)
        if step is None or not isinstance(feed, Feed):
            return None
        matrix = matrix @ step
    name = _uv_map(feed) if isinstance(feed, Feed) else ""
    return None if name is None else Coordinates(name, matrix)


def _uv_map(feed: Feed) -> str | None:
    kind = feed.kind
    if kind == "UVMAP":
        return feed.node.uv_map
    if kind == "ATTRIBUTE" and feed.node.attribute_type == "GEOMETRY":
        return feed.node.attribute_name or None if feed.socket.type != "VALUE" else None
    return "" if kind == ANIMATED_UV or (kind, feed.socket.name) == ("TEX_COORD", "UV") else None


def _step(feed: Feed) -> tuple[Feed | Any, Floats | None]:
    """What feeds a node's vector, and the node as a matrix, if its other inputs are plain."""
    node, (source, *others) = feed.node, feed.inputs()
    values = [np.resize(value, 3).tolist() for value in others if not isinstance(value, Feed)]
    if len(values) < len(others):
        return source, None
    if feed.kind == "MAPPING":
        *shift, turn, size = values
        matrix = np.array(Matrix.LocRotScale(shift[0] if shift else None, Euler(turn), size))
        if node.vector_type == "TEXTURE":
            return source, np.linalg.pinv(matrix)
        return source, None if node.vector_type == "NORMAL" else matrix
    matrix = np.identity(4)
    if node.operation in ("MULTIPLY", "SCALE", "MULTIPLY_ADD"):
        matrix[:3, :3] = np.diag(values[0])
    if node.operation in ("ADD", "SUBTRACT", "MULTIPLY_ADD"):
        matrix[:3, 3] = np.negative(values[0]) if node.operation == "SUBTRACT" else values[-1]
    is_linear = node.operation in ("MULTIPLY", "SCALE", "MULTIPLY_ADD", "ADD", "SUBTRACT")
    return source, matrix if is_linear else None

"""Faces that point the wrong way. Blender draws their backs, and the game does not."""

import numpy as np
from bpy.types import Mesh, Object

from ....formats.reporting import warn
from ...blender import attributes, meshes
from .pieces import Piece


def warn_of_backs(obj: Object, pieces: list[Piece]) -> None:
    """Unless the materials hide the backs, and so show the artist what the game will."""
    for piece in {piece.mesh: piece for piece in pieces}.values():
        is_culled = all(item and item.use_backface_culling for item in piece.materials)
        if not is_culled and _shows_backs(piece.mesh):
            warn(
                f'Some faces of "{obj.name}" point inwards, and the game does not draw their '
                "backs. In Edit Mode, use Mesh > Normals > Recalculate Outside."
            )


def _shows_backs(mesh: Mesh) -> bool:
    """Whether two neighbours face opposite ways, or a closed mesh is inside out."""
    ends = attributes.read(mesh, ".edge_verts", "INT32_2D", "EDGE")
    edges = attributes.read(mesh, ".corner_edge", "INT", "CORNER")
    if ends is None or edges is None or not len(edges):
        return False
    vertices = attributes.corner_vertices(mesh)
    is_joint = np.bincount(edges) == 2
    forwards = np.bincount(edges, vertices == ends[edges, 0])
    if (forwards[is_joint] != 1).any():
        return True
    points = attributes.positions(mesh).astype(np.float64)
    triangles = points[vertices[meshes.triangle_corners(mesh)[0]]]
    return bool(is_joint[edges].all() and np.linalg.det(np.nan_to_num(triangles)).sum() < -1e-9)

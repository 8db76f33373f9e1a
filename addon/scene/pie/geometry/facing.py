"""Faces whose backs can be seen. Blender draws those, and the game does not."""

import numpy as np
from bpy.types import Mesh, Object

from ....formats.arrays import Ints
from ....formats.reporting import note, warn
from ...blender import attributes, meshes
from .pieces import Piece


def warn_of_backs(obj: Object, pieces: list[Piece]) -> None:
    """Unless the materials hide the backs, and so show the artist what the game will."""
    for piece in {piece.mesh: piece for piece in pieces}.values():
        if all(item and item.use_backface_culling for item in piece.materials):
            continue
        mesh = piece.mesh
        ends = attributes.read(mesh, ".edge_verts", "INT32_2D", "EDGE")
        edges = attributes.read(mesh, ".corner_edge", "INT", "CORNER")
        if ends is None or edges is None or not len(edges):
            continue
        if _points_inwards(mesh, ends, edges):
            warn(
                f'Some faces of "{obj.name}" point inwards, and the game does not draw their '
                "backs. In Edit Mode, use Mesh > Normals > Recalculate Outside."
            )
        elif _is_open(mesh, ends, edges):  # often meant, as in a base plate or a bottomless hull
            note(
                f'"{obj.name}" has open edges, and the game draws only the front of a face. '
                "Where both sides must show, add a Solidify modifier."
            )


def _points_inwards(mesh: Mesh, ends: Ints, edges: Ints) -> bool:
    """Whether two neighbours face opposite ways, or a closed mesh is inside out."""
    vertices = attributes.corner_vertices(mesh)
    is_joint = np.bincount(edges) == 2
    forwards = np.bincount(edges, vertices == ends[edges, 0])
    if (forwards[is_joint] != 1).any():
        return True
    points = attributes.positions(mesh).astype(np.float64)
    triangles = points[vertices[meshes.triangle_corners(mesh)[0]]]
    return bool(is_joint[edges].all() and np.linalg.det(np.nan_to_num(triangles)).sum() < -1e-9)


def _is_open(mesh: Mesh, ends: Ints, edges: Ints) -> bool:
    """Whether an edge has one face. Edges that coincide count as one, since glTF splits them."""
    rims = ends[np.flatnonzero(np.bincount(edges) == 1)]
    if not len(rims):
        return False
    middles = attributes.positions(mesh)[rims].mean(axis=1)
    return bool((np.unique(middles, axis=0, return_counts=True)[1] == 1).any())

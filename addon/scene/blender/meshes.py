"""Filling meshes from arrays and reading their faces, with no loop over elements."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Mesh, Object
from numpy.typing import ArrayLike

from ...formats.arrays import Array, Bools, Floats, Ints
from ...formats.reporting import warn
from . import attributes
from .narrowing import mesh_of

# A new mesh's name, or a mesh to fill again. Giving an object another mesh makes Blender work out
# the relations of the whole scene, which takes a second with thousands of objects.
Target = str | Mesh


def point_mesh(target: Target, positions: Floats) -> Mesh:
    mesh = bpy.data.meshes.new(target) if isinstance(target, str) else target
    if len(mesh.vertices):
        mesh.clear_geometry()
    mesh.vertices.add(len(positions))
    attributes.set_positions(mesh, positions)
    deselect(mesh)
    return mesh


def face_mesh(name: str, positions: Floats, faces: Ints) -> Mesh:
    """A smooth-shaded mesh of faces that all have the same number of corners."""
    mesh = point_mesh(name, positions)
    _add_faces(mesh, faces)
    mesh.update(calc_edges=True)
    deselect(mesh)
    return mesh


def line_mesh(name: str, paths: list[Floats]) -> Mesh:
    mesh = point_mesh(name, np.concatenate([np.zeros((0, 3)), *paths]))
    ends = np.cumsum([len(path) for path in paths])
    starts = np.setdiff1d(np.arange(len(mesh.vertices)), ends - 1)
    _add_edges(mesh, np.column_stack([starts, starts + 1]))
    mesh.update()
    return mesh


def grid_quads(shape: tuple[int, ...], first_corner: int = 0) -> Ints:
    """[cell, corner]: the points of each cell, anticlockwise. See `grid_mesh`."""
    point = np.arange(shape[0] * shape[1], dtype=np.int32).reshape(shape[:2])
    return _by_corner(
        [point[:-1, :-1], point[:-1, 1:], point[1:, 1:], point[1:, :-1]], first_corner
    )


def _grid_edges(shape: tuple[int, ...], first_corner: int = 0) -> tuple[Ints, Ints]:
    """[edge, end] as points, and [cell, corner] as edges."""
    rows, columns = shape[:2]
    point = np.arange(rows * columns, dtype=np.int32).reshape(rows, columns)
    along, across = rows * (columns - 1), (rows - 1) * columns
    edges = np.empty((along + across, 2), np.int32)
    edges[:along, 0], edges[along:, 0] = point[:, :-1].ravel(), point[:-1].ravel()
    edges[:along, 1], edges[along:, 1] = edges[:along, 0] + 1, edges[along:, 0] + columns
    eastward = np.arange(along, dtype=np.int32).reshape(rows, columns - 1)
    northward = np.arange(along, along + across, dtype=np.int32).reshape(rows - 1, columns)
    sides = [eastward[:-1], northward[:, 1:], eastward[1:], northward[:, :-1]]
    return edges, _by_corner(sides, first_corner)


def _by_corner(sides: list[Array], first: int) -> Ints:
    return np.stack(sides[first:] + sides[:first], axis=-1).reshape(-1, 4)


def grid_mesh(target: Target, positions: Floats, *, first_corner: int = 0) -> Mesh:
    """A quad per cell of `positions` [row, column, xyz].

    Blender cuts a quad from its first corner: 0 is the south-west one, and 1 the south-east.
    """
    quads = grid_quads(positions.shape, first_corner)
    return _quad_mesh(
        target, positions.reshape(-1, 3), quads, *_grid_edges(positions.shape, first_corner)
    )


def partial_grid_mesh(target: Target, positions: Floats, cells: Bools) -> tuple[Mesh, Ints]:
    """Quads for the marked cells only, and which point of the grid each vertex is."""
    around = np.pad(cells, 1)
    eastward = around[:-1, 1:-1] | around[1:, 1:-1]  # the edges that border a marked cell
    northward = around[1:-1, :-1] | around[1:-1, 1:]
    used = around[:-1, :-1] | around[:-1, 1:] | around[1:, :-1] | around[1:, 1:]
    vertex, east = _numbered(used), _numbered(eastward)
    north = _numbered(northward, first=int(np.count_nonzero(eastward)))

    def rows(mask: Bools, *columns: Ints) -> Ints:
        return np.stack([column[mask] for column in columns], axis=-1)

    quads = rows(cells, vertex[:-1, :-1], vertex[:-1, 1:], vertex[1:, 1:], vertex[1:, :-1])
    sides = rows(cells, east[:-1], north[:, 1:], east[1:], north[:, :-1])
    ends = rows(eastward, vertex[:, :-1], vertex[:, 1:]), rows(northward, vertex[:-1], vertex[1:])
    points = np.flatnonzero(used)
    places = positions.reshape(-1, 3).take(points, axis=0)
    return _quad_mesh(target, places, quads, np.concatenate(ends), sides), points


def _numbered(marked: Bools, first: int = 0) -> Ints:
    """Each marked item's number among those."""
    return np.cumsum(marked, dtype=np.int32).reshape(marked.shape) + np.int32(first - 1)


def _quad_mesh(target: Target, positions: Floats, quads: Ints, edges: Ints, sides: Ints) -> Mesh:
    """Supplying the edges is three times as fast as having Blender find them."""
    mesh = point_mesh(target, positions)
    _add_edges(mesh, edges)
    _add_faces(mesh, quads)
    attributes.write(mesh, ".corner_edge", "INT", "CORNER", sides)
    deselect(mesh)
    mesh.update()
    return mesh


def swap_mesh(obj: Object, mesh: Mesh) -> None:
    """Give an object a new mesh, with the name and materials of its old one."""
    old = mesh_of(obj)
    if old.shape_keys or obj.vertex_groups:
        warn(f'The new mesh of "{obj.name}" has no shape keys or vertex weights.')
    for material in old.materials:
        mesh.materials.append(material)
    obj.data = mesh
    if not old.users:
        name = old.name
        bpy.data.meshes.remove(old)
        mesh.name = name


def deselect(mesh: Mesh) -> None:
    """Blender selects what is added, so that a first stroke in Edit Mode would move everything."""
    for name in (".select_vert", ".select_edge", ".select_poly"):
        if (attribute := mesh.attributes.get(name)) is not None:
            mesh.attributes.remove(attribute)


def triangle_corners(mesh: Mesh) -> tuple[Ints, Ints]:
    """The mesh as Blender draws it: each triangle's three corners, and its face."""
    corners = column(mesh.loop_triangles, "loops", np.uint32, 3).astype(np.int64)
    return corners, column(mesh.loop_triangle_polygons, "value", np.int32)


def face_sizes(mesh: Mesh) -> Ints:
    return np.diff(
        column(mesh.polygons, "loop_start", np.uint32).view(np.int32), append=len(mesh.loops)
    )


def column(items: Any, name: str, dtype: type, *shape: int) -> Array:
    """One property of every item of a Blender collection."""
    values: Array = np.empty((len(items), *shape), dtype)
    items.foreach_get(name, values.ravel())
    return values


def _add_edges(mesh: Mesh, edges: ArrayLike) -> None:
    mesh.edges.add(np.shape(edges)[0])
    attributes.write(mesh, ".edge_verts", "INT32_2D", "EDGE", edges)


def _add_faces(mesh: Mesh, faces: Ints) -> None:
    if len(faces):
        mesh.loops.add(faces.size)
        mesh.polygons.add(len(faces))
        starts = np.arange(0, faces.size, faces.shape[1], dtype=np.uint32)
        mesh.polygons.foreach_set("loop_start", starts)
        attributes.write(mesh, ".corner_vert", "INT", "CORNER", faces)

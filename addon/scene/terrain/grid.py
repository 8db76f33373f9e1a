"""Terrain meshes: a vertex per point of a regular grid, whose Z is all that a file can hold."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from bpy.types import Mesh, Object
from mathutils import Matrix

from ...formats.arrays import Array, Floats, Ints
from ...formats.errors import WartableError
from ...formats.heightfield import rasterise
from ...formats.reporting import collecting, counted, warn
from ..blender import attributes, meshes
from ..blender.evaluation import IDENTITY, base_mesh, final_mesh, is_reshaped, transformed
from ..blender.narrowing import mesh_of

_GREATEST_DRIFT = 3.0  # cells; sculpting moves vertices sideways, but not this far


@dataclass(frozen=True)
class Grid:
    """Where the points of a terrain belong, in its object's space."""

    shape: tuple[int, int]  # rows, columns
    origin: tuple[float, float]
    spacing: float

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def positions(self, z: Floats) -> Floats:
        """[row, column, xyz]."""
        rows, columns = self.shape
        points = np.empty((rows, columns, 3), np.float32)
        points[..., 0] = self.origin[0] + np.arange(columns) * self.spacing
        points[..., 1] = (self.origin[1] + np.arange(rows) * self.spacing)[:, None]
        points[..., 2] = z
        return points

    def in_cells(self, positions: Floats) -> Floats:
        """The same positions with X in columns and Y in rows."""
        return np.asarray((positions - (*self.origin, 0)) / (self.spacing, self.spacing, 1))

    def nearest_points(self, positions: Floats) -> Ints:
        """The number of the point nearest to each position; -1 off the grid."""
        rows, columns = self.shape
        column, row, _ = np.rint(np.nan_to_num(self.in_cells(positions), nan=-1)).T
        inside = (column >= 0) & (column < columns) & (row >= 0) & (row < rows)
        return np.where(inside, row * columns + column, -1).astype(np.int64)


@dataclass(frozen=True)
class Vertices:
    """Which vertex of a mesh is which point of its grid."""

    grid: Grid
    order: Ints | None = None  # the vertex of each point, unless that is its own number

    def to_grid(self, values: Array) -> Array:
        return (values if self.order is None else values[self.order]).reshape(self.grid.shape)

    def from_grid(self, values: Array) -> Array:
        return values.ravel() if self.order is None else values.ravel()[np.argsort(self.order)]

    @property
    def is_turned(self) -> bool:
        """Whether the grid was mirrored or turned as a whole, rather than sorted."""
        return self.order is not None and len(np.unique(np.diff(self.order))) <= 2

    def is_as_made(self, mesh: Mesh) -> bool:
        """Whether the mesh still has a quad per cell, in their order."""
        corners = attributes.corner_vertices(mesh)
        return self.order is None and np.array_equal(corners, _corners_as_made(self.grid.shape))

    def faces_of(self, mesh: Mesh) -> "Faces":
        rows, columns = self.grid.shape
        vertex = attributes.corner_vertices(mesh)
        quads = meshes.grid_quads(self.grid.shape)
        if self.order is None and np.array_equal(vertex, quads.ravel()):  # as it was made
            east_and_north = np.array([0, 0, 1, 0, 1, 1, 0, 1], np.float32)
            return Faces(quads[:, 0], np.tile(east_and_north, len(quads)).reshape(-1, 2))
        point = vertex if self.order is None else np.argsort(self.order)[vertex]
        places = np.column_stack(np.divmod(point, columns)[::-1])
        sizes = meshes.face_sizes(mesh)
        lowest = np.minimum.reduceat(places, np.cumsum(sizes) - sizes).clip(
            max=(columns - 2, rows - 2)
        )
        in_cell = (places - lowest.repeat(sizes, axis=0)).astype(np.float32)
        return Faces(lowest[:, 1] * columns + lowest[:, 0], in_cell)


@dataclass(frozen=True)
class Faces:
    """Where a mesh's faces lie on its grid. They may have been sorted, or cut into triangles."""

    points: Ints  # the south-west point of each face's cell
    corners: Floats  # each corner's place in that cell: east and north, from 0 to 1


@lru_cache(maxsize=1)
def _corners_as_made(shape: tuple[int, int]) -> Ints:
    return meshes.grid_quads(shape).ravel()


def match_vertices(mesh: Mesh, grid: Grid, owner: str) -> Vertices:
    """Refuses a mesh that is no longer its grid."""
    rows, columns = grid.shape
    if len(mesh.vertices) != grid.size:
        raise _broken(owner, f"it has {len(mesh.vertices):,} vertices in place of {grid.size:,}")
    if len(mesh.loops) - 2 * len(mesh.polygons) != 2 * (rows - 1) * (columns - 1):
        raise _broken(owner, "faces were added or deleted")

    positions = attributes.positions(mesh)
    places = positions.reshape(rows, columns, 3)
    east = np.abs(places[..., 0] - np.float32(grid.origin[0] + np.arange(columns) * grid.spacing))
    north = np.abs(places[..., 1].T - np.float32(grid.origin[1] + np.arange(rows) * grid.spacing))
    drift = np.maximum(east, north.T) / np.float32(grid.spacing)
    if drift.max() < 0.5:
        return Vertices(grid)
    if _common_shift(positions, grid).any():
        raise WartableError(
            f'The origin of "{owner}" has moved, as Set Origin and Ctrl+A do. Undo that, or put it '
            "back with Project onto Terrain in the sidebar, with nothing else selected."
        )
    nearest = grid.nearest_points(positions)
    order = np.argsort(nearest)
    if np.array_equal(nearest[order], np.arange(grid.size)):  # sorted, mirrored or turned
        return Vertices(grid, order)
    strays = counted(int((~(drift < 0.5)).sum()), "vertex", "vertices")
    if not drift.max() <= _GREATEST_DRIFT or np.median(drift) >= 0.5:
        raise _broken(owner, f"{strays} moved far sideways")
    warn(f'{strays} of "{owner}" moved over half a cell sideways. Only heights are exported.')
    return Vertices(grid)


def _common_shift(positions: Floats, grid: Grid) -> Floats:
    """How far sideways nearly all vertices have moved together; zero if they have not."""
    if len(positions) == grid.size:
        moves = (positions - grid.positions(np.zeros(grid.shape)).reshape(-1, 3))[:, :2]
        shift = np.median(moves, axis=0)
        together = np.median(np.abs(moves - shift).max(axis=1)) < grid.spacing / 4
        if together and np.abs(shift).max() >= grid.spacing / 4:
            return np.asarray(shift)
    return np.zeros(2)


def restore_origin(obj: Object, grid: Grid) -> None:
    """Put a moved origin back, at the world's height 0. Nothing moves in the scene."""
    shift = _common_shift(attributes.positions(mesh_of(obj)), grid)
    if shift.any():
        step = Matrix.Translation((*shift, -obj.location.z))
        mesh_of(obj).transform(step.inverted(), shape_keys=True)
        obj.matrix_basis @= step
        for child in obj.children:
            child.matrix_parent_inverse = step.inverted() @ child.matrix_parent_inverse


def is_broken(mesh: Mesh, grid: Grid) -> bool:
    try:
        with collecting():
            match_vertices(mesh, grid, "")
    except WartableError:
        return True
    return False


def _broken(owner: str, cause: str) -> WartableError:
    return WartableError(
        f'The grid of "{owner}" is broken: {cause}. Undo that, or use Project onto Terrain in the '
        "sidebar's Wartable tab to make a new grid of this shape."
    )


@contextmanager
def as_shown(obj: Object, grid: Grid, view: str = "") -> Iterator[tuple[Mesh, Vertices, Floats]]:
    """A terrain with its modifiers and shape keys: a mesh to read attributes from, its vertices,
    and Z at each point. `view` names our own modifier, if there is one."""
    if abs(obj.location.z) > 1e-6:
        warn(f'Heights count from the origin of "{obj.name}", so its Z location is not exported.')
    with base_mesh(obj) as base:
        vertices = match_vertices(base, grid, obj.name)
        heights = vertices.to_grid(attributes.positions(base)[:, 2])
        if obj.mode in ("OBJECT", "EDIT") and not is_reshaped(obj, view):
            yield base, vertices, heights
            return
        with final_mesh(obj, ignoring=view) as mesh:
            shaped = None
            if _names(base) <= _names(mesh):
                with suppress(WartableError):  # a modifier has changed the topology
                    shaped = match_vertices(mesh, grid, obj.name)
            if shaped:
                yield mesh, shaped, shaped.to_grid(attributes.positions(mesh)[:, 2])
            else:
                yield base, vertices, _covering(heights_from_above(mesh, grid), heights, obj.name)


def _names(mesh: Mesh) -> set[str]:
    return {item.name for item in mesh.attributes if item.data_type in ("INT", "FLOAT")}


def _covering(projected: Floats, base: Floats, owner: str) -> Floats:
    missed = np.isnan(projected)
    if missed.any():
        warn(
            f'The modifiers of "{owner}" leave {counted(int(missed.sum()), "point")} '
            "uncovered, where the heights are those without modifiers."
        )
    return np.where(missed, base, projected)


def heights_from_above(mesh: Mesh, grid: Grid, matrix: Floats = IDENTITY) -> Floats:
    """The top of any mesh over each point; NaN where it does not reach."""
    positions = transformed(attributes.positions(mesh), matrix)
    corners, _ = meshes.triangle_corners(mesh)
    return rasterise(
        grid.in_cells(positions)[attributes.corner_vertices(mesh)[corners]], grid.shape
    )


def raise_vertices(mesh: Mesh, rise: Floats) -> None:
    """Move vertices up, in every shape key too."""
    for key in mesh.shape_keys.key_blocks if mesh.shape_keys else ():
        shape = meshes.column(key.data, "co", np.float32, 3)
        shape[:, 2] += rise
        key.data.foreach_set("co", shape.ravel())
    positions = attributes.positions(mesh)
    positions[:, 2] += rise
    attributes.set_positions(mesh, positions)
    mesh.update()

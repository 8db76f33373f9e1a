"""Terrain meshes: a vertex per point of a regular grid, whose Z is all that a file can hold."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Mesh, Object

from ..formats.arrays import Array, Bools, Floats, Ints
from ..formats.errors import WartableError
from ..formats.heightfield import rasterise
from ..formats.reporting import collecting, counted, warn
from . import attributes, meshes
from .evaluation import IDENTITY, final_mesh, is_reshaped, relative_matrix, transformed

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
    nearest = grid.nearest_points(positions)
    order = np.argsort(nearest)
    if np.array_equal(nearest[order], np.arange(grid.size)):  # sorted, mirrored or turned
        return Vertices(grid, order)
    strays = counted(int((~(drift < 0.5)).sum()), "vertex", "vertices")
    if not drift.max() <= _GREATEST_DRIFT or np.median(drift) >= 0.5:
        raise _broken(owner, f"{strays} moved far sideways")
    warn(f'{strays} of "{owner}" moved over half a cell sideways. Only heights are exported.')
    return Vertices(grid)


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


def final_heights(obj: Object, vertices: Vertices, base: Mesh, view: str = "") -> Floats:
    """Z at each point, with modifiers and shape keys. `view` names our own modifier, if any."""
    base_heights = vertices.to_grid(attributes.positions(base)[:, 2])
    if obj.mode in ("OBJECT", "EDIT") and not is_reshaped(obj, view):
        return base_heights
    with final_mesh(obj, ignoring=view) as mesh:
        if not is_broken(mesh, vertices.grid):
            shaped = match_vertices(mesh, vertices.grid, obj.name)
            return shaped.to_grid(attributes.positions(mesh)[:, 2])
        heights = heights_from_above(mesh, vertices.grid)
    missed = np.isnan(heights)
    if missed.any():
        warn(
            f'The modifiers of "{obj.name}" leave {counted(int(missed.sum()), "point")} '
            "uncovered, where the heights are those without modifiers."
        )
    return np.where(missed, base_heights, heights)


def heights_from_above(mesh: Mesh, grid: Grid, matrix: Floats = IDENTITY) -> Floats:
    """The top of any mesh over each point; NaN where it does not reach."""
    positions = transformed(attributes.positions(mesh), matrix)
    corners, _ = meshes.triangle_corners(mesh)
    return rasterise(
        grid.in_cells(positions)[attributes.corner_vertices(mesh)[corners]], grid.shape
    )


def project(sources: list[Object], terrain: Object | None, grid: Grid) -> Floats:
    """The top of some objects over each point of a terrain; NaN where they do not reach."""
    heights: Floats = np.full(grid.shape, np.nan)
    for source in sources:
        matrix = relative_matrix(source, terrain)
        with final_mesh(source) as mesh:
            np.fmax(heights, heights_from_above(mesh, grid, matrix), out=heights)
    if np.isnan(heights).all():
        names = ", ".join(f'"{source.name}"' for source in sources)
        raise WartableError(f"No face of {names} is above or below the terrain. Move it there.")
    return heights


def salvage(mesh: Mesh, grid: Grid) -> tuple[Ints, Floats]:
    """From a broken grid: the vertex that best stands for each point, and each point's height."""
    positions = attributes.positions(mesh)
    nearest = grid.nearest_points(positions)
    cells = grid.in_cells(positions)[:, :2]
    distance = np.abs(cells - np.rint(cells)).sum(axis=1)
    order = np.argsort(-distance, kind="stable")  # the last to claim a point gets it
    order = order[nearest[order] >= 0]
    if not len(order):
        raise WartableError("No vertex is left over the grid. Undo, or import the file again.")
    vertex = np.full(grid.size, -1)
    vertex[nearest[order]] = order
    vertex = _filled(vertex.reshape(grid.shape), vertex.reshape(grid.shape) >= 0)
    heights = heights_from_above(mesh, grid)
    return vertex, np.where(np.isnan(heights), positions[vertex, 2], heights)


def _filled(values: Array, known: Bools) -> Array:
    """Gaps take a known value from their row, or else from their column."""
    for _ in range(2):
        first = known.argmax(axis=1)[:, None]
        source = np.maximum.accumulate(np.where(known, np.arange(known.shape[1]), first), axis=1)
        values = np.take_along_axis(values, source, axis=1).T
        known = np.take_along_axis(known, source, axis=1).T
    return values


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

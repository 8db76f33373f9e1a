"""Giving a terrain's grid the shape of any mesh, its own broken one included."""

import numpy as np
from bpy.types import Mesh, Object

from ...formats.arrays import Array, Bools, Floats, Ints
from ...formats.errors import WartableError
from ...formats.reporting import warn
from ..blender import attributes
from ..blender.evaluation import final_mesh, is_reshaped, relative_matrix
from .grid import Grid, heights_from_above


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


def warn_of_further_shaping(terrain: Object, view: str = "") -> None:
    if is_reshaped(terrain, view):
        warn(f'The modifiers and shape keys of "{terrain.name}" add to the projected shape.')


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

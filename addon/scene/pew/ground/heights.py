"""An island's heights and surface cells, to a grid mesh and back."""

from math import ceil, floor

import numpy as np
from bpy.types import Mesh, Object

from ....formats.arrays import Bools, Floats, Ints
from ....formats.errors import WartableError
from ....formats.pew import Island, Template, ground
from ....formats.pew.data import cell_indices
from ...blender import attributes, meshes
from ...terrain.grid import Grid, Vertices, as_shown
from .. import originals
from ..properties import part_of
from .materials import SURFACE

SETTLED = "pew_settled_z"  # only in layout 1: the ground that objects were last put on

Region = tuple[float, float, float, float]  # west, south, east, north in metres
Window = tuple[int, int, int, int]  # first row, first column, rows, columns


def window_for(island: Island, region: Region | None) -> Window:
    """The heights that cover a region."""
    rows, columns = island.heights.shape
    if region is None:
        return 0, 0, rows, columns
    cell = island.header.cell_size
    west, south, east, north = (side / cell for side in region)
    first_row, first_column = max(floor(south), 0), max(floor(west), 0)
    last_row, last_column = min(ceil(north), rows - 1), min(ceil(east), columns - 1)
    if not (west < east and south < north and first_row < last_row and first_column < last_column):
        raise WartableError(
            "The region (west, south, east, north) holds nothing of the island, which runs from "
            f"0, 0 to {(columns - 1) * cell:,.0f}, {(rows - 1) * cell:,.0f} m."
        )
    return first_row, first_column, last_row + 1 - first_row, last_column + 1 - first_column


def slices(window: Window) -> tuple[slice, slice]:
    row, column, rows, columns = window
    return slice(row, row + rows), slice(column, column + columns)


def outside(shape: tuple[int, ...], window: Window) -> Bools:
    mask = np.ones(shape, bool)
    mask[slices(window)] = False
    return mask


def grid_for(window: Window, cell_size: float) -> Grid:
    row, column, rows, columns = window
    return Grid((rows, columns), (column * cell_size, row * cell_size), cell_size)


def grid_of(obj: Object) -> Grid:
    return grid_for(part_of(obj).window, part_of(obj).cell_size)


def build_mesh(name: str, island: Island, window: Window) -> Mesh:
    heights = island.heights[slices(window)]
    positions = grid_for(window, island.header.cell_size).positions(heights)
    mesh = meshes.grid_mesh(name, positions, first_corner=1)  # cut as the engine cuts
    if (layer := island.surface) and layer.cells is not None:
        by_point = layer.cells.astype(np.int32)[_cell_of_point(layer.cells, island, window)]
        attributes.write(mesh, SURFACE, "INT", "FACE", by_point[:-1, :-1])
    return mesh


def _cell_of_point(cells: Ints, island: Island, window: Window) -> tuple[Ints, Ints]:
    """An index into a layer's cells, which gives the cell at each point of the window."""
    rows, columns = cell_indices(cells.shape, island.heights.shape)
    in_rows, in_columns = slices(window)
    return rows[in_rows], columns[:, in_columns]


def whole_heights(obj: Object, shown: Floats) -> Floats:
    """The heights in Blender, with those outside the imported region around them."""
    part = part_of(obj)
    shape = tuple(part.shape)
    if shown.shape == shape:
        return np.ascontiguousarray(shown, np.float32)
    heights = np.empty(shape, np.float32)
    heights[outside(shape, part.window)] = originals.outside_heights(obj)
    heights[slices(part.window)] = shown
    return heights


def apply_surface(obj: Object, mesh: Mesh, vertices: Vertices, island: Island) -> None:
    """A face that was given another material gives it to its whole surface cell."""
    painted = attributes.read(mesh, SURFACE, "INT", "FACE")
    layer, window = island.surface, part_of(obj).window
    if painted is None or layer is None or layer.cells is None:
        return
    rows, columns = _cell_of_point(layer.cells, island, window)
    before = layer.cells.astype(np.int32)[rows, columns]
    if vertices.order is None and np.array_equal(painted, before[:-1, :-1].ravel()):
        return
    points = vertices.faces_of(mesh).points
    changed = painted != before.ravel()[points]
    if ((painted[changed] < 0) | (painted[changed] >= len(layer.materials))).any():
        raise WartableError(
            f'The attribute "{SURFACE}" of "{obj.name}" must be '
            f"from 0 to {len(layer.materials) - 1}."
        )
    row, column = np.divmod(points[changed], window[3])
    layer.cells[rows[row, 0], columns[0, column]] = painted[changed]


def draped(island: Island, places: Floats, lift: float) -> Floats:
    """Places on the map, so far above the ground or the sea."""
    heights = ground.height_at(island, places[:, 0], places[:, 1])
    return np.column_stack([places, np.maximum(heights, 0) + lift])


def gather_ground(root: Object, templates: list[Template]) -> Island:
    """The island with its terrain, templates and kept sections, but no objects or places."""
    with as_shown(root, grid_of(root)) as (mesh, vertices, shown):
        island = Island(originals.edited_header(root), whole_heights(root, shown), templates)
        originals.restore_sections(root, island)
        apply_surface(root, mesh, vertices, island)
    return island

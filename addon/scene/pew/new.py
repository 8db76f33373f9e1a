"""A new island: flat, or in the shape of any meshes."""

import numpy as np
from bpy.types import Collection, Object

from ...formats.arrays import Floats
from ...formats.errors import WartableError
from ...formats.pew import blank
from ...formats.reporting import warn
from ..blender import attributes
from ..blender.evaluation import final_mesh, relative_matrix, transformed
from ..terrain import grid, projection
from .build import build


def new_island(
    collection: Collection, size: int, cell_size: float, height: float, sources: list[Object]
) -> Object:
    """With `sources`, the island lies over them, and `height` is for where they do not reach."""
    if size & (size - 1):
        warn(f"Arma needs a size that is a power of 2, which {size} is not.")
    island = blank(size, cell_size, height)
    corner: Floats = np.zeros(2)
    if sources:
        corner, extent = _footprint(sources)
        island.header.cell_size = float(np.float32(extent / (size - 1)))
        layout = grid.Grid((size, size), (corner[0], corner[1]), extent / (size - 1))
        heights = projection.project(sources, None, layout)
        island.heights = np.nan_to_num(heights, nan=height).astype(np.float32)
    root = build(island, "Island", collection)
    root.location = (*corner, 0)
    return root


def _footprint(sources: list[Object]) -> tuple[Floats, float]:
    """The south-west corner and the side of a square that covers some objects."""
    places = []
    for source in sources:
        with final_mesh(source) as mesh:
            places.append(transformed(attributes.positions(mesh), relative_matrix(source, None)))
    points = np.concatenate(places)[:, :2]
    if not len(points) or not 5 <= np.ptp(points, axis=0).max() <= 1e6:
        raise WartableError("The meshes must be from 5 m to 1,000 km across. Scale them.")
    return points.min(axis=0), float(np.ptp(points, axis=0).max())

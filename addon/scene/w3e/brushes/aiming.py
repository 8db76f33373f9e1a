"""Between places in the world and places on a terrain's grid."""

import numpy as np
from bpy.types import Object
from mathutils import Vector

from ....formats.arrays import Floats
from ....formats.errors import WartableError
from ....formats.w3e import geometry
from ....formats.w3e.brushes.patch import Place
from ...blender import attributes
from ...blender.evaluation import relative_matrix, transformed
from ...blender.narrowing import mesh_of
from ...terrain.grid import Vertices, match_vertices
from ..ground.fields import grid_of
from ..properties import part_of

_STEP = 0.25  # tiles between the samples along a ray


def grid_to_world(obj: Object) -> Floats:
    """For X and Y in tiles from the first point, and Z as the mesh has it."""
    grid = grid_of(part_of(obj))
    matrix = np.diag([grid.spacing, grid.spacing, 1, 1])
    matrix[:2, 3] = grid.origin
    return relative_matrix(obj, None) @ matrix


def places_of(obj: Object, locations: Floats) -> list[Place]:
    if not np.isfinite(locations).all():
        raise WartableError("A point of the stroke is not a number.")
    on_grid = transformed(locations, np.linalg.pinv(grid_to_world(obj))).round(4)
    return [(x, y) for x, y, _ in on_grid.tolist()]


class Ground:
    """A terrain's surface as it is now. It is cheap enough to make at every move of the mouse."""

    def __init__(self, obj: Object) -> None:
        mesh, grid = mesh_of(obj), grid_of(part_of(obj))
        positions = attributes.positions(mesh)
        ends = grid.nearest_points(positions[[0, 1, -1]]) if len(positions) == grid.size else ()
        is_in_order = list(ends) == [0, 1, grid.size - 1]
        self.vertices = Vertices(grid) if is_in_order else match_vertices(mesh, grid, obj.name)
        self.z, self.matrix = self.vertices.to_grid(positions[:, 2]), grid_to_world(obj)

    def draped(self, places: Floats) -> Floats:
        """Places on the grid, as points on the ground in the world."""
        z = geometry.bilinear(self.z, places[:, 0], places[:, 1])
        return transformed(np.column_stack([places, z]), self.matrix)

    def hit(self, origin: Vector, direction: Vector) -> Place | None:
        """Where a ray first meets the ground. A tree would be spoilt by each dab."""
        inverse = np.linalg.pinv(self.matrix)
        start, way = transformed(np.array(origin), inverse), inverse[:3, :3] @ np.array(direction)
        rows, columns = self.z.shape
        box = np.array([(0, 0, self.z.min() - 1e-3), (columns - 1, rows - 1, self.z.max() + 1e-3)])
        ends = np.sort((box - start) / np.where(np.abs(way) < 1e-12, 1e-12, way), axis=0)
        near, far = max(ends[0].max(), 0), ends[1].min()
        if not near < far:
            return None
        count = int((far - near) * np.hypot(way[0], way[1]) / _STEP) + 2
        points = start + np.linspace(near, far, count)[:, None] * way
        gaps = points[:, 2] - geometry.bilinear(self.z, points[:, 0], points[:, 1])
        crossings = np.flatnonzero((gaps[:-1] > 0) & (gaps[1:] <= 0))
        if not len(crossings):
            return None
        at = crossings[0]
        x, y, _ = points[at] + (points[at + 1] - points[at]) * gaps[at] / (gaps[at] - gaps[at + 1])
        return float(x), float(y)

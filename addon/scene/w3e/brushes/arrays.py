"""A terrain's attributes as grids, of which a dab writes back those that it has changed."""

import numpy as np
from bpy.types import Mesh

from ....formats.arrays import Array
from ...blender import attributes
from ...terrain.grid import Vertices


class GridAttributes:
    """Blender copies a whole attribute of 480x480 tiles faster than Python sets 100 values."""

    def __init__(self, mesh: Mesh, vertices: Vertices) -> None:
        self._mesh, self._vertices = mesh, vertices
        self._held: dict[str, tuple[attributes.Kind, attributes.Domain, Array]] = {}
        self._changed: set[str] = set()
        self._tiles = None if vertices.is_as_made(mesh) else vertices.faces_of(mesh).points
        if self._tiles is not None:
            self._tiles = self._tiles - self._tiles // vertices.grid.shape[1]

    def put(
        self,
        name: str,
        kind: attributes.Kind,
        domain: attributes.Domain,
        where: tuple[slice, slice],
        values: Array,
    ) -> None:
        if name not in self._held:
            self._held[name] = kind, domain, self._read(name, kind, domain)
        grid = self._held[name][2]
        if not np.array_equal(grid[where], values):
            grid[where] = values
            self._changed.add(name)

    def _read(self, name: str, kind: attributes.Kind, domain: attributes.Domain) -> Array:
        values = attributes.read_or_zeros(self._mesh, name, kind, domain)
        if domain == "POINT":
            return self._vertices.to_grid(values)
        rows, columns = self._vertices.grid.shape
        if self._tiles is not None:
            by_face, values = values, np.zeros_like(values[: (rows - 1) * (columns - 1)])
            values[self._tiles] = by_face
        return values.reshape(rows - 1, columns - 1, *values.shape[1:])

    def flush(self) -> None:
        for name in self._changed:
            kind, domain, grid = self._held[name]
            if domain == "POINT":
                values = self._vertices.from_grid(grid)
            else:
                values = grid.reshape(-1, *grid.shape[2:])
                values = values if self._tiles is None else values[self._tiles]
            attributes.write(self._mesh, name, kind, domain, values)
        self._changed.clear()

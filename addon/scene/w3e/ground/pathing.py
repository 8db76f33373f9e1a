"""Pathing that is painted by hand. It is kept apart from what follows from the ground.

A tile's south-west point has an attribute for each kind of movement. Its low 16 bits say which
of the tile's cells are blocked, and its high 16 which of them were painted at all.
"""

from dataclasses import dataclass

import numpy as np
from bpy.types import Mesh, Object
from numpy.typing import NDArray

from ....formats.arrays import Array
from ....formats.w3e.brushes.patch import Brush, Patch, Window
from ....formats.w3e.maps.pathing import CELLS_PER_TILE, NO_BUILD, NO_FLY, NO_WALK
from ...blender import attributes
from ...blender.evaluation import base_mesh
from ...blender.narrowing import mesh_of
from ...terrain.grid import Vertices, match_vertices
from ..properties import part_of
from .fields import grid_of

ATTRIBUTES = {NO_WALK: "w3e_painted_walk", NO_FLY: "w3e_painted_fly", NO_BUILD: "w3e_painted_build"}
Paint = dict[int, Array]  # by pathing bit: its attribute, [row, column]


def read_paint(mesh: Mesh, vertices: Vertices) -> Paint:
    found = {bit: attributes.read(mesh, name, "INT", "POINT") for bit, name in ATTRIBUTES.items()}
    return {bit: vertices.to_grid(own) for bit, own in found.items() if own is not None}


def store_paint(mesh: Mesh, paint: Paint) -> None:
    """Into a new grid."""
    for bit, words in paint.items():
        attributes.write(mesh, ATTRIBUTES[bit], "INT", "POINT", words)


def painted_cells(obj: Object) -> NDArray[np.uint16] | None:
    """For saving. None if nothing is painted."""
    if not any(name in mesh_of(obj).attributes for name in ATTRIBUTES.values()):
        return None
    grid = grid_of(part_of(obj))
    with base_mesh(obj) as mesh:
        paint = read_paint(mesh, match_vertices(mesh, grid, obj.name))
    cells = as_cells(paint, Window(0, grid.shape[0], 0, grid.shape[1]))
    return cells if cells.any() else None


def as_cells(paint: Paint, window: Window) -> NDArray[np.uint16]:
    """In the form of `pathing.painted`."""
    rows, columns = window.north - window.south - 1, window.east - window.west - 1
    cells = np.zeros((rows * CELLS_PER_TILE, columns * CELLS_PER_TILE), np.uint16)
    for bit, words in paint.items():
        blocked, painted = _unpacked(words[window.tiles]).astype(np.uint16)
        cells |= (painted << 8 | blocked) * np.uint16(bit)
    return cells


def _unpacked(words: Array) -> Array:
    """[blocked or painted, cell row, cell column]."""
    rows, columns = words.shape
    packed = np.ascontiguousarray(words, "<i4").view(np.uint8)
    bits = np.unpackbits(packed, axis=1, bitorder="little").reshape(rows, columns, 2, 4, 4)
    return bits.transpose(2, 0, 3, 1, 4).reshape(2, rows * 4, columns * 4)


def _packed(cells: Array) -> Array:
    rows, columns = cells.shape[1] // 4, cells.shape[2] // 4
    bits = cells.reshape(2, rows, 4, columns, 4).transpose(1, 3, 0, 2, 4).reshape(rows, -1)
    return np.packbits(bits, axis=1, bitorder="little").view("<i4")


@dataclass
class Pathing(Brush):
    bits: tuple[int, ...]
    allow: bool = False
    erase: bool = False  # the cells go back to what the ground and the doodads make them
    reach = 1

    def dab(self, patch: Patch) -> None:
        """The ground itself stays as it is."""

    def painted(self, words: Array, patch: Patch) -> Array:
        """One attribute's values for the patch's tiles, after the dab."""
        cells, covered = _unpacked(words), patch.covered(CELLS_PER_TILE)
        cells[0, covered], cells[1, covered] = not (self.allow or self.erase), not self.erase
        return _packed(cells)

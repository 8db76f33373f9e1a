"""A terrain's pathing as saving would write it, worked out only where something has changed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
from bpy.types import Object

from ....formats.arrays import Array
from ....formats.errors import WartableError
from ....formats.w3e import Terrain, geometry
from ....formats.w3e.brushes.patch import FIELDS, Window, part_of_terrain
from ....formats.w3e.maps import open_map, pathing
from ....formats.w3e.maps.containers import PATHING
from ...blender.narrowing import mesh_of
from ...roots import last_file_of
from ..ground.fields import read_terrain
from ..ground.pathing import as_cells, read_paint
from ..maps import kept
from ..properties import part_of
from .aiming import Ground

_CHUNK = 32  # tiles a side


class PathingView:
    """It compares the mesh with what it last saw, so undo and every other edit are followed."""

    ground: Ground

    def __init__(self) -> None:
        self.windows: list[Window] = []
        self._subject: object = None
        self._seen: dict[object, Array] = {}
        self._in_map: tuple[Array, Array] | None = None  # the map's cells, and their classes

    def changes(self, obj: Object) -> Iterator[tuple[Window, Array]]:
        """The chunks that differ from the last call's, each with its cells."""
        self.ground = ground = Ground(obj)
        terrain = read_terrain(obj, mesh_of(obj), ground.vertices)
        paint = read_paint(mesh_of(obj), ground.vertices)
        now: dict[object, Array] = {name: getattr(terrain, name) for name in FIELDS}
        now.update([("z", ground.z), *paint.items()])
        self._attend_to(obj, terrain)
        changed = np.full(terrain.shape, now.keys() != self._seen.keys())
        for key in now.keys() & self._seen.keys():
            changed |= now[key] != self._seen[key]
        self._seen = now

        for window in self.windows if changed.any() else ():
            outer = window.grown(3, terrain.shape)
            if changed[outer.points].any():
                part = part_of_terrain(terrain, outer)
                relief = ground.z[outer.points] / part_of(obj).scale
                part = replace(part, height=geometry.heights_for(part, relief, clamp=True))
                cells = pathing.classes(part)[_cells_of(window.within(outer))]
                if self._in_map:
                    stored, classes = (own[_cells_of(window)] for own in self._in_map)
                    cells = pathing.refreshed(stored, classes, cells)
                yield window, pathing.painted(cells, as_cells(paint, window))

    def _attend_to(self, obj: Object, terrain: Terrain) -> None:
        """Begin again for another terrain, or one that has moved, or a map that was saved."""
        path, modified = last_file_of(obj), None
        with suppress(OSError):
            modified = path and path.stat().st_mtime_ns
        subject = (obj.session_uid, terrain.shape, self.ground.matrix.tobytes(), path, modified)
        if subject == self._subject:
            return
        self._subject, self._seen, self._in_map = subject, {}, None
        rows, columns = terrain.shape
        self.windows = [
            Window(row, min(row + _CHUNK + 1, rows), column, min(column + _CHUNK + 1, columns))
            for row in range(0, rows - 1, _CHUNK)
            for column in range(0, columns - 1, _CHUNK)
        ]
        with suppress(WartableError):  # then the ground alone decides
            source = open_map(path) if path else None
            if source and (data := source.read(PATHING)):
                saved = source.terrain()
                if (saved.shape, saved.offset) == (terrain.shape, terrain.offset):
                    cells = pathing.read(data, saved)
                    if baseline := kept.baseline_for(obj, source.path):
                        cells = pathing.unpainted(cells, baseline.overpainted, saved)
                    self._in_map = cells, pathing.classes(saved)


def _cells_of(window: Window) -> tuple[slice, slice]:
    south, north, west, east = (pathing.CELLS_PER_TILE * side for side in window)
    return slice(south, north - pathing.CELLS_PER_TILE), slice(west, east - pathing.CELLS_PER_TILE)

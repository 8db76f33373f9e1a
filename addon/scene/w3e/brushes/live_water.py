"""Keeping the water's surface in step with a stroke, without making it anew at every dab."""

import numpy as np
from bpy.types import Mesh, Object

from ....formats.arrays import Array, Floats
from ....formats.w3e import Terrain, geometry
from ....formats.w3e.brushes.patch import Window, part_of_terrain
from ...blender import attributes, meshes
from ...blender.narrowing import mesh_of
from .. import water
from ..ground.fields import grid_of
from ..properties import part_of

_BURIED = 24  # game units under the ground


def is_as_built(obj: Object, terrain: Terrain) -> bool:
    """Whether the surface shows the terrain's attributes, with no edit of the artist's on top."""
    surfaces, faces = water.water_of(obj), part_of(obj).water_faces
    if faces != geometry.tiles_with_any(terrain.water).sum() or len(surfaces) != bool(faces):
        return False
    for surface in surfaces:
        mesh = mesh_of(surface)
        built = attributes.read(mesh, water.BUILT_Z, "FLOAT", "POINT")
        if built is None or len(mesh.polygons) != faces or not water.is_plain(surface):
            return False
        if not np.array_equal(built, attributes.positions(mesh)[:, 2]):
            return False
    return True


class LiveWater:
    """Most dabs change only the depth. Once one changes where water is, a sheet over the whole
    grid stands in, whose dry parts are buried; `finish` makes the true surface again."""

    def __init__(self, obj: Object, terrain: Terrain, z: Floats) -> None:
        self._obj, self._terrain, self._z = obj, terrain, z
        self._surface = next(iter(water.water_of(obj)), None)
        self._sheet: dict[str, Array] = {}
        self._is_stale = False

    def follow(self, window: Window, *, is_remade: bool, is_watched: bool) -> None:
        self._is_stale |= is_remade
        if not self._is_stale:
            self._follow_depth(window)
        elif is_watched:
            self._follow_sheet(window)

    def finish(self) -> None:
        if self._is_stale:
            water.store_water(self._obj, self._terrain, self._z)

    def _follow_depth(self, window: Window) -> None:
        part = part_of_terrain(self._terrain, window)
        if self._surface is None or not part.water.any():
            return
        mesh, columns = mesh_of(self._surface), self._terrain.shape[1]
        points = attributes.read_or_zeros(mesh, water.POINT, "INT", "POINT")
        band = np.flatnonzero(
            (points >= window.south * columns) & (points < window.north * columns)
        )
        row, column = np.divmod(points[band], columns)
        inside = (column >= window.west) & (column < window.east)
        depths = geometry.water_surface(part) - self._z[window.points]
        shown = attributes.read_or_zeros(mesh, water.DEPTH, "FLOAT", "POINT")
        shown[band[inside]] = depths[row[inside] - window.south, column[inside] - window.west]
        attributes.write(mesh, water.DEPTH, "FLOAT", "POINT", shown)
        mesh.update_tag()

    def _follow_sheet(self, window: Window) -> None:
        rows, columns = self._terrain.shape
        if not self._sheet:
            self._lay_sheet()
            window = Window(0, rows, 0, columns)
        outer = window.grown(1, (rows, columns))
        part, ground = part_of_terrain(self._terrain, outer), self._z[outer.points]
        level = geometry.water_surface(part)
        is_drawn = geometry.points_of(geometry.tiles_with_any(part.water))
        inner, sheet = window.within(outer), self._sheet
        shown = np.where(is_drawn, level, ground - _BURIED) * part_of(self._obj).scale
        sheet["position"][window.points][..., 2] = shown[inner.points]
        sheet[water.DEPTH][window.points] = (level - ground)[inner.points]
        light = np.where(geometry.unplayable_tiles(part), water.UNPLAYABLE_LIGHT, 1)
        sheet[water.LIGHT][window.tiles] = light[inner.tiles]
        mesh = self._mesh
        attributes.set_positions(mesh, sheet["position"])
        attributes.write(mesh, water.DEPTH, "FLOAT", "POINT", sheet[water.DEPTH])
        attributes.write(mesh, water.LIGHT, "FLOAT", "FACE", sheet[water.LIGHT])
        mesh.update()

    def _lay_sheet(self) -> None:
        obj, (rows, columns) = self._obj, self._terrain.shape
        positions = grid_of(part_of(obj)).positions(self._z)
        self._sheet = {
            "position": positions,
            water.DEPTH: np.zeros((rows, columns), np.float32),
            water.LIGHT: np.ones((rows - 1, columns - 1), np.float32),
        }
        target = mesh_of(self._surface) if self._surface else f"{obj.name} Water"
        self._mesh: Mesh = meshes.grid_mesh(target, positions)
        if not self._surface:
            water.show(self._mesh, None, obj, self._terrain.tileset)

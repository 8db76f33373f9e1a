"""One stroke: the terrain is read once, and each dab works on the points around it."""

from dataclasses import replace

import numpy as np
from bpy.types import Object

from ....formats.arrays import Array, Floats
from ....formats.w3e import Terrain, blending, geometry
from ....formats.w3e.brushes.patch import (
    FIELDS,
    Brush,
    Patch,
    Place,
    Tip,
    Window,
    middle_of,
    part_of_terrain,
)
from ...blender import attributes, meshes
from ...blender.narrowing import mesh_of
from ...roots import check_layout
from ...terrain import grid
from .. import migration
from ..editing import editing, require_editable
from ..ground import fields, pathing, view
from ..ground.paint import FACE_TEXTURE
from ..ground.view_names import COVER
from ..objects.following import follow_ground
from ..properties import part_of
from . import live_water
from .arrays import GridAttributes

_WATER_FIELDS = {"water", "water_level"}


class Stroke:
    """`dab` any number of times, then `finish` or `cancel`.

    `is_watched` says that the view is drawn between dabs, so that all must follow at once.
    """

    def __init__(self, obj: Object, brush: Brush, tip: Tip, *, is_watched: bool = False) -> None:
        part = part_of(obj)
        check_layout(obj, part)
        require_editable(obj)
        self._obj, self._mesh, self._brush, self._is_watched = obj, mesh_of(obj), brush, is_watched
        self._scale: float = part.scale
        self._vertices = grid.match_vertices(self._mesh, fields.grid_of(part), obj.name)
        self._terrain = self._read_settled()
        self._tip = replace(tip, centre=middle_of(self._terrain))
        self._attributes = GridAttributes(self._mesh, self._vertices)

        self._positions = attributes.positions(self._mesh)
        self._first_z = self._vertices.to_grid(self._positions[:, 2]) / np.float64(self._scale)
        self._z: Floats = self._first_z.copy()  # game units
        self._first = {name: getattr(self._terrain, name).copy() for name in FIELDS}
        self._paint = pathing.read_paint(self._mesh, self._vertices)
        self._first_paint = {bit: words.copy() for bit, words in self._paint.items()}
        self._water = live_water.LiveWater(obj, self._terrain, self._z)
        self._shape_keys = [
            (key, meshes.column(key.data, "co", np.float32, 3))
            for key in (self._mesh.shape_keys.key_blocks if self._mesh.shape_keys else ())
        ]
        self._touched: Window | None = None
        self._has_begun = False

    def _read_settled(self) -> Terrain:
        """Edits made with Blender's own tools are taken in first, as Refresh does."""
        obj, mesh, part = self._obj, self._mesh, part_of(self._obj)
        terrain = fields.read_terrain(obj, mesh, self._vertices)
        given = attributes.read_or_zeros(mesh, FACE_TEXTURE, "INT", "FACE")
        if (
            not migration.is_due(obj)
            and list(mesh.materials) == [entry.material for entry in part.textures]
            and np.array_equal(given, attributes.material_indices(mesh))
            and live_water.is_as_built(obj, terrain)
        ):
            return terrain
        with editing(obj):
            pass
        return fields.read_terrain(obj, mesh, self._vertices)

    @property
    def has_changed(self) -> bool:
        return self._touched is not None

    def dab(self, place: Place) -> None:
        """At a place in tiles from the first point, and at its mirror image."""
        shape = self._terrain.shape
        for window in self._tip.windows(place, self._brush.reach, shape):
            part, z = part_of_terrain(self._terrain, window), self._z[window.points]
            before = {name: getattr(part, name).copy() for name in FIELDS}
            old_base = geometry.base_surface(part)
            old_relief = z - old_base
            patch = Patch(part, old_relief.copy(), window, self._tip, place)
            if not self._has_begun:
                self._begin(patch)
            self._brush.dab(patch)
            rise = patch.relief - old_relief + geometry.base_surface(part) - old_base
            z += rise
            changed = {name for name in FIELDS if (getattr(part, name) != before[name]).any()}
            if self._paint_pathing(patch) or changed or rise.any():
                self._touched = window.joined(self._touched or window)
                self._show(window, changed, has_risen=bool(rise.any()))
                follow_ground(self._obj, rise, window.south, window.west)

    def _begin(self, patch: Patch) -> None:
        row, column = np.unravel_index(
            replace(patch, tip=Tip(self._tip.radius)).distance().argmin(), patch.relief.shape
        )
        self._brush.begin(patch.terrain, patch.relief, int(row), int(column))
        self._has_begun = True

    def _paint_pathing(self, patch: Patch) -> bool:
        if not isinstance(self._brush, pathing.Pathing):
            return False
        changed = False
        for bit in self._brush.bits:
            words = self._paint.setdefault(bit, np.zeros(self._terrain.shape, np.int32))
            painted = self._brush.painted(words[patch.window.tiles], patch)
            changed |= bool((painted != words[patch.window.tiles]).any())
            words[patch.window.tiles] = painted
        return changed

    def _show(self, window: Window, changed: set[str], *, has_risen: bool) -> None:
        put, where = self._attributes.put, window.points
        for name in changed:
            put(
                f"w3e_{name}",
                fields.KINDS[name],
                "POINT",
                where,
                getattr(self._terrain, name)[where],
            )
        for bit, words in self._paint.items():
            put(pathing.ATTRIBUTES[bit], "INT", "POINT", where, words[where])
        if changed - _WATER_FIELDS:
            self._show_tiles(window)
        self._attributes.flush()
        if has_risen:
            self._show_heights()
        self._mesh.update()
        is_wet = geometry.tiles_with_any(self._terrain.water[where]).any()
        is_remade = bool(changed & _WATER_FIELDS or (is_wet and "boundary" in changed))
        if is_remade or has_risen:
            self._water.follow(window, is_remade=is_remade, is_watched=self._is_watched)

    def _show_tiles(self, window: Window) -> None:
        """A tile's look depends on its neighbours', so more is worked out than is used."""
        outer = window.grown(3, self._terrain.shape)
        inner, part = window.within(outer), part_of_terrain(self._terrain, outer)
        cover = blending.covering_textures(part)
        slots = ("INT", part.texture[:-1, :-1])
        views: dict[str, tuple[attributes.Kind, Array]] = {
            "material_index": slots,
            FACE_TEXTURE: slots,
            **view.tile_views(part, cover),
        }
        for name, (kind, values) in views.items():
            self._attributes.put(name, kind, "FACE", window.tiles, values[inner.tiles])
        self._attributes.put(COVER, "INT", "POINT", window.points, cover[inner.points] + 1)

    def _show_heights(self) -> None:
        """From the first positions each time, so that what has not risen keeps every bit."""
        rise = self._vertices.from_grid((self._z - self._first_z) * self._scale)
        for key, shape in self._shape_keys:
            key.data.foreach_set("co", _raised(shape, rise).ravel())
        attributes.set_positions(self._mesh, _raised(self._positions, rise))

    def finish(self) -> None:
        self._water.finish()

    def cancel(self) -> None:
        if self._touched is None:
            return
        changed = {
            name for name in FIELDS if (getattr(self._terrain, name) != self._first[name]).any()
        }
        for name in changed:
            getattr(self._terrain, name)[:] = self._first[name]
        for bit, words in self._paint.items():
            words[:] = self._first_paint.get(bit, 0)
        follow_ground(self._obj, self._first_z - self._z)
        self._z[:], self._is_watched = self._first_z, False
        self._show(self._touched, changed, has_risen=True)
        self.finish()


def _raised(positions: Floats, rise: Floats) -> Floats:
    raised = positions.copy()
    raised[:, 2] += rise
    return raised

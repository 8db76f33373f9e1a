"""A stroke that plants doodads of the active type, or fells them."""

from dataclasses import replace
from math import radians

import bpy
import numpy as np
from bpy.types import Object

from ....formats.arrays import Bools, Floats
from ....formats.errors import WartableError
from ....formats.reporting import collecting, warn
from ....formats.w3e import geometry
from ....formats.w3e.brushes.patch import Patch, Place, Tip, middle_of, part_of_terrain
from ...blender.objects import home_of
from ...blender.ownership import is_ours_to_change, require_ours
from ...placed import empties, templates, transforms
from ...placed.members import members_of
from ...placed.placements import NEW, Placements
from ...placed.roster import read_roster
from ...roots import check_layout
from ..ground.fields import grid_of
from ..objects.adding import add_type, known_types
from ..objects.site import MapSite, is_unit
from ..properties import part_of

_FACING_SOUTH = radians(270)  # as the World Editor places things
_SIZES = (0.85, 1.15)


class Planting:
    """It has a `Stroke`'s methods. Doodads go on whole points, which suits the game's grid for
    trees, and keep `spacing` tiles from every other object."""

    def __init__(self, root: Object, tip: Tip, spacing: float, seed: int, *, fell: bool) -> None:
        check_layout(root, part_of(root))
        require_ours(root, home_of(root))
        self._site = site = MapSite(root)
        self._tip = replace(tip, centre=middle_of(site.terrain))
        self._spacing, self._fell, self._random = spacing, fell, np.random.default_rng(seed)
        self._z, self._grid = geometry.surface(site.terrain), grid_of(part_of(root))
        self._template = _chosen_type(site)
        members = members_of(site)
        with collecting():  # doubts about IDs are for saving to raise
            placements = read_roster(site, members).placements
        self._taken = self._grid.in_cells(placements.location)[:, :2]
        shown = site.part.templates[self._template].type_id
        alike = np.array([entry.type_id == shown for entry in site.part.templates])
        self._standing: Bools = alike[placements.template]
        self._empties = members.empties
        self._changed: list[Object] = []

    @property
    def has_changed(self) -> bool:
        return bool(self._changed)

    def dab(self, place: Place) -> None:
        if self._fell:
            self._fell_at(place)
            return
        terrain = self._site.terrain
        for window in self._tip.windows(place, 1, terrain.shape):
            part, z = part_of_terrain(terrain, window), self._z[window.points]
            unfit = geometry.points_of(geometry.layer_steps(part) > 0) | part.ramp | part.boundary
            unfit |= part.water & (geometry.water_surface(part) > z)
            row, column = np.nonzero(Patch(part, z, window, self._tip, place).covered() & ~unfit)
            spots = np.column_stack([column + window.west, row + window.south])
            self._plant(self._spaced(self._random.permutation(spots).astype(np.float64)))

    def _spaced(self, spots: Floats) -> Floats:
        """Those that have room, each with its mirror image."""
        chosen = len(self._taken)
        for spot in spots.tolist():
            for own in np.array(self._tip.places((spot[0], spot[1]))):
                gap = np.hypot(*(self._taken - own).T).min(initial=np.inf)
                if gap >= self._spacing - 1e-3 and ((own >= 0) & (own < self._z.shape[::-1])).all():
                    self._taken = np.vstack([self._taken, own])
        return self._taken[chosen:]

    def _plant(self, spots: Floats) -> None:
        if not (count := len(spots)):
            return
        z = geometry.bilinear(self._z, spots[:, 0], spots[:, 1]) * self._site.scale
        location = np.column_stack([spots * self._grid.spacing + self._grid.origin, z])
        scales = self._random.uniform(*_SIZES, (count, 1)).round(2).repeat(3, axis=1)
        axes = transforms.compose(np.tile((0, 0, _FACING_SOUTH), (count, 1)), scales)
        new, rests = np.full(count, NEW), np.column_stack([location, np.zeros(count)])
        planted = Placements(new, new, np.full(count, self._template), location, axes, rest=rests)
        self._changed += empties.add_empties(self._site, planted)

    def _fell_at(self, place: Place) -> None:
        """They are only hidden until the stroke is finished."""
        offsets = np.abs(self._taken[:, None] - self._tip.places(place))
        distance = np.linalg.norm(offsets, np.inf if self._tip.is_square else 2, axis=2)
        rows = np.flatnonzero(self._standing & (distance.min(axis=1) <= self._tip.radius))
        felled = [self._empties[row] for row in rows if row < len(self._empties)]
        if len(felled) < len(rows):
            warn("Doodads that are points are left standing. Delete those in Edit Mode.")
        felled = [obj for obj in felled if obj.visible_get() and is_ours_to_change(obj)]
        for obj in felled:
            obj.hide_set(True)
        self._changed += felled

    def finish(self) -> None:
        if self._fell:
            bpy.data.batch_remove(self._changed)

    def cancel(self) -> None:
        if not self._fell:
            bpy.data.batch_remove(self._changed)
        for obj in self._changed if self._fell else ():
            obj.hide_set(False)


def _chosen_type(site: MapSite) -> int:
    """The active one. A terrain that has no doodad yet gets its tileset's tree."""
    part = site.part
    if all(map(is_unit, part.templates)):
        offered = known_types(site)
        add_type(site, next((text for text in offered if "Tree" in text), offered[0]))
    templates.check_choice(site, part.active_template)
    if is_unit(part.templates[part.active_template]):
        raise WartableError("The active type is a unit or an item. Choose a doodad under Objects.")
    return part.active_template

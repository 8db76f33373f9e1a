"""Lifting objects along with the ground while it is being edited. This must be quick."""

from collections.abc import Callable

import bpy
import numpy as np
from bpy.types import Object

from ...formats.arrays import Bools, Floats
from ..blender.narrowing import mesh_of
from ..blender.objects import home_of
from ..blender.ownership import is_ours_to_change
from . import empties, points
from .grounding import rests_of
from .placements import NEW, Placements
from .site import Site

Rise = Callable[[Floats, Floats], Floats]  # of the ground, by X and Y
Bounds = tuple[float, float, float, float]  # west, south, east, north


def lift(site: Site, bounds: Bounds, rise_at: Rise) -> None:
    """Lift the root's own children within `bounds`. Any others keep their rest, and so can be put
    back on the ground later."""
    _lift_empties(site, bounds, rise_at)
    for obj in home_of(site.root).objects:
        is_points = site.part_of(obj).role == "POINTS" and obj.parent == site.root
        if is_points and obj.mode == "OBJECT" and _is_plain(obj):
            placements = points.read_plainly(site, obj)
            if _lifted(site, placements, rise_at, _within(placements.location, bounds)).any():
                points.update_points(site, obj, placements)


def _is_plain(obj: Object) -> bool:
    is_unmoved = obj.matrix_basis.is_identity and obj.matrix_parent_inverse.is_identity
    return is_unmoved and is_ours_to_change(obj) and is_ours_to_change(mesh_of(obj))


def _within(locations: Floats, bounds: Bounds) -> Bools:
    return np.asarray(((locations[:, :2] >= bounds[:2]) & (locations[:, :2] <= bounds[2:])).all(1))


def _lift_empties(site: Site, bounds: Bounds, rise_at: Rise) -> None:
    locations = np.empty((len(bpy.data.objects), 3), np.float32)
    bpy.data.objects.foreach_get("location", locations.ravel())
    near = np.flatnonzero(_within(locations, bounds))
    near = near[rise_at(*locations[near].T[:2]) != 0]
    everything = bpy.data.objects[:] if len(near) else []
    rows = [row for row in near.tolist() if _is_own(site, everything[row])]
    if not rows:
        return
    parts = [site.part_of(everything[row]) for row in rows]
    native = [own if own.token == site.part.token else None for own in parts]
    sources = np.array([getattr(own, site.source_property) if own else NEW for own in native])
    rests = np.array([own.rest[:] if own and own.has_rest else [np.nan] * 4 for own in native])
    axes = np.zeros((len(rows), 3, 3))
    placements = Placements(sources, sources, sources, locations[rows], axes, rest=rests)
    for at in np.flatnonzero(_lifted(site, placements, rise_at, np.ones(len(rows), bool))):
        everything[rows[at]].location.z = placements.location[at, 2]
        if placements.has_rest[at]:
            empties.set_rest(site, everything[rows[at]], placements.rest[at])


def _is_own(site: Site, obj: Object) -> bool:
    return (
        obj.parent == site.root
        and obj.matrix_parent_inverse.is_identity
        and (site.part_of(obj).role == "OBJECT" or obj.instance_collection in site.template_rows)
        and is_ours_to_change(obj)
    )


def _lifted(site: Site, placements: Placements, rise_at: Rise, chosen: Bools) -> Bools:
    """Change the placements. Their rests rise too, so that it does not count as a lift by hand."""
    rows = np.flatnonzero(chosen & ~site.keeps_height(placements.source))
    rise = np.zeros(len(placements))
    rise[rows] = rise_at(*placements.location[rows].T[:2])
    rows = np.flatnonzero(rise)
    rests = rests_of(site, placements.take(rows))
    rests[:, 2] += rise[rows]
    placements.location[rows, 2] += rise[rows]
    placements.rest = placements.rest.copy()
    placements.rest[rows] = np.where(np.isnan(rests[:, :1]), np.nan, rests)
    return np.asarray(rise != 0)

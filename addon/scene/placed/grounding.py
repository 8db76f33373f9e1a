"""Keeping objects at their height above the ground, when they or the ground have moved.

Each object has a *rest*: where it was when it last stood right, and its clearance then. It is
stored with the object, not with the ground, so no undo can part it from the object's position.
"""

from contextlib import nullcontext

import numpy as np
from bpy.types import Object

from ...formats.arrays import Bools, Floats
from ...formats.reporting import collecting, counted, listed, note, warn
from ..blender.evaluation import is_animated, is_placed_plainly, object_mode, relative_matrix
from ..blender.objects import lineage
from ..blender.ownership import require_ours
from . import empties, points
from .members import members_of
from .placements import Placements
from .roster import read_roster
from .site import Site

# In a site's units
_NOTICEABLE, _NEGLIGIBLE = 1e-2, 1e-3


def rests_of(site: Site, placements: Placements) -> Floats:
    return np.where(placements.has_rest[:, None], placements.rest, site.imported_rests(placements))


def wanted_clearance(site: Site, placements: Placements, clearance: Floats) -> Floats:
    """That of the rest, and any lift since. Dragging in a slanted view changes Z by the way,
    so a lift is meant only where X and Y are unchanged."""
    rests, location = rests_of(site, placements), placements.location
    slack = _NEGLIGIBLE * site.unit + 4 * np.spacing(np.abs(location[:, :2]).astype(np.float32))
    stayed = (np.abs(location[:, :2] - rests[:, :2]) <= slack).all(axis=1)
    rose_with_the_ground = np.abs(clearance - rests[:, 3]) < _NEGLIGIBLE * site.unit
    return rests[:, 3] + np.where(stayed & ~rose_with_the_ground, location[:, 2] - rests[:, 2], 0)


def warn_of_adrift(site: Site, placements: Placements) -> None:
    clearance = site.clearance(placements)
    gaps = np.abs(wanted_clearance(site, placements, clearance) - clearance)
    if count := int((gaps > _NOTICEABLE * site.unit).sum()):
        warn(
            f"A move or a change of the ground has left {counted(count, 'object')} off the "
            "ground. The file has what you see: use Put Back on Ground, and save again."
        )


def put_back(site: Site, *, selected_only: bool = False) -> None:
    """Give every object its height above the ground again. Selected ones take that of the file."""
    members = members_of(site)
    is_editing_points = any(obj.mode != "OBJECT" for obj in members.points)
    with object_mode() if is_editing_points else nullcontext():
        with collecting():  # doubts about IDs are for export to raise
            roster = read_roster(site, members)
        chosen = np.array([obj.select_get() for obj in members.empties], bool)
        changed = _settle(site, roster.empties, chosen if selected_only else None)
        require_ours(*(members.empties[row] for row in np.flatnonzero(changed[1])))
        meshes = {}
        for obj, own in roster.points.items():
            chosen = points.selected(obj) if selected_only else None
            meshes[obj] = _settle(site, own.placements, chosen)
            if meshes[obj][1].any():
                points.require_editable(site, obj)

        count = int(changed[0].sum()) - _move_empties(
            site, members.empties, roster.empties, *changed
        )
        for obj, (lifted, rested) in meshes.items():
            if rested.any():
                points.update_points(site, obj, roster.points[obj].placements)
            count += int(lifted.sum())
    note(f"Put {counted(count, 'object')} back on the ground." if count else "Nothing had to move.")


def _settle(site: Site, placements: Placements, chosen: Bools | None) -> tuple[Bools, Bools]:
    """Change the placements. Returns which of them have moved, and which have a new rest."""
    clearance, before = site.clearance(placements), rests_of(site, placements)
    wanted = wanted_clearance(site, placements, clearance)
    if chosen is not None:
        wanted = np.where(chosen, site.imported_rests(placements)[:, 3], clearance)
    lifted = np.abs(wanted - clearance) > _NEGLIGIBLE * site.unit
    placements.location[lifted, 2] += (wanted - clearance)[lifted]
    rests = np.column_stack([placements.location, wanted])
    rested = lifted | ~(np.abs(rests - before) <= _NEGLIGIBLE * site.unit).all(axis=1)
    rested &= True if chosen is None else chosen
    placements.rest = np.where(rested[:, None], rests, placements.rest)
    return lifted, rested


def _move_empties(
    site: Site, objects: list[Object], placements: Placements, lifted: Bools, rested: Bools
) -> int:
    """Returns how many could not be moved."""
    # A child that should stay must be moved back once its parent has risen.
    rows = [row for row, obj in enumerate(objects) if lifted[row] or obj.parent != site.root]
    stuck = set()
    for row in sorted(rows if lifted.any() else (), key=lambda at: len([*lineage(objects[at])])):
        obj, target = objects[row], placements.location[row]
        basis = obj.location.copy()
        empties.move_to(obj, site.root, target)
        if not is_placed_plainly(obj):
            miss = np.abs(relative_matrix(obj, site.root)[:3, 3] - target).max()
            if miss > _NOTICEABLE * site.unit:
                obj.location = basis
                stuck.add(row)
    for row in set(np.flatnonzero(rested).tolist()) - stuck:
        if not is_animated(objects[row]):  # else falling back to its keys would count as a lift
            empties.set_rest(site, objects[row], placements.rest[row])
    if names := [f'"{objects[row].name}"' for row in sorted(stuck)]:
        warn(f"Constraints keep these off the ground: {listed(names)}.")
    return sum(bool(lifted[row]) for row in stuck)

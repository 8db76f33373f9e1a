"""Telling originals from their copies, to which Blender gives the same properties."""

import numpy as np
from bpy.types import Object

from ....formats.arrays import Bools, Floats, Ints, rows_of
from ....formats.reporting import listed, warn
from ...roots import is_copy, originality
from ..placements import NEW, Placements, first_claims
from ..site import Site
from . import memory


def among_empties(site: Site, empties: list[Object], slots: Ints) -> Ints:
    """The slots that the empties claim, with those of copies made NEW."""
    marks = np.array([originality(obj, site.part_of(obj)) for obj in empties], bool)
    renamed, numbered = marks.reshape(-1, 2).T
    age = np.array([empty.session_uid for empty in empties], np.int64)
    unproven = ~np.array([memory.is_vouched_for(number) for number in age.tolist()], bool)
    named_as_copy = renamed & numbered
    for row in np.flatnonzero(named_as_copy):
        named_as_copy[row] = is_copy(empties[row], site.part_of(empties[row]))

    settled = first_claims(slots, np.lexsort((age, numbered, renamed, unproven)))
    if 2 * renamed.sum() <= len(empties):  # else the whole terrain was duplicated
        settled[named_as_copy] = NEW
    if memory.is_vouched_for(site.root.session_uid):
        settled[unproven & renamed] = NEW
        doubtful = unproven
    else:  # appended or duplicated, so that only names are left to go by
        doubtful = renamed & ~named_as_copy
    if names := [f'"{empties[row].name}"' for row in np.flatnonzero(doubtful & (settled != NEW))]:
        warn(
            f"Cannot tell originals from copies, so these keep the IDs they claim: {listed(names)}."
        )
    return settled


def among_points(
    site: Site, obj: Object, placements: Placements, seen: Floats
) -> tuple[Ints, bool]:
    """The same for points, and whether any was in doubt.

    Our Shift+D takes the slot from a copy, but Blender's other tools do not. They do keep the
    order of vertices, and put a copy last or where one was deleted. `seen` is each one's X and Y
    when IDs were last settled, and its place in the order then, from 1; or 0 if that is unknown.
    """
    slots, order = placements.slot, seen[:, 2]
    in_order = order[slots != NEW]
    if not len(in_order):
        return slots, False
    last_moved = slots[-1] != NEW and _has_moved(placements.location[-1:], seen[-1:])[0]
    if (np.diff(in_order, prepend=0) > 0).all() and not last_moved:
        return slots, False

    moved = _has_moved(placements.location, seen)
    _, group, counts = np.unique(slots, return_inverse=True, return_counts=True)
    contested = (counts[group] > 1) & (slots != NEW)
    ranked = (slots != NEW) & (order > 0)
    steady = ranked & ~contested & ~moved
    before = np.maximum.accumulate(np.where(steady, order, 0))
    after = np.minimum.accumulate(np.where(steady, order, np.inf)[::-1])[::-1]
    misplaced = ranked & ((order < before) | (order > after))
    # Where a copy may have taken a deleted vertex's index, having moved counts against it too.
    was_thinned = (rows_of(slots, site.imported.slot[site.imported.is_shown]) < 0).any()
    settled = first_claims(slots, np.lexsort((moved & was_thinned, misplaced)))

    kept = ranked & (settled != NEW)
    if misplaced[steady].any():
        warn(f'The points of "{obj.name}" were reordered, so copies cannot be told from originals.')
        return settled, True
    orphans = kept & misplaced
    settled[orphans] = NEW
    doubtful = kept & ~orphans & moved & ~contested
    # Among moved neighbours a copy shows as a step back in the order; as the last, not at all.
    rows = np.flatnonzero(kept & ~orphans)
    suspect = np.arange(len(slots)) == len(slots) - 1
    suspect[rows[1:][np.diff(order[rows]) < 0]] = True
    doubtful &= suspect
    _warn_of(obj, slots[orphans], "seem to be copies of deleted ones, and get new IDs")
    _warn_of(obj, slots[doubtful], "keep their IDs, but if not moved may be copies of deleted ones")
    return settled, bool(orphans.any() or doubtful.any())


def _has_moved(locations: Floats, seen: Floats) -> Bools:
    return (locations[:, :2] != seen[:, :2]).any(axis=1) & (seen[:, 2] > 0)


def _warn_of(obj: Object, slots: Ints, verdict: str) -> None:
    if len(slots):
        warn(f'These points of "{obj.name}" {verdict}: {listed(list(map(str, slots.tolist())))}.')

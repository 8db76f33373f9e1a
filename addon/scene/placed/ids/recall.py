"""Giving exported IDs back to objects from which an undo has taken them."""

import numpy as np
from bpy.types import Object

from ....formats.arrays import Ints
from ....formats.reporting import listed, warn
from ..placements import NEW, Placements
from .memory import EMPTY, SCATTERED, Grant


def for_empties(grants: list[Grant], empties: list[Object], slots: Ints) -> Ints:
    granted = {grant.owner: grant.slot for grant in grants if grant.index == EMPTY}
    if not granted:
        return slots
    pairs = zip(empties, slots.tolist(), strict=True)
    return np.array([granted.get(empty.session_uid, slot) for empty, slot in pairs], np.int64)


def unclaimed(grants: list[Grant], groups: list[Placements]) -> list[Grant]:
    if not grants:
        return []
    claimed = np.concatenate([group.slot for group in groups])
    taken = np.isin([grant.slot for grant in grants], claimed)
    pairs = zip(grants, taken, strict=True)
    return [grant for grant, is_taken in pairs if not is_taken and grant.index != SCATTERED]


def by_location(lost: list[Grant], group: Placements, next_slots: Ints) -> list[Grant]:
    """Give new objects the IDs granted at their very location, and return the IDs that are left.

    `next_slots` is the first free slot as far as each object knows. One that knows of a grant
    is from after that export, so the grant is not for it.
    """
    waiting: dict[tuple[int, tuple[float, ...]], list[Grant]] = {}
    for grant in lost:
        waiting.setdefault((grant.source, grant.location), []).append(grant)
    for row in np.flatnonzero(group.slot == NEW).tolist() if lost else ():
        here = waiting.get((int(group.source[row]), tuple(group.location[row].tolist())), [])
        if grant := next((grant for grant in here if grant.slot >= next_slots[row]), None):
            group.slot[row] = grant.slot
            here.remove(grant)
    return [grant for grants in waiting.values() for grant in grants]


def by_index(lost: list[Grant], obj: Object, group: Placements, next_slots: Ints) -> None:
    """For points that have moved as well, only their place in the mesh is left to go by."""
    matched, unsure = [], []
    new = np.flatnonzero(group.slot == NEW)
    for grant in lost:
        if grant.owner != obj.session_uid or grant.is_undone:
            continue
        rows = new[(group.source[new] == grant.source) & (next_slots[new] <= grant.slot)]
        if grant.index in rows:
            group.slot[grant.index] = grant.slot
            matched.append(str(grant.slot))
        elif len(rows):
            unsure.append((grant.slot, rows))
    if matched:
        warn(f'After an undo, moved points of "{obj.name}" are taken to be: {listed(matched)}.')
    if missing := [str(slot) for slot, rows in unsure if (group.slot[rows] == NEW).any()]:
        warn(
            f'After an undo, it cannot be told which points of "{obj.name}" were exported as '
            f"{listed(missing)}. They get new IDs."
        )

"""In a PEW, an object's ID is its place in the list. Other sources need not keep to that."""

from dataclasses import replace

import numpy as np

from ..reporting import counted, warn
from .data import MAX_SLOTS, Island, Objects


def with_ids_as_slots(island: Island) -> Island:
    """Missions refer to IDs, so objects move to the slots of their IDs. Only one whose ID is
    taken, or is beyond any list, gets another."""
    objects = island.objects
    if np.array_equal(objects.table["id"], objects.table["slot"]):
        return island
    ids = objects.table["id"].astype(np.int64)
    keeps = np.zeros(len(ids), bool)
    keeps[np.unique(ids, return_index=True)[1]] = True
    keeps &= ids < MAX_SLOTS // 2
    slots = np.where(keeps, ids, ids[keeps].max(initial=-1) + np.cumsum(~keeps))
    lost = int((~keeps).sum())
    renumbered = f", and {counted(lost, 'object')} whose ID is taken or too high get a new one"
    warn(
        f"a PEW lists objects by their IDs, so they are put in that order{renumbered * bool(lost)}."
    )

    table = objects.table.copy()
    table["slot"] = table["id"] = slots
    named = np.flatnonzero(np.isin(objects.table["slot"], list(objects.names)))
    names = {int(slots[row]): objects.names[int(objects.table["slot"][row])] for row in named}
    too_high = ids >= MAX_SLOTS // 2
    new_ids = dict(zip(ids[too_high].tolist(), slots[too_high].tolist(), strict=True))
    selections = [replace(item, members=item.members.copy()) for item in island.selections]
    for members in (item.members for item in selections if new_ids):
        members[:, 0] = [new_ids.get(number, number) for number in members[:, 0].tolist()]
    ordered = Objects(table[np.argsort(slots)], int(slots.max()) + 1, names)
    return replace(island, objects=ordered, selections=selections)

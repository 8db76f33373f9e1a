"""A terrain's objects as the scene has them, whether they are empties, points or scattered."""

from dataclasses import dataclass, field

import numpy as np

from ...formats.arrays import Bools, Floats, Ints

NEW = -1


@dataclass
class Placements:
    """In Blender's axes, relative to the terrain."""

    slot: Ints  # the slot that each has a right to, or NEW
    source: Ints  # the imported slot that it is or was copied from, or NEW
    template: Ints  # a position in the terrain's list of templates
    location: Floats
    axes: Floats  # [object, 3, 3]: rotation and scale
    names: dict[int, str] = field(default_factory=dict)  # by row, in place of the source's name
    # [object, (x, y, z, clearance)] when last put on the ground; NaN for one that never was
    rest: Floats = field(default_factory=lambda: np.zeros((0, 4)))

    def __post_init__(self) -> None:
        if len(self.rest) != len(self):
            self.rest = np.broadcast_to(np.float32(np.nan), (len(self), 4))

    @property
    def has_rest(self) -> Bools:
        return ~np.isnan(self.rest[:, 3])

    def __len__(self) -> int:
        return len(self.slot)

    def take(self, rows: Ints) -> "Placements":
        names = {}
        if self.names:
            named = np.flatnonzero(np.isin(rows, list(self.names)))
            names = {int(new): self.names[int(rows[new])] for new in named}
        numbers = (self.slot[rows], self.source[rows], self.template[rows])
        return Placements(*numbers, self.location[rows], self.axes[rows], names, self.rest[rows])


def new_placements(templates: Ints, matrices: Floats) -> Placements:
    """Objects without a past, from 4x4 matrices."""
    matrices = matrices.reshape(-1, 4, 4).astype(np.float32)
    slots = np.full(len(matrices), NEW)
    return Placements(slots, slots.copy(), templates, matrices[:, :3, 3], matrices[:, :3, :3])


def joined(groups: list[Placements]) -> Placements:
    """Where several claim a slot, the earliest keeps it and the others become new."""
    groups = [group for group in groups if len(group)]
    if len(groups) == 1:
        return groups[0]
    groups.append(new_placements(np.zeros(0, np.int64), np.zeros(0)))
    starts = np.cumsum([0, *map(len, groups)]).tolist()
    slot, source, template, location, axes, rest = (
        np.concatenate([getattr(group, name) for group in groups])
        for name in ("slot", "source", "template", "location", "axes", "rest")
    )
    names = {
        start + row: name
        for start, group in zip(starts, groups, strict=False)
        for row, name in group.names.items()
    }
    return Placements(first_claims(slot), source, template, location, axes, names, rest)


def by_group(values: Ints, groups: list[Placements]) -> list[Ints]:
    """Values of all the groups' objects in a row, cut into each group's share."""
    return np.split(values, np.cumsum([*map(len, groups)])[:-1])


def settle(groups: list[Placements]) -> None:
    """Make each group's objects new where an earlier group claims their slot."""
    slots = first_claims(np.concatenate([group.slot for group in groups]))
    for group, own in zip(groups, by_group(slots, groups), strict=True):
        group.slot = own


def first_claims(slots: Ints, preference: Ints | None = None) -> Ints:
    """Slots with each repeat made NEW. Rows are heard in the order of `preference`."""
    order = np.arange(len(slots)) if preference is None else preference
    winners = order[np.unique(slots[order], return_index=True)[1]]
    settled = np.full(len(slots), NEW)
    settled[winners] = slots[winners]
    return settled

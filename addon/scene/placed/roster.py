"""All of a terrain's objects in one list, each with its ID: what an export of them begins with."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from bpy.types import Object

from ...formats.arrays import Ints
from ...formats.errors import WartableError
from ...formats.reporting import collecting, counted, note, warn
from ..blender.ownership import is_ours_to_change
from . import empties, points, scatter
from .ids import memory, recall
from .members import Members, members_of
from .placements import NEW, Placements, by_group, joined, settle
from .site import Site


@dataclass
class Roster:
    site: Site
    members: Members
    empties: Placements
    points: dict[Object, points.Points]
    scattered: Placements

    @property
    def groups(self) -> list[Placements]:
        return [self.empties, *(own.placements for own in self.points.values()), self.scattered]

    @cached_property
    def placements(self) -> Placements:
        """The empties, then each mesh of points, then what is scattered."""
        return joined(self.groups)

    @cached_property
    def slots(self) -> Ints:
        """Each object's slot: its own if it has a right to one, else the next after the last."""
        imported, slots = self.site.imported, self.placements.slot.copy()
        reserved = self._scatter_slots()[: len(self.scattered)]
        slots[len(slots) - len(self.scattered) :][: len(reserved)] = reserved
        rightful = np.zeros(imported.slot_count + 1, bool)
        rightful[-1] = True  # stands for the slots that earlier exports appended
        rightful[imported.slot[imported.is_shown]] = True
        is_new = (slots < 0) | (slots >= self.site.most_slots)
        is_new |= ~rightful[slots.clip(0, imported.slot_count)]
        first_free = max(self._next_slot(), int(slots[~is_new].max(initial=NEW)) + 1)
        return np.where(is_new, first_free + np.cumsum(is_new) - 1, slots)

    def remember_ids(self) -> None:
        """After a successful export: others may now refer to the new objects' IDs too."""
        shares, first_free = by_group(self.slots, self.groups), self._next_slot()
        grants, granted = memory.grants_of(self.site.root), self.slots >= first_free
        owners = [self.members.empties, *([obj] for obj in self.points), []]
        for group, slots, objects in zip(self.groups, shares, owners, strict=True):
            for row in np.flatnonzero((slots >= first_free) & (slots != group.slot)).tolist():
                owner, index = 0, memory.SCATTERED
                if group is self.empties:
                    owner, index = objects[row].session_uid, memory.EMPTY
                elif objects:
                    owner, index = objects[0].session_uid, row
                location = tuple(group.location[row].tolist())
                source = int(group.source[row])
                grants.append(memory.Grant(int(slots[row]), source, owner, index, location))
        self._stamp(shares, max(first_free, int(self.slots.max(initial=NEW)) + 1))
        if granted.any():
            note("Save the .blend to keep the new IDs.")

    def remember_claims(self) -> None:
        """The same without an export, so that new objects stay new."""
        self._stamp([group.slot for group in self.groups], self._next_slot())

    def _stamp(self, shares: list[Ints], next_slot: int) -> None:
        site = self.site
        empties.stamp(site, self.members.empties, self.empties, shares[0])
        for (obj, own), slots in zip(self.points.items(), shares[1:], strict=False):
            points.stamp(site, obj, own, slots, next_slot)
        memory.vouch_for([site.root, *self.members.empties])
        if is_ours_to_change(site.root):
            site.part.next_slot = next_slot
            site.part.scatter_slots = _as_runs(self._scatter_slots())
        elif next_slot > max(site.part.next_slot, site.imported.slot_count):
            warn(
                f'"{site.root.name}" is from another file, so new IDs last only until this closes.'
            )

    def _next_slot(self) -> int:
        granted = (grant.slot + 1 for grant in memory.grants_of(self.site.root))
        return max(self.site.imported.slot_count, self.site.part.next_slot, *granted)

    def _scatter_slots(self) -> Ints:
        """Scattered objects have no identity, but take the same IDs each time, and no others'."""
        runs = [range(*map(int, run.split(":"))) for run in self.site.part.scatter_slots.split()]
        grants = memory.grants_of(self.site.root)
        recent = [grant.slot for grant in grants if grant.index == memory.SCATTERED]
        return np.unique(np.concatenate([*runs, recent])).astype(np.int64)


def _as_runs(slots: Ints) -> str:
    runs = np.split(slots, np.flatnonzero(np.diff(slots) > 1) + 1)
    return " ".join(f"{run[0]}:{run[-1] + 1}" for run in runs if len(run))


def read_roster(site: Site, members: Members, *, with_scattered: bool = False) -> Roster:
    """Each object has the slot that it has a right to, or NEW."""
    roster = Roster(
        site,
        members,
        empties.read_empties(site, members.empties),
        {obj: points.read_points(site, obj) for obj in members.points},
        scatter.read_scattered(site, members if with_scattered else Members()),
    )
    if sum(map(bool, roster.groups)) > 1:
        settle(roster.groups)
    _recall_grants(roster)
    if len(roster.scattered) and site.saves_slots:
        warn(
            f"The IDs of {counted(len(roster.scattered), 'scattered object')} go by their order, "
            "so they shift when the scatter changes. Do not refer to them."
        )
    return roster


def _recall_grants(roster: Roster) -> None:
    lost = recall.unclaimed(memory.grants_of(roster.site.root), roster.groups)
    for own in roster.points.values():
        lost = recall.by_location(lost, own.placements, own.next_slots)
    # An empty is known by its number, so only one that was a point at the export is sought so.
    lost = [grant for grant in lost if grant.index != memory.EMPTY]
    root_knows = np.full(len(roster.empties), roster.site.part.next_slot)
    lost = recall.by_location(lost, roster.empties, root_knows)
    for obj, own in roster.points.items():
        recall.by_index(lost, obj, own.placements, own.next_slots)


def settle_before_saving(site: Site) -> None:
    """Put into the scene what only this session knows: what is a copy, and the IDs given out."""
    with suppress(WartableError), collecting():  # export will say what is amiss
        members = members_of(site)
        if not memory.grants_of(site.root):
            empties.mark_copies(site, members.empties)
            return
        read_roster(site, members).remember_claims()

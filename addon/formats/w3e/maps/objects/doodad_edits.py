"""Putting our edits of doodads into a map's records, which another program may have changed."""

import struct
from dataclasses import dataclass

import numpy as np

from ....arrays import Array, Bools, Ints
from ....errors import WartableError
from ....reporting import warn
from ...data import Terrain
from ...frames import Area, area_of
from ...geometry import ground_at
from .. import doodads
from ..script import Script
from . import creation, records, table
from .records import FIXED_HEIGHT, HEAD, NOT_SCRIPTED, OUTSIDE_PLAY, Records, type_id
from .table import NEW, ObjectEdits, ObjectTypes, describe

_DESTRUCTIBLE_LIFE, _DOODAD_LIFE = 100, 255


@dataclass
class Ground:
    """What the objects of a map stood on, and will stand on."""

    old: Terrain
    new: Terrain
    old_playable: Area
    playable: Area


@dataclass
class Changes:
    """Our edits of one file's objects, and where the records of those objects are."""

    before: Array  # what is still there, as it was
    now: Array  # the same rows as they are
    rows: Ints  # their records, or NEW
    added: Array
    deleted: Array
    deleted_rows: Ints
    is_kept: Bools  # per object that there is now: whether it is in `now` or in `added`

    @property
    def edited(self) -> dict[str, Bools]:
        """Per field. An object that only kept to the ground has no new height of its own."""
        edited = table.differences(self.before, self.now)
        shifted = edited["place"] | edited["height"]
        left = table.left_the_ground(self.before, self.now)
        edited["height"] = shifted & left | edited["height"] & self.before["fixed"]
        edited["height"] |= self.before["fixed"] != self.now["fixed"]
        return edited

    @property
    def any_edited(self) -> Bools:
        return np.asarray(np.any([*self.edited.values()], axis=0))


def changes_of(edits: ObjectEdits, found: Records, *, units: bool, by_id: bool) -> Changes:
    before, now = (own[own["is_unit"] == units] for own in (edits.before, edits.now))
    earlier, rows = table.earlier_rows(before, now), table.rows_in(found, before, by_id=by_id)
    is_kept = earlier != NEW
    kept, gone = earlier[is_kept], np.setdiff1d(np.arange(len(before)), earlier)
    return Changes(
        before[kept], now[is_kept], rows[kept], now[~is_kept], before[gone], rows[gone], is_kept
    )


def apply(
    found: Records,
    edits: ObjectEdits,
    ground: Ground,
    script: Script | None,
    types: ObjectTypes | None,
    *,
    follow: bool,
    is_same_map: bool,
) -> tuple[Records, Ints]:
    """The records with our edits, and the editor ID of each of our doodads."""
    changes = changes_of(edits, found, units=False, by_id=is_same_map)
    result = found.copy()
    present, is_edited = changes.rows != NEW, changes.any_edited
    placed = np.concatenate([changes.now[changes.edited["place"]], changes.added])
    if len(astray := placed[~area_of(ground.new).holds(*placed["position"].T[:2])]):
        raise WartableError(f"{describe(astray, 'doodad')} would be off the terrain.")
    if follow:
        doodads.lift(result, ground.old, ground.new, ~result.flagged(FIXED_HEIGHT))
    _edit(result, found, changes, ground, types)
    _warn_of_clashes(found, changes, is_same_map=is_same_map)
    for row in changes.rows[is_edited & present].tolist():
        if not found.details["flags"][row] & NOT_SCRIPTED:
            creation.move_destructible(script, found, result, row)

    x, y, _ = result.positions.T
    cut_off = area_of(ground.old).holds(x, y) & ~area_of(ground.new).holds(x, y)
    doomed = cut_off.copy()
    doomed[changes.deleted_rows[changes.deleted_rows != NEW]] = True
    if len(named := found.heads[doomed & _is_scripted(found)]):
        raise WartableError(
            f"the map's script creates {describe(named, 'destructible', 5)}, for triggers or item "
            "drops. Only the World Editor can delete those."
        )
    cut_off[changes.deleted_rows[changes.deleted_rows != NEW]] = False
    if cut_off.any():
        warn(f"{describe(result.heads[cut_off], 'doodad')} went with the ground that was cut off.")

    ids = changes.before["id"].copy()
    ids[present] = found.details["id"][changes.rows[present]]
    revived = is_edited & ~present  # deleted in the map, but our edit wins
    unclaimed = np.setdiff1d(np.flatnonzero(~doomed), changes.rows)
    arrivals = np.concatenate([changes.now[revived], changes.added])
    twins = table.rows_in(result.take(unclaimed), arrivals, by_id=False)
    arrival_ids = np.zeros(len(arrivals), np.int64)
    arrival_ids[twins != NEW] = result.details["id"][unclaimed[twins[twins != NEW]]]
    result = result.take(np.flatnonzero(~doomed))
    if (twins == NEW).any():
        fresh, in_use = arrivals[twins == NEW], ids[~revived]
        arrival_ids[twins == NEW] = _add(result, fresh, edits, in_use, ground, types)
    ids[revived], added_ids = np.split(arrival_ids, [revived.sum()])
    all_ids = np.zeros(len(changes.is_kept), np.int64)
    all_ids[changes.is_kept], all_ids[~changes.is_kept] = ids, added_ids
    return result, all_ids


def _is_scripted(found: Records) -> Bools:
    return ~found.flagged(NOT_SCRIPTED)


def mark_outsiders(found: Records, chosen: Bools, playable: Area) -> None:
    outside = ~playable.holds(*found.positions.T[:2])
    flags = found.details["flags"]
    flags[chosen] = (flags & ~OUTSIDE_PLAY | outside * OUTSIDE_PLAY)[chosen]


def _edit(
    result: Records, found: Records, changes: Changes, ground: Ground, types: ObjectTypes | None
) -> None:
    """Write the fields that we changed, and no others."""
    present = changes.rows != NEW
    rows, now, heads = changes.rows[present], changes.now[present], result.heads
    edited = {name: mask[present] for name, mask in changes.edited.items()}
    for name in ("scale", "type", "variation"):
        heads[name][rows[edited[name]]] = now[name][edited[name]]
    heads["angle"][rows[edited["angle"]]] = now["angle"][edited["angle"]] % (2 * np.pi)
    heads["position"][rows[edited["place"]], :2] = now["position"][edited["place"], :2]

    # What moved over the ground keeps its height above it, on the ground as it is saved.
    floor = ground_at(ground.new, *result.positions[rows].T[:2])
    x, y, z = found.positions[rows].T
    carried = edited["place"] & ~found.flagged(FIXED_HEIGHT)[rows] & ~np.isnan(z)
    heads["position"][rows[carried], 2] = (floor + z - ground_at(ground.old, x, y))[carried]
    _set_heights(result, rows[edited["height"]], now[edited["height"]], floor[edited["height"]])

    was_inside = ground.old_playable.holds(*found.positions.T[:2])
    crossed = was_inside != ground.playable.holds(*result.positions.T[:2])
    mark_outsiders(result, crossed, ground.playable)
    for row in rows[edited["type"]].tolist():
        editor_id = int(result.details["id"][row])
        result.bodies[row] = _new_body(result, bytes(heads["type"][row]), editor_id, types)


def _set_heights(result: Records, rows: Ints, ours: Array, floor: Array) -> None:
    """A height that is not fixed counts from the ground, as that is saved."""
    is_aloft = ours["fixed"]
    heights = np.where(is_aloft, ours["position"][:, 2], floor + ours["clearance"])
    # Unless another program moved the ground, both are the same but for rounding.
    is_same = np.abs(heights - ours["position"][:, 2]) < 0.01
    result.heads["position"][rows, 2] = np.where(is_same, ours["position"][:, 2], heights)
    flags = result.details["flags"]
    flags[rows] = flags[rows] & ~FIXED_HEIGHT | is_aloft * FIXED_HEIGHT


def _warn_of_clashes(found: Records, changes: Changes, *, is_same_map: bool) -> None:
    present, edited = changes.rows != NEW, changes.edited
    theirs = found.heads[changes.rows[present]]
    since, apart = (
        table.differences(own[present], theirs) for own in (changes.before, changes.now)
    )
    since["height"] &= found.flagged(FIXED_HEIGHT)[changes.rows[present]]
    clash = changes.any_edited & ~present
    clash[present] = np.any([edited[key][present] & since[key] & apart[key] for key in since], 0)
    there = changes.deleted_rows != NEW
    since = table.differences(changes.deleted[there], found.heads[changes.deleted_rows[there]])
    del since["height"]
    both = np.concatenate(
        [changes.now[clash], changes.deleted[there][np.any([*since.values()], 0)]]
    )
    if len(both) and is_same_map:
        warn(f"{describe(both, 'doodad')} changed both here and in the map. Ours was saved.")


def _add(
    result: Records,
    arrivals: Array,
    edits: ObjectEdits,
    ids_in_use: Ints,
    ground: Ground,
    types: ObjectTypes | None,
) -> Ints:
    """Append records, each like the one that it was copied from. Returns their editor IDs."""
    imported = records.read_doodads(edits.imported_doodads) if edits.imported_doodads else None
    details = np.zeros(len(arrivals), result.details.dtype)
    details["flags"] = NOT_SCRIPTED
    taken = {*result.details["id"].tolist(), *ids_in_use.tolist()}
    highest = max([-1, *taken, *(imported.details["id"].tolist() if imported else ())])
    lost_drops = np.zeros(len(arrivals), bool)
    for row, (slot, source, kind) in enumerate(arrivals[["slot", "source", "type"]].tolist()):
        model = None
        if imported and 0 <= source < len(imported) and imported.heads["type"][source] == kind:
            model = imported.details[source]
        if model is not None and slot == source and model["id"] not in taken:
            editor_id = int(model["id"])  # it was deleted, and is back
            taken.add(editor_id)
        else:
            editor_id = highest = highest + 1
        details["id"][row] = editor_id
        if (
            imported
            and model is not None
            and imported.layout == result.layout
            and not model["drops"]
        ):
            body = bytearray(imported.bodies[int(source)])
            struct.pack_into("<i", body, int(model["id_at"]), editor_id)
            details["flags"][row] |= model["flags"]
            result.bodies.append(bytes(body))
        else:
            lost_drops[row] = model is not None and model["drops"]
            result.bodies.append(_new_body(result, kind, editor_id, types))
    if lost_drops.any():
        warn(f"{describe(arrivals[lost_drops], 'new doodad')} will not drop the original's items.")

    heads = np.zeros(len(arrivals), HEAD)
    for name in HEAD.names or ():
        heads[name] = arrivals[name]
    heads["angle"] %= 2 * np.pi
    first = len(result)
    result.heads = np.concatenate([result.heads, heads])
    result.details = np.concatenate([result.details, details])
    floor = ground_at(ground.new, *result.positions[first:].T[:2])
    _set_heights(result, np.arange(first, len(result)), arrivals, floor)
    mark_outsiders(result, np.arange(len(result)) >= first, ground.playable)
    return np.asarray(details["id"])


def _new_body(result: Records, kind: bytes, editor_id: int, types: ObjectTypes | None) -> bytes:
    is_doodad = types and not types.get(type_id(kind), is_unit=False).is_destructible
    life = _DOODAD_LIFE if is_doodad else _DESTRUCTIBLE_LIFE
    return records.new_doodad_body(result.layout, kind, life, editor_id)

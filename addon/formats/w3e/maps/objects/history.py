"""Choosing which edits of objects a save makes, by changing the tables that it compares."""

import numpy as np

from ....arrays import Array
from ....reporting import note, warn
from ...merging import ADVICE
from .records import Records
from .table import ABSENT, NEW, describe, differences, earlier_rows, rows_in

_FIELDS = {  # by the name that `differences` gives their change
    "place": ("position", "clearance", "fixed"),
    **{name: (name,) for name in ("angle", "scale", "type", "variation")},
}


def without_rising(before: Array, now: Array) -> Array:
    """`now`, but doodads that only kept to the ground have the heights that they had."""
    now, rows = now.copy(), earlier_rows(before, now)
    known = np.flatnonzero(rows != NEW)
    was = before[rows[known]]
    changed = differences(was, now[known])
    held = changed["height"] & ~(changed["place"] | was["is_unit"] | was["fixed"])
    held &= ~now["fixed"][known]
    if held.any():
        warn(
            f"Move Doodads is off, so the map keeps the height of {describe(was[held], 'doodad')}."
        )
    drop = now["position"][known[held], 2] - was["position"][held, 2]
    now["position"][known[held], 2] = was["position"][held, 2]
    now["clearance"][known[held]] -= drop
    return now


def as_if_unsaved(imported: Array, saved: Array, now: Array) -> Array:
    """The table to compare `now` with, so that what earlier saves wrote is written again."""
    before, later = saved.copy(), earlier_rows(now, saved)
    is_imported = (saved["slot"] >= 0) & (saved["slot"] < len(imported))
    rows = np.flatnonzero(later != NEW)
    since = differences(saved[rows], now[later[rows]])
    since["place"] |= since["height"] & (saved["fixed"][rows] | now["fixed"][later[rows]])
    for change, names in _FIELDS.items():
        again = rows[is_imported[rows] & ~since[change]]
        for name in names:
            before[name][again] = imported[name][saved["slot"][again]]
    is_added_again = np.zeros(len(saved), bool)
    is_added_again[rows] = ~is_imported[rows] & ~np.any([since[key] for key in _FIELDS], axis=0)
    deleted = imported[~np.isin(imported["slot"], saved["slot"])]
    deleted["id"] = ABSENT  # the editor may have given it to another since
    return np.concatenate([before[~is_added_again], deleted])


def note_their_moves(found: Records, before: Array, noun: str) -> None:
    """Say that the map no longer has objects where the scene last saw or put them."""
    if len(gone := before[rows_in(found, before, by_id=False) == NEW]):
        note(f"Another program has moved or deleted {describe(gone, noun)}. {ADVICE}")

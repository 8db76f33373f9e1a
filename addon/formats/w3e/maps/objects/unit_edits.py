"""Moving units, items and start locations. The game takes these from the script."""

import numpy as np

from ....errors import WartableError
from ....reporting import warn
from ...frames import area_of
from ...geometry import ground_at
from .. import doodads
from ..info import Info
from ..script import Script
from . import creation, table
from .doodad_edits import Changes, Ground, changes_of, mark_outsiders
from .records import Records
from .table import NEW, START, ObjectEdits, describe

_NOUN = "unit, item or start"
_PLURAL = "units, items or starts"


def apply(
    found: Records,
    edits: ObjectEdits,
    ground: Ground,
    script: Script | None,
    info: Info | None,
    *,
    follow: bool,
    is_same_map: bool,
) -> Records:
    """The records with our edits. The script and the info are changed along with them."""
    changes = changes_of(edits, found, units=True, by_id=is_same_map)
    _refuse_all_but_moves(changes, ground)
    result, edited = found.copy(), changes.edited
    if follow:
        doodads.lift(result, ground.old, ground.new, np.ones(len(found), bool))
    if len(aloft := changes.now[edited["height"]]):
        warn(f"The game puts {describe(aloft, _NOUN, plural=_PLURAL)} back on the ground.")
    is_moved = edited["place"] | edited["angle"]
    if len(missing := changes.now[is_moved & (changes.rows == NEW)]):
        raise WartableError(
            f"this map no longer has {describe(missing, _NOUN, 5, _PLURAL)} that you moved. "
            "Move them back, or import the map again."
        )

    rows, before, now = changes.rows[is_moved], changes.before[is_moved], changes.now[is_moved]
    placed, turned = edited["place"][is_moved], edited["angle"][is_moved]
    since, apart = (table.differences(own, found.heads[rows]) for own in (before, now))
    clash = placed & since["place"] & apart["place"] | turned & since["angle"] & apart["angle"]
    if clash.any():
        both = describe(now[clash], _NOUN, plural=_PLURAL)
        warn(f"{both} moved both here and in the map. Ours was saved.")
    result.heads["angle"][rows[turned]] = now["angle"][turned] % (2 * np.pi)
    x, y, _ = now["position"][placed].astype(np.float64).T
    has_height = ~np.isnan(found.positions[rows[placed], 2])
    z = np.where(has_height, ground_at(ground.new, x, y), found.heads["position"][rows[placed], 2])
    result.heads["position"][rows[placed]] = np.column_stack([x, y, z])
    was_inside = ground.old_playable.holds(*found.positions.T[:2])
    crossed = was_inside != ground.playable.holds(*result.positions.T[:2])
    mark_outsiders(result, crossed, ground.playable)

    for row, is_placed in zip(rows.tolist(), placed.tolist(), strict=True):
        if found.heads["type"][row] != START:
            creation.move_unit(script, found, result, row)
        elif is_placed:
            creation.move_start(script, info, found, result, row)
    return result


def _refuse_all_but_moves(changes: Changes, ground: Ground) -> None:
    edited, now = changes.edited, changes.now
    astray = edited["place"] & ~area_of(ground.new).holds(*now["position"].T[:2])
    if astray.any():
        raise WartableError(f"{describe(now[astray], _NOUN, 5, _PLURAL)} would be off the terrain.")
    for objects, deed in (
        (changes.added, "added or copied"),
        (changes.deleted, "deleted"),
        (now[edited["type"]], "changed the type of"),
        (now[now["owner"] != changes.before["owner"]], "changed the owner of"),
        (now[edited["scale"]], "scaled"),
    ):
        if len(objects):
            raise WartableError(
                f"you have {deed} {describe(objects, _NOUN, 5, _PLURAL)}. The map's script creates "
                "these, so here they can only be moved and turned. Undo that, and do it in the "
                "World Editor."
            )

"""The cells that doodads cover, in the pathing and on the minimap."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....arrays import Array, Bools
from ....reporting import warn
from ...data import TILE, Terrain
from ...frames import Sides, area_of
from .. import pathing
from ..pathing import BLOCKED, CELLS_PER_TILE, NO_BUILD, cell_shape
from .doodad_edits import Ground
from .records import type_id
from .table import ObjectType, ObjectTypes, displaced

_CELL = TILE / CELLS_PER_TILE
_BITS = {"default": BLOCKED, "unbuildable": NO_BUILD}
_REACH = 16  # cells: how far from its doodad a footprint of unknown shape may lie


class Footprint(NamedTuple):
    across: int  # cells, at an angle of 270 degrees
    up: int
    value: int


NONE = Footprint(0, 0, 0)


def rectangle(kind: ObjectType) -> tuple[int, int, str] | None:
    """The size and the sort that the name of a pathing texture gives, as in 4x8Default."""
    named = re.fullmatch(r"(\d{1,2})x(\d{1,2})(.*)", (kind.pathing or "").lower())
    return (int(named[1]), int(named[2]), named[3]) if named else None


def in_pathing(types: ObjectTypes | None, stored_type: bytes) -> Footprint | None:
    """What a type leaves in the pathing file; None if that is unknown."""
    kind = types.get(type_id(stored_type), is_unit=False) if types else None
    if kind is None or kind.pathing is None:
        return None
    if not kind.pathing or (kind.is_destructible and not kind.is_walkable):
        return NONE  # the game itself blocks the cells of a tree, for as long as it stands
    shape = rectangle(kind)
    if shape is None or shape[2] not in _BITS or kind.is_destructible:
        return None
    return Footprint(shape[0], shape[1], _BITS[shape[2]])


def unknown(heads: Array, types: ObjectTypes | None) -> Bools:
    kinds = [kind for kind in set(heads["type"].tolist()) if in_pathing(types, kind) is None]
    return np.isin(heads["type"], np.array(kinds, "S4"))


def blocked(heads: Array, types: ObjectTypes | None, terrain: Terrain) -> NDArray[np.uint8]:
    """Per cell: the bits that doodads of known footprint set."""
    return stamp(heads, lambda kind: in_pathing(types, kind) or NONE, terrain, np.bitwise_or)


def near_unknown(heads: Array, types: ObjectTypes | None, terrain: Terrain) -> Bools:
    reach = Footprint(2 * _REACH, 2 * _REACH, 1)
    return stamp(heads[unknown(heads, types)], lambda _: reach, terrain, np.maximum) > 0


def refreshed(
    cells: NDArray[np.uint8],
    ground: Ground,
    sides: Sides,
    doodads: tuple[Array, Array],
    types: ObjectTypes | None,
) -> NDArray[np.uint8]:
    """Pathing that follows the ground and the doodads, whose heads are given before and after."""
    new = ground.new
    before, after = pathing.resized(pathing.classes(ground.old), new, sides), pathing.classes(new)
    cells = pathing.refreshed(cells, before, after, near_unknown(doodads[0], types, new))
    was, now = (blocked(heads, types, new) for heads in doodads)
    freed, touched = was & ~now, (before != after) | (was != now) | pathing.added_cells(new, sides)

    changed = displaced(*doodads)
    changed = changed[area_of(new).holds(*changed["position"].T[:2]) & unknown(changed, types)]
    if kinds := sorted(set(changed["type"].tolist())):
        shown = [*map(type_id, kinds[:6])] + ["..."] * (len(kinds) > 6)
        warn(
            f"the footprint of {', '.join(shown)} is unknown, so the pathing does not follow those "
            "doodads. Name the game's files in the preferences, or save once in the World Editor."
        )
    return np.asarray(cells & ~freed | after & freed | now * touched, np.uint8)


def stamp(
    heads: Array, footprint_of: Callable[[bytes], Footprint], terrain: Terrain, join: np.ufunc
) -> NDArray[np.uint8]:
    cells = np.zeros(cell_shape(terrain), np.uint8)
    kinds, which = np.unique(heads["type"], return_inverse=True)
    prints = np.array([footprint_of(kind) for kind in kinds.tolist()], int).reshape(-1, 3)[which]
    is_turned = np.rint(heads["angle"] / (np.pi / 2)) % 2 == 0
    sizes = np.where(is_turned[:, None], prints[:, 1::-1], prints[:, :2])
    low = np.floor((heads["position"][:, :2] - terrain.offset) / _CELL - sizes / 2 + 0.5)
    boxes = np.column_stack([low, low + sizes, prints[:, 2]]).clip(0, 1 << 20).astype(int)
    for left, bottom, right, top, value in boxes[prints[:, 2] > 0].tolist():
        box = cells[bottom:top, left:right]
        join(box, value, out=box)
    return cells

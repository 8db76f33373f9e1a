"""The cells that doodads cover, in the pathing and on the minimap."""

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ....arrays import Array, Bools
from ....reporting import warn
from ...data import TILE, Terrain
from ...frames import Sides, area_of
from .. import pathing
from ..pathing import BLOCKED, CELLS_PER_TILE, DRY, NO_BUILD, NO_FLY, NO_WALK, STEEP, cell_shape
from .doodad_edits import Ground
from .records import type_id
from .table import ObjectType, ObjectTypes, displaced

_CELL = TILE / CELLS_PER_TILE
_BITS = {"default": BLOCKED, "unbuildable": NO_BUILD}
_BITS_BY_COLOUR = np.array([STEEP | DRY | NO_WALK, NO_FLY, NO_BUILD], np.uint8)
_BRIDGED = 0x01  # no bit of the file's: the editor clears such a cell altogether
_REACH = 16  # cells: how far from its doodad a footprint of unknown shape may lie

Footprint = NDArray[np.uint8]  # [row from the south, column], at an angle of 270 degrees
NONE: Footprint = np.zeros((0, 0), np.uint8)


def filled(across: int, up: int, value: int) -> Footprint:
    return np.full((up, across), value, np.uint8)


def rectangle(kind: ObjectType) -> tuple[int, int, str] | None:
    """The size and the sort that the name of a pathing texture gives, as in 4x8Default."""
    named = re.fullmatch(r"(\d{1,2})x(\d{1,2})(.*)", (kind.pathing or "").lower())
    return (int(named[1]), int(named[2]), named[3]) if named else None


def in_pathing(types: ObjectTypes | None, stored_type: bytes) -> Footprint | None:
    """What a type leaves in the pathing file; None if that is unknown."""
    if types is None or (kind := types.get(type_id(stored_type), is_unit=False)).pathing is None:
        return None
    if not kind.pathing or (kind.is_destructible and not kind.is_walkable):
        return NONE  # the game itself blocks the cells of a tree, for as long as it stands
    if (picture := types.pathing_picture(type_id(stored_type))) is not None:
        cells = (picture * _BITS_BY_COLOUR).sum(axis=2, dtype=np.uint8)
    elif (shape := rectangle(kind)) and shape[2] in _BITS:
        cells = filled(shape[0], shape[1], _BITS[shape[2]])
    else:
        return None
    return cells.clip(0, _BRIDGED) if kind.is_destructible else cells


def unknown(heads: Array, types: ObjectTypes | None) -> Bools:
    kinds = [kind for kind in set(heads["type"].tolist()) if in_pathing(types, kind) is None]
    return np.isin(heads["type"], np.array(kinds, "S4"))


def blocked(heads: Array, types: ObjectTypes | None, terrain: Terrain) -> NDArray[np.uint8]:
    """Per cell: the bits that doodads of known footprint set. `covered` lays them on."""

    def footprint(kind: bytes) -> Footprint:
        return NONE if (found := in_pathing(types, kind)) is None else found

    return stamp(heads, footprint, terrain, np.bitwise_or)


def covered(cells: NDArray[np.uint8], bits: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """A bridge opens the ground under it, but not a boundary."""
    is_open = (bits & _BRIDGED != 0) & (cells & NO_FLY == 0)
    return np.asarray(cells * ~is_open | bits & (0xFF ^ _BRIDGED), np.uint8)


def near_unknown(heads: Array, types: ObjectTypes | None, terrain: Terrain) -> Bools:
    reach = filled(2 * _REACH, 2 * _REACH, 1)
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
    freed[freed & _BRIDGED != 0] = 0xFF

    changed = displaced(*doodads)
    changed = changed[area_of(new).holds(*changed["position"].T[:2]) & unknown(changed, types)]
    if kinds := sorted(set(changed["type"].tolist())):
        shown = [*map(type_id, kinds[:6])] + ["..."] * (len(kinds) > 6)
        warn(
            f"the footprint of {', '.join(shown)} is unknown, so the pathing does not follow those "
            "doodads. Name the game's files in the preferences, or save once in the World Editor."
        )
    return covered(cells & ~freed | after & freed, now * touched)


def stamp(
    heads: Array, footprint_of: Callable[[bytes], Footprint], terrain: Terrain, join: np.ufunc
) -> NDArray[np.uint8]:
    cells = np.zeros(cell_shape(terrain), np.uint8)
    kinds, which = np.unique(heads["type"], return_inverse=True)
    turned = [np.rot90(own, -n) for own in map(footprint_of, kinds.tolist()) for n in range(4)]
    which = 4 * which + (np.rint(heads["angle"] / (np.pi / 2)).astype(int) + 1) % 4
    sizes = np.array([own.shape[::-1] for own in turned], int).reshape(-1, 2)[which]
    low = np.floor((heads["position"][:, :2] - terrain.offset) / _CELL - sizes / 2 + 0.5)
    is_on = ((sizes > 0) & (low > -sizes) & (low < cells.shape[::-1])).all(axis=1)
    for index, left, bottom in np.column_stack([which, low])[is_on].astype(int).tolist():
        own: Footprint = turned[int(index)][max(-bottom, 0) :, max(-left, 0) :]
        box = cells[max(bottom, 0) :, max(left, 0) :][: len(own), : own.shape[1]]
        join(box, own[: len(box), : box.shape[1]], out=box)
    return cells

"""Joining our edits of a terrain with those that another program made meanwhile."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..arrays import Bools, Ints
from ..errors import WartableError
from ..reporting import note, warn
from . import edits, frames, rules
from .data import FLAG_FIELDS, MAX_TEXTURES, NO_CLIFF, NUMBER_FIELDS, TILE, Terrain, describe_points
from .frames import Area, area_of

ADVICE = "Import the map again to see it; if it took back your edits, export with Repeat Edits."
_Value = TypeVar("_Value")
_Entry = tuple[str, int]  # an ID in a list, and how often it came before
_FIELDS = (*NUMBER_FIELDS, *FLAG_FIELDS)
_UNLISTED = 1000  # added to an index that names no entry, while entries are being renumbered


def merge(base: Terrain, ours: Terrain, theirs: Terrain) -> Terrain:
    """Each field of each point is theirs, unless we changed it since `base`."""
    sides = (base, ours, theirs)
    areas = [area_of(side) for side in sides]
    area = Area(*map(_pick, *areas))
    is_shifted = any((own.left - area.left) % TILE or (own.top - area.top) % TILE for own in areas)
    if is_shifted or area.left >= area.right or area.bottom >= area.top:
        raise WartableError(
            "the map's terrain no longer lines up with the scene's. Import it again, "
            "or turn Merge off to replace it."
        )
    growths = [frames.growth(own, area) for own in areas]
    base, ours, theirs = map(frames.extended, sides, growths)
    in_base, in_ours, in_theirs = (
        frames.reframed(np.ones(side.shape, bool), growth, fill=False)
        for side, growth in zip(sides, growths, strict=True)
    )
    grounds = _share_list((base, ours, theirs), "grounds", "texture")
    cliffs = _share_list((base, ours, theirs), "cliffs", "cliff_texture")

    merged = replace(ours)
    kept, contested = np.zeros((2, *ours.shape), bool)
    clashes: list[str] = []
    for name in _FIELDS:
        was, own, other = (getattr(side, name) for side in (base, ours, theirs))
        is_ours = in_ours & ((own != was) | ~in_base) | ~in_theirs
        differs = in_ours & in_theirs & (own != other)
        clash = differs & is_ours & ((other != was) | ~in_base)
        setattr(merged, name, np.where(is_ours, own, other))
        kept |= differs & ~is_ours
        contested |= clash
        clashes += [name.replace("_", " ")] * bool(clash.any())
    merged.grounds, merged.texture = _final_list(grounds, merged.texture)
    merged.cliffs, merged.cliff_texture = _final_list(cliffs, merged.cliff_texture)
    _merge_header(merged, sides, area)
    _report(merged, sides, kept, contested, clashes)
    return merged


def describe_difference(ours: Terrain, theirs: Terrain) -> str:
    """`on 3 points, the first at...`; empty if there is none."""
    if (area_of(ours), ours.grounds, ours.cliffs) != (
        area_of(theirs),
        theirs.grounds,
        theirs.cliffs,
    ):
        return "in its size or its list of textures"
    differs = np.any([getattr(ours, name) != getattr(theirs, name) for name in _FIELDS], axis=0)
    return f"on {describe_points(differs)}," if differs.any() else ""


def _pick(base: _Value, ours: _Value, theirs: _Value) -> _Value:
    return theirs if ours == base else ours


def _merge_header(merged: Terrain, sides: tuple[Terrain, Terrain, Terrain], area: Area) -> None:
    for name in ("version", "tileset", "custom_tileset", "trailing"):
        setattr(merged, name, _pick(*(getattr(side, name) for side in sides)))
    if len({side.tileset for side in sides}) == 3:
        warn("The tileset was changed both here and in the map. Ours was saved.")
    if merged.grounds not in [side.grounds for side in sides]:
        merged.custom_tileset = 1
    if len(merged.grounds) > max(MAX_TEXTURES[merged.version], len(sides[1].grounds)):
        merged.version = 12
        warn("With the textures that the map has gained, it needs W3E 12 and Warcraft III 2.0.3.")
    base, ours, theirs = sides
    if area_of(base) != area_of(ours) and area_of(base) != area_of(theirs):
        margins = frames.margins_of(ours)  # each side's flags were laid for its own size
        merged.edge = np.zeros(merged.shape, bool)
        edits.mark_margins(merged, *margins)
    for side, whose in ((ours, "Our"), (theirs, "The map's own")):
        if _edits_outside(base, side, area):
            warn(f"{whose} edits of the part that was cut off by resizing are gone with it.")


def _edits_outside(base: Terrain, side: Terrain, area: Area) -> bool:
    if area.covers(area_of(side)):
        return False
    was = frames.extended(base, frames.growth(area_of(base), area_of(side)))
    rows, columns = np.indices(side.shape)
    cut = ~area.holds(side.offset[0] + TILE * columns * 1.0, side.offset[1] + TILE * rows * 1.0)
    names = set(_FIELDS) - {"edge"}
    return any((getattr(side, name) != getattr(was, name))[cut].any() for name in names)


def _report(
    merged: Terrain, sides: tuple[Terrain, ...], kept: Bools, contested: Bools, clashes: list[str]
) -> None:
    if contested.any():
        warn(
            f"The {' and '.join(clashes)} changed both here and in the map on "
            f"{describe_points(contested)}. Ours was saved."
        )
    if kept.any():
        note(f"Kept what another program changed on {describe_points(kept)}. {ADVICE}")
        if not any(True for side in sides[1:] for _ in rules.shape_problems(side)):
            for problem in rules.shape_problems(merged):
                warn(f"Our cliffs meet the map's new ones. {problem.message}")


def _entries(ids: list[str]) -> list[_Entry]:
    return [(name, ids[:index].count(name)) for index, name in enumerate(ids)]


def _share_list(sides: tuple[Terrain, ...], listing: str, field: str) -> tuple[list[_Entry], int]:
    """Make three terrains' indices count in one list. Of that, so many first entries are wanted;
    the rest were removed by one side, and stay only if the other has used them since."""
    base, ours, theirs = lists = [_entries(getattr(side, listing)) for side in sides]
    indices = [getattr(side, field).astype(np.int32) for side in sides]
    successor = _successors(base, theirs, indices[0], indices[2])
    successor |= _successors(base, ours, indices[0], indices[1])
    base, ours, theirs = lists = [[successor.get(entry, entry) for entry in own] for own in lists]
    first, second = (
        (theirs, ours)
        if getattr(sides[0], listing) == getattr(sides[1], listing)
        else (ours, theirs)
    )
    wanted = [entry for entry in first if entry in second or entry not in base]
    wanted = [*dict.fromkeys(wanted + [entry for entry in second if entry not in base])]
    shared = [*dict.fromkeys(wanted + ours + theirs + base)]
    for side, own, index in zip(sides, lists, indices, strict=True):
        table = _UNLISTED + np.arange(_UNLISTED)
        table[: len(own)] = [shared.index(entry) for entry in own]
        if field == "cliff_texture":
            table[NO_CLIFF] = _UNLISTED + NO_CLIFF
        setattr(side, field, table[index])
    return shared, len(wanted)


def _successors(old: list[_Entry], new: list[_Entry], was: Ints, now: Ints) -> dict[_Entry, _Entry]:
    """What took the place of each entry that is gone: judged by its points, else by its slot."""
    found: dict[_Entry, _Entry] = {}
    for slot, entry in enumerate(old):
        if entry not in new:
            heirs = np.bincount(now[was == slot])
            heir = int(heirs.argmax()) if len(heirs) else slot
            if heir < len(new) and new[heir] not in old:
                found[entry] = new[heir]
    return found


def _final_list(listing: tuple[list[_Entry], int], index: Ints) -> tuple[list[str], Ints]:
    entries, wanted = listing
    used = np.bincount(index.ravel(), minlength=len(entries))
    kept = [slot for slot in range(len(entries)) if slot < wanted or used[slot]]
    table = np.arange(2 * _UNLISTED) - _UNLISTED
    table[kept] = np.arange(len(kept))
    return [entries[slot][0] for slot in kept], table[index]

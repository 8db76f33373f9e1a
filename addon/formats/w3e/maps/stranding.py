"""What a map would lose if its terrain shrank: units, regions and cameras."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ...arrays import Array, Bools, Floats
from ...cursor import Cursor
from ...errors import WartableError
from ...reporting import counted, naming, quoted
from ..frames import Area, area_of
from .containers import CAMERAS, REGIONS, Map
from .info import read_text
from .objects.creation import START_CALL, START_SLACK, UNIT_CALLS
from .objects.doodad_edits import Ground
from .objects.records import HEAD
from .objects.table import START, describe
from .script import Script, number

Places = list[tuple[str, Area]]  # a camera's area is a point
_MOST_NAMED = 8


def read_regions(data: bytes) -> Places:
    def region(cursor: Cursor, extra: int) -> tuple[str, Area]:
        left, bottom, right, top = cursor.unpack("4f" if data[0] > 2 else "4i", "a region")
        name = read_text(cursor)
        cursor.skip(8 if data[0] > 2 else 4, "a region's number and weather")
        if data[0] > 3:
            read_text(cursor)
        cursor.skip(extra, "a region's colour")
        return name, Area(min(left, right), min(bottom, top), max(left, right), max(bottom, top))

    return _read_list(data, region)


def read_cameras(data: bytes) -> Places:
    def camera(cursor: Cursor, extra: int) -> tuple[str, Area]:
        x, y = cursor.unpack(f"2f{32 + extra}x", "a camera")
        name = read_text(cursor)
        if not (name and name.isprintable()):
            raise cursor.error("a camera has no name.")
        return name, Area(x, y, x, y)

    return _read_list(data, camera)


def _read_list(data: bytes, entry: Callable[[Cursor, int], tuple[str, Area]]) -> Places:
    """Patches have added fields without saying so, so each likely number of them is tried."""
    for extra in range(0, 64, 4):
        with suppress(WartableError):
            cursor = Cursor(data, 4)
            places = [entry(cursor, extra) for _ in range(cursor.count("entries", 17))]
            if not cursor.remaining:
                return places
    raise WartableError(
        "the list is damaged, or has a layout that Wartable does not know.", offset=0
    )


def check(source: Map, ground: Ground, was: Array, units: Array, script: Script | None) -> None:
    """Refuse a new terrain that leaves something behind. `was` and `units` are heads of the
    units' records, before and after."""
    old, new = area_of(ground.old), area_of(ground.new)
    if new.covers(old) and (old == new or ground.playable.covers(ground.old_playable)):
        return

    def is_lost(x: Floats | float, y: Floats | float) -> Bools:
        from_play = ground.old_playable.holds(x, y) & ~ground.playable.holds(x, y)
        return from_play | old.holds(x, y) & ~new.holds(x, y)

    def is_cut(area: Area) -> bool:
        """A region that covers the whole map, as for weather, still does."""
        middle = ((area.left + area.right) / 2, (area.bottom + area.top) / 2)
        on_map = Area(*map(max, area[:2], old[:2]), *map(min, area[2:], old[2:]))
        is_whole = area.covers(ground.playable) or area.covers(ground.old_playable)
        return not is_whole and (bool(is_lost(*middle)) or old.covers(on_map) > new.covers(on_map))

    lost, created = (own[is_lost(*own["position"].T[:2])] for own in (units, _units_in(script)))
    # Protectors leave few records or none, but the script must still create every unit.
    apart = np.abs(created["position"][:, None, :2] - was["position"][:, :2]).max(axis=2)
    lost = np.concatenate([lost, created[(apart > START_SLACK).all(axis=1)]])
    said = [describe(lost, "unit", _MOST_NAMED)] if len(lost) else []
    for noun, places in (
        ("region", _listed(source, REGIONS, read_regions, script, _regions_in)),
        ("camera", _listed(source, CAMERAS, read_cameras, script, _cameras_in)),
    ):
        if names := [quoted(name) for name, area in places if is_cut(area)]:
            shown = names[:_MOST_NAMED] + ["..."] * (len(names) > _MOST_NAMED)
            said.append(f"{counted(len(names), noun)} ({', '.join(shown)})")
    if said:
        raise WartableError(
            f"shrinking the terrain would strand {' and '.join(said)}. Move them, or cut less.",
            file=source.path.name,
        )


def _listed(
    source: Map,
    name: str,
    read: Callable[[bytes], Places],
    script: Script | None,
    find_in: Callable[[Script], Places],
) -> Places:
    """From the editor's list, or else from the script, which is all that a protected map has."""
    try:
        with naming(source.label(name)):
            if data := source.read(name):
                return read(data)
    except WartableError:
        if script is None:
            raise
    return find_in(script) if script else []


def _regions_in(script: Script) -> Places:
    calls = (call for call in script.calls("Rect") if call.assigned_to and len(call.spans) == 4)
    return [(call.assigned_to, Area(*map(number, call.arguments))) for call in calls]


def _cameras_in(script: Script) -> Places:
    calls = script.calls("CameraSetupSetDestPosition")
    return [(call.arguments[0], Area(*[call.number(1), call.number(2)] * 2)) for call in calls]


def _units_in(script: Script | None) -> Array:
    places = UNIT_CALLS | {START_CALL: 1}
    calls = script.calls("|".join(places)) if script else []
    units = np.zeros(len(calls), HEAD)
    for unit, call in zip(units, calls, strict=True):
        at = places[call.name]
        letters = "".join(call.arguments[at - 1 : at]).rstrip("'\") ")[-4:]
        unit["type"] = START if call.name == START_CALL else letters.encode("latin-1")
        unit["position"][:2] = call.number(at), call.number(at + 1)
    return units

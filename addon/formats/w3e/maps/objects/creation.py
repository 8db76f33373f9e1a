"""The calls in a map's script that create its objects, kept in step with their records."""

import math
import re
from collections.abc import Callable

import numpy as np

from ....errors import WartableError
from ....reporting import warn
from ..info import Info
from ..script import Call, Script
from .records import FIXED_HEIGHT, Records, type_id
from .table import describe

# By call: which of its arguments is X. Y follows, and then a unit's facing.
UNIT_CALLS = {
    "CreateUnit": 2,
    "BlzCreateUnitWithSkin": 2,
    "CreateBlightedGoldmine": 1,
    "CreateItem": 1,
    "BlzCreateItemWithSkin": 1,
}
START_CALL = "DefineStartLocation"
_DESTRUCTIBLE_CALLS = r"(?:Blz)?Create(?:Dead)?DestructableZ?(?:WithSkin)?"
_NO_SCRIPT = "the map has no script. The game sees units move only once the editor has made one."
_ROUNDING = 0.11  # the script has one decimal
START_SLACK = 64  # a start's record may be this far from what the script and the info say


def move_unit(script: Script | None, old: Records, new: Records, row: int) -> None:
    if script is None:
        warn(_NO_SCRIPT)
        return
    calls = [(call, UNIT_CALLS[call.name]) for call in script.calls("|".join(UNIT_CALLS))]
    call, at = _own_call(script, calls, old, row)
    _set_place(script, call, at, old, new, row)
    if "Item" not in call.name and new.heads["angle"][row] != old.heads["angle"][row]:
        script.set(call, at + 2, f"{math.degrees(new.heads['angle'][row]):.3f}")


def move_destructible(script: Script | None, old: Records, new: Records, row: int) -> None:
    was, now = old.heads[row], new.heads[row]
    if now["type"] != was["type"] or (np.ptp(now["scale"]) > 1e-3 >= np.ptp(was["scale"])):
        raise WartableError(
            f"the map's script creates {describe(old.heads[row:][:1], 'destructible')}, so it "
            "must keep its type, and have one scale on all axes."
        )
    if script is None:
        warn(_NO_SCRIPT)
        return
    call, _ = _own_call(script, [(call, 1) for call in script.calls(_DESTRUCTIBLE_CALLS)], old, row)
    has_height = "DestructableZ" in call.name
    _set_place(script, call, 1, old, new, row)
    height = f"{now['position'][2]:.1f}"
    if has_height:
        script.set(call, 3, height)
    elif new.flagged(FIXED_HEIGHT)[row]:
        script.set(call, 2, f"{now['position'][1]:.1f}, {height}")
        script.rename(call, call.name.replace("Destructable", "DestructableZ"))
    texts = {
        "angle": f"{math.degrees(now['angle']):.3f}",
        "scale": f"{now['scale'][0]:.3f}",
        "variation": str(now["variation"]),
    }
    for argument, (name, text) in enumerate(texts.items(), 3 + has_height):
        if np.any(now[name] != was[name]):
            script.set(call, argument, text)


def move_start(
    script: Script | None, info: Info | None, old: Records, new: Records, row: int
) -> None:
    (x, y, _), (new_x, new_y, _) = old.positions[row], new.positions[row]
    player = int(old.details["owner"][row])
    stated = info.move_start(player, (x, y), (new_x, new_y), START_SLACK) if info else None
    owners = old.details["owner"][old.heads["type"] == old.heads["type"][row]]
    # Protectors leave spare records, which must not move the player's real start.
    if stated is None or ((owners == player).sum() > 1 and math.dist(stated, (x, y)) > START_SLACK):
        raise WartableError(
            f"the start location of player {player + 1} was not found in war3map.w3i, so it cannot "
            "be moved here. Move it back, and use the World Editor."
        )
    if script is None:
        warn(_NO_SCRIPT)
        return
    calls = script.calls(START_CALL)
    own = [call for call in calls if _is_at(call, 1, *stated, _ROUNDING)]
    own = own or [call for call in calls if _is_at(call, 1, x, y, START_SLACK)]
    if len(own) > 1:  # several players start on one spot; the script counts them in order
        own = [call for call in own if call.number(0) == (owners < player).sum()]
    if len(own) != 1:
        raise _not_found(script, old, row)
    script.set(own[0], 1, f"{new_x:.1f}")
    script.set(own[0], 2, f"{new_y:.1f}")


def _own_call(
    script: Script, calls: list[tuple[Call, int]], old: Records, row: int
) -> tuple[Call, int]:
    """The one call that stands where a record does. Its type, name and facing settle ties."""
    x, y, _ = old.heads["position"][row].tolist()
    kind, degrees = type_id(old.heads["type"][row]), math.degrees(old.heads["angle"][row])
    name = re.compile(rf"gg_\w+_{re.escape(kind)}_0*{old.details['id'][row]}")
    own = [(call, at) for call, at in calls if _is_at(call, at, x, y, _ROUNDING)]
    tests: tuple[Callable[[Call, int], object], ...] = (
        lambda call, at: kind in call.arguments[at - 1],
        lambda call, _: name.fullmatch(call.assigned_to),
        lambda call, at: abs((call.number(at + 2) - degrees + 180) % 360 - 180) < 0.01,
    )
    for fits in tests:
        own = [(call, at) for call, at in own if fits(call, at)] or own
    if len(own) != 1:
        raise _not_found(script, old, row)
    return own[0]


def _is_at(call: Call, at: int, x: float, y: float, slack: float) -> bool:
    return abs(call.number(at) - x) <= slack and abs(call.number(at + 1) - y) <= slack


def _set_place(script: Script, call: Call, at: int, old: Records, new: Records, row: int) -> None:
    for axis in range(2):
        if (value := new.heads["position"][row, axis]) != old.heads["position"][row, axis]:
            script.set(call, at + axis, f"{value:.1f}")


def _not_found(script: Script, old: Records, row: int) -> WartableError:
    return WartableError(
        f"{script.name} has no single line that creates {describe(old.heads[row:][:1], 'object')}, "
        "so the game would not see it move. Move it back, and use the World Editor."
    )

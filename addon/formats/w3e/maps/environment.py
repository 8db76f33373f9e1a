"""What a map's script says of its size and its tileset: camera bounds, weather, light, sounds."""

import re

from ...reporting import warn
from ..frames import Area
from .info import camera_corners, corners
from .script import Call, Script, number

_LIGHTS = {
    "A": "Ashenvale",
    "C": "Felwood",
    "D": "Dungeon",
    "G": "Underground",
    "J": "Dalaran",
    "X": "Dalaran",
}
_SOUNDS = {
    "A": "Ashenvale",
    "B": "Barrens",
    "C": "Felwood",
    "D": "Dungeon",
    "F": "LordaeronFall",
    "G": "Dungeon",
    "I": "IceCrown",
    "J": "DalaranRuins",
    "K": "BlackCitadel",
    "L": "LordaeronSummer",
    "N": "Northrend",
    "O": "BlackCitadel",
    "Q": "VillageFall",
    "V": "Village",
    "W": "LordaeronWinter",
    "X": "Dalaran",
    "Y": "CityScape",
    "Z": "SunkenRuins",
}
_MARGIN = re.compile(r"\s*[-+]\s*GetCameraMargin\s*\([^()]*\)\Z")


def set_camera_bounds(script: Script, old: Area, new: Area) -> None:
    """From one playable area to another. Each bound has the camera's margin, or includes it."""

    def bounds(area: Area, call: Call) -> list[float]:
        margins = map(_MARGIN.search, call.arguments)
        choices = zip(margins, corners(area), camera_corners(area), strict=False)
        return [plain if margin else drawn_in for margin, plain, drawn_in in choices]

    calls = [
        call
        for call in script.calls("SetCameraBounds")
        if len(call.arguments) == 8
        and [number(_MARGIN.sub("", text)) for text in call.arguments] == bounds(old, call)
    ]
    if call := _only(script, calls):
        for index, (was, value) in enumerate(
            zip(bounds(old, call), bounds(new, call), strict=True)
        ):
            margin = _MARGIN.search(call.arguments[index])
            if value != was:
                script.set(call, index, f"{value:.1f}{margin[0] if margin else ''}")
    else:
        numbers = ", ".join(f"{value:.1f}" for value in corners(new))
        _ask(script, f"give SetCameraBounds the numbers {numbers}, each with its camera margin")


def set_weather_area(script: Script, old: Area, new: Area) -> None:
    """The map's own weather covers the whole terrain."""
    weather = [call.spans[0][0] for call in script.calls("AddWeatherEffect")]
    for call in script.calls("Rect"):
        if call.start in weather and [*map(number, call.arguments)] == [*old]:
            for index, (was, value) in enumerate(zip(old, new, strict=True)):
                if value != was:
                    script.set(call, index, f"{value:.1f}")


def set_tileset(script: Script, old: str, new: str, *, has_own_light: bool) -> None:
    before, after = _tileset_calls(old), _tileset_calls(new)
    for name, wanted in after.items():
        if wanted == before[name] or (has_own_light and name == "SetDayNightModels"):
            continue
        usual = [text.lower() for text in before[name]]
        calls = [call for call in script.calls(name) if [*map(str.lower, call.arguments)] == usual]
        if call := _only(script, calls):
            for index, text in enumerate(wanted):
                script.set(call, index, text)
        else:
            _ask(script, f"make it call {name}({', '.join(wanted)})")


def _tileset_calls(letter: str) -> dict[str, list[str]]:
    light, sound = f"DNC{_LIGHTS.get(letter, 'Lordaeron')}", _SOUNDS.get(letter, _SOUNDS["L"])
    models = [
        rf'"Environment\\DNC\\{light}\\{light}{part}\\{light}{part}.mdl"'
        for part in ("Terrain", "Unit")
    ]
    return {
        "SetDayNightModels": models,
        "SetAmbientDaySound": [f'"{sound}Day"'],
        "SetAmbientNightSound": [f'"{sound}Night"'],
    }


def _only(script: Script, calls: list[Call]) -> Call | None:
    """Triggers may make the same call; the map's own is in `main`."""
    own = calls if len(calls) < 2 else script.in_main(calls)
    return own[0] if len(own) == 1 else None


def _ask(script: Script, deed: str) -> None:
    warn(
        f"A line of {script.name} could not be found with certainty, and is left as it is. "
        f"Save the map in the World Editor, or {deed}."
    )

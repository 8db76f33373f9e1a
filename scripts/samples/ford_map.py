"""The river valley as a map, with woods, rocks, mines and a start. It cannot be played."""

import struct

import numpy as np

from wartable.formats import w3e
from wartable.formats.w3e import frames, geometry
from wartable.formats.w3e.maps import blp_writer, minimap, pathing
from wartable.formats.w3e.maps.objects.records import HEAD

from . import map_files
from .noise import rolling
from .terrain import DARK_GRASS, GRASS, ROCK, ford

_START = (1792, 1920)
_UNITS = [  # type, X, Y and owner
    (b"sloc", *_START, 0),
    (b"ngol", 2560, 2560, 27),
    (b"ngol", -2560, -2560, 27),
    (b"ntav", -1792, -1920, 27),
    (b"nogr", -640, -768, 24),
    (b"nogr", -768, -576, 24),
]


def ford_map() -> bytes:
    terrain = ford()
    margins, cells = frames.margins_of(terrain), pathing.classes(terrain)
    playable = frames.area_of(terrain).inside(margins)
    picture = minimap.render(terrain, playable, np.zeros(0, HEAD), None)
    units = [
        map_files.unit(kind, x, y, _ground(terrain, x, y), number=number, owner=owner)
        for number, (kind, x, y, owner) in enumerate(_UNITS)
    ]
    files = {
        "war3map.w3e": w3e.write(terrain),
        "war3map.w3i": map_files.info(margins=margins, size=(60, 60), start=_START),
        "war3map.wpm": b"MP3W" + struct.pack("<3i", 0, *cells.shape[::-1]) + cells.tobytes(),
        "war3map.doo": map_files.listing(_doodads(terrain), tail=bytes(8)),
        "war3mapUnits.doo": map_files.listing(units),
        "war3mapMap.blp": blp_writer.write(picture.astype(np.uint8)),
        "war3map.mmp": bytes(8),
        "war3map.j": _script(playable).encode(),
    }
    return map_files.archive(files | {"(listfile)": "\r\n".join(files).encode()})


def _ground(terrain: w3e.Terrain, x: float, y: float) -> float:
    return float(geometry.ground_at(terrain, np.array([x]), np.array([y]))[0])


def _doodads(terrain: w3e.Terrain) -> list[bytes]:
    size, random = len(terrain.height), np.random.default_rng(3)
    y, x = np.mgrid[:size, :size] * 128.0 - 4096
    is_open = ~(
        geometry.points_of(geometry.layer_steps(terrain) > 0) | terrain.ramp | terrain.blight
    )
    is_open &= ~terrain.water & (np.maximum(abs(x), abs(y)) < 3800)
    for _, east, north, _ in _UNITS:
        is_open &= np.hypot(x - east, y - north) > 520
    is_green = is_open & np.isin(terrain.texture, (GRASS, DARK_GRASS))
    woods = is_green & (rolling(size, 21, 7, octaves=2) + np.maximum(abs(x), abs(y)) / 4096 > 1.0)
    chance = random.random((size, size))
    kinds = {
        b"LTlt": woods,
        b"LRrk": is_open & ~woods & (chance < np.where(terrain.texture == ROCK, 0.12, 0.006)),
        b"ZPsh": is_green & ~woods & (chance > 0.975),
    }
    z = geometry.surface(terrain)
    spots = [(kind, at) for kind, where in kinds.items() for at in map(tuple, np.argwhere(where))]
    return [
        map_files.doodad(
            kind,
            x[at],
            y[at],
            z[at],
            number=number,
            life=100 if kind == b"LTlt" else 255,
            angle=map_files.SOUTH if kind == b"LTlt" else random.uniform(0, 6.28),
            size=round(random.uniform(0.8, 1.2), 2),
        )
        for number, (kind, at) in enumerate(spots)
    ]


def _script(playable: frames.Area) -> str:
    creations = "".join(
        f"    call CreateUnit(Player({owner}), '{kind.decode()}', {x:.1f}, {y:.1f}, 270.000)\n"
        for kind, x, y, owner in _UNITS[1:]
    )
    return (
        "function main takes nothing returns nothing\n"
        f"    call SetCameraBounds({map_files.camera_bounds(*playable)})\n"
        f"    call SetDayNightModels({map_files.lights('Lordaeron')})\n"
        '    call SetAmbientDaySound("LordaeronSummerDay")\n'
        '    call SetAmbientNightSound("LordaeronSummerNight")\n'
        f"{creations}endfunction\n"
        "function config takes nothing returns nothing\n"
        f"    call DefineStartLocation(0, {_START[0]:.1f}, {_START[1]:.1f})\nendfunction\n"
    )

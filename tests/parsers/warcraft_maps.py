import mapmaker
from support import archive, map_files, small_terrain

from wartable.formats import w3e
from wartable.formats.w3e.frames import Area
from wartable.formats.w3e.maps import (
    doodads,
    environment,
    icons,
    info,
    mpq,
    pathing,
    pkware,
    repack,
    script,
    stranding,
)
from wartable.formats.w3e.maps.objects import records


def _terrain(data):
    terrain = w3e.read(data)
    w3e.check(terrain)
    assert w3e.write(terrain) == data


def _map(data):
    opened = mpq.read(data)
    for name in ("war3map.w3e", "war3map.doo"):
        opened.read(name)
    assert (
        mpq.read(repack.replace_files(opened, {"war3map.w3e": b"new"})).read("war3map.w3e")
        == b"new"
    )


def _units(data):
    assert records.write(records.read_units(data)) == data


def _info(data):
    found = info.Info(data)
    found.move_start(0, (0, 0), (1, 1), 64)
    return found.fits(_FLAT), found.has_own_light


def _script(data):
    for name in ("war3map.j", "war3map.lua"):
        found = script.Script(name, data)
        environment.set_camera_bounds(found, _PLAYABLE, _WIDER)
        environment.set_weather_area(found, _PLAYABLE, _WIDER)
        environment.set_tileset(found, "L", "A", has_own_light=False)
        found.to_bytes()


def _icons(data):
    units = records.read_units(_FILES["war3mapUnits.doo"]).heads
    icons.refresh(data, units, units, _PLAYABLE, _WIDER)


_FILES = mapmaker.files()
_PLAYABLE, _WIDER = Area(-3328, -3584, 3328, 3072), Area(-4096, -3584, 3328, 3072)
_FLAT = w3e.blank("L", 1, 1)
PARSERS = {
    "w3e": (_terrain, w3e.write(w3e.blank("L", 3, 2))),
    "map": (_map, archive(map_files(), prefix=b"")),
    "pkware": (lambda data: pkware.explode(data, 4096), bytes.fromhex("0004 8224 258f 807f")),
    "doodads": (
        lambda data: doodads.follow_ground(data, _FLAT, small_terrain()),
        map_files()["war3map.doo"],
    ),
    "doodads 13": (
        records.read_doodads,
        mapmaker.listing([mapmaker.doodad(b"LTlt", 0, 0, number=0, version=13)], 13),
    ),
    "units": (_units, _FILES["war3mapUnits.doo"]),
    "map info": (_info, _FILES["war3map.w3i"]),
    "map script": (_script, _FILES["war3map.j"]),
    "minimap icons": (_icons, _FILES["war3map.mmp"]),
    "regions": (stranding.read_regions, _FILES["war3map.w3r"]),
    "cameras": (stranding.read_cameras, _FILES["war3map.w3c"]),
    "pathing": (
        lambda data: pathing.refresh(data, _FLAT, _FLAT),
        b"MP3W\0\0\0\0\4\0\0\0\4\0\0\0" + bytes(16),
    ),
}

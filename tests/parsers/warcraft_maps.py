from support import archive, map_files, small_terrain

from wartable.formats import w3e
from wartable.formats.w3e.maps import doodads, mpq, pathing, pkware, repack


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


_FLAT = w3e.blank("L", 1, 1)
PARSERS = {
    "w3e": (_terrain, w3e.write(w3e.blank("L", 3, 2))),
    "map": (_map, archive(map_files(), prefix=b"")),
    "pkware": (lambda data: pkware.explode(data, 4096), bytes.fromhex("0004 8224 258f 807f")),
    "doodads": (
        lambda data: doodads.follow_ground(data, _FLAT, small_terrain()),
        map_files()["war3map.doo"],
    ),
    "pathing": (
        lambda data: pathing.refresh(data, _FLAT, _FLAT),
        b"MP3W\0\0\0\0\4\0\0\0\4\0\0\0" + bytes(16),
    ),
}

"""Every parser with a valid file for it: for the mutation tests, and for fuzzing."""

import io
import json
import tempfile
import zipfile
from pathlib import Path

from samples.island import skerry
from support import EVERYTHING, archive, heard, jpeg_blp, map_files, small_terrain

from wartable.formats import pew, pie, w3e
from wartable.formats.pew import terrain_builder, wrp
from wartable.formats.pie import game
from wartable.formats.pie.stats import Stats
from wartable.formats.w3e.maps import doodads, mpq, pathing, pkware, repack
from wartable.formats.w3e.textures import blp

_STATS = {
    "t": {
        "body": "t",
        "propulsion": "t",
        "weapons": ["t"],
        "model": "a.pie",
        "structureModel": ["a.pie"],
    }
}


def _model(data):
    pie.check(data)
    model = pie.read(data)
    pie.read(pie.write(pie.convert(model, pie.oldest_version(model))))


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


def _project(data):
    island = pew.read(data)
    assert len(pew.write(island)) == len(data)
    wrp.write(island)
    terrain_builder.files(island, Path("a"))


def _wrp(data):
    island = wrp.read(data)
    wrp.write(island)
    pew.write(island)


def _wz(data):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mod.wz")
        path.write_bytes(data)
        files = game.GameFiles([game.Archive(path)])
        files.model_paths()
        files.model("a.pie")


class _SameTable:
    def __init__(self, data):
        self.read = lambda _folder, _name: data


def _stats(data):
    stats = Stats(_SameTable(data))
    stats.titles("body")
    stats.template("t")
    stats.structure("t")


def _zipped():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as wz:
        wz.writestr(zipfile.ZipInfo("structs/a.pie"), EVERYTHING, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


_FLAT = w3e.blank("L", 1, 1)
PARSERS = {
    "pie": (_model, EVERYTHING.encode()),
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
    "blp": (blp.read, jpeg_blp()),
    "pew": (_project, pew.write(skerry(8, 8))),
    "wrp": (_wrp, heard(wrp.write, skerry(8, 8))[0]),
    "wz": (_wz, _zipped()),
    "stats": (_stats, json.dumps(_STATS).encode()),
}

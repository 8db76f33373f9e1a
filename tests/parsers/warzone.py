import io
import json
import tempfile
import zipfile
from pathlib import Path

from support import EVERYTHING

from wartable.formats import pie
from wartable.formats.pie import game, mods
from wartable.formats.pie.stats import Stats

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


def _wz(data):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mod.wz")
        path.write_bytes(data)
        files = game.GameFiles([game.Archive(path)])
        files.model_paths()
        files.model("a.pie")
    mods.packed({"structs/b.pie": b""}, data)


class _SameTable:
    def __init__(self, data):
        self.read = lambda _folder, _name: data


def _stats(data):
    stats = Stats(_SameTable(data))
    stats.titles("body")
    stats.template(stats.find("templates", "T"))
    stats.structure("t")


def _zipped():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as wz:
        wz.writestr(zipfile.ZipInfo("structs/a.pie"), EVERYTHING, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


PARSERS = {
    "pie": (_model, EVERYTHING.encode()),
    "wz": (_wz, _zipped()),
    "stats": (_stats, json.dumps(_STATS).encode()),
}

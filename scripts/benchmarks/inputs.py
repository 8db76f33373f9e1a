"""The files to measure on: real ones where the corpus has them, else our own."""

import os
import random
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
from environment import ROOT
from samples import island, model, terrain

from wartable.formats import pew, pie, w3e

CORPUS = Path(os.environ.get("WARTABLE_CORPUS", ROOT.parent / "shared" / "corpus"))
MCFC = CORPUS / "warcraft/MCFC/MCFC.w3x"
ECHO_ISLES = CORPUS / "warcraft/w3champions/EchoIsles_v2_ATR.w3x"
TILES = CORPUS / "warcraft/tiles"


def _written(path: Path, data: bytes) -> Path:
    path.write_bytes(data)
    return path


def stock_models(folder: Path, *, with_pages: bool) -> list[Path]:
    """200 models. Without pages, they name ones that do not exist."""
    page = rb"\g<0>" if with_pages else rb"absent-\g<0>"
    real = sorted((CORPUS / "pie/stock").rglob("*.pie"))
    texts = [path.read_bytes() for path in random.Random(0).sample(real, 200)] if real else []
    return [
        _written(folder / f"model{number}.pie", re.sub(rb"\S+\.png", page, text))
        for number, text in enumerate(texts or [pie.write(model.scout())] * 200)
    ]


def dense_model(folder: Path, levels: int) -> Path:
    """Levels of 8,192 triangles."""
    point = np.arange(65 * 65).reshape(65, 65)
    quads = np.stack([point[:-1, :-1], point[1:, :-1], point[1:, 1:], point[:-1, 1:]], axis=-1)
    triangles = quads.reshape(-1, 4)[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    numbers = np.random.default_rng(0)
    points, uvs = numbers.uniform(-99, 99, (point.size, 3)), numbers.random((point.size, 2))
    level = pie.Level(
        points.round(4),
        triangles,
        np.full(8192, 0x200),
        uvs.round(6)[triangles],
        np.zeros((8192, 4)),
    )
    dense = pie.Model(
        3, pie.Settings(0x200, None, [pie.Texture("TEXTURE", 0, "absent.png")]), [level] * levels
    )
    return _written(folder / f"dense{levels}.pie", pie.write(dense))


def warcraft_terrain(folder: Path, tiles: int, *, real: bool = False) -> Path:
    source = MCFC / "war3map.w3e"
    data = source.read_bytes() if real and source.exists() else w3e.write(terrain.ford(tiles))
    return _written(folder / f"terrain{tiles}.w3e", data)


def utes(folder: Path) -> Path:
    """A copy, so that no libraries lie beside it."""
    source = CORPUS / "arma/depew/utes-convertwrp.pew"
    if not source.exists():
        return arma_island(folder, 512, 14_891)
    return _written(folder / "utes.pew", source.read_bytes())


def arma_island(folder: Path, size: int, count: int) -> Path:
    path = folder / f"island{size}-{count}.pew"
    return path if path.exists() else _written(path, pew.write(island.skerry(size, count)))


def many_templates(folder: Path) -> Path:
    """15,000 objects of 3,000 templates, no two of the same size."""
    crowded = island.skerry(512, 15_000)
    kinds = crowded.templates
    crowded.templates = []
    for number in range(1, 3001):
        kind = kinds[number % len(kinds)]
        name = b"%s_%d" % (kind.name, number)
        bounds = tuple(side + number / 1000 for side in kind.bounds)
        path = b"skerry\\models\\%s.p3d" % name
        crowded.templates.append(replace(kind, id=number, name=name, path=path, bounds=bounds))
    crowded.objects.table["template"] = np.arange(15_000) % 3000 + 1
    return _written(folder / "templates.pew", pew.write(crowded))

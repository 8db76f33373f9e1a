import struct
from pathlib import Path

import arma_project as made
import numpy as np
from samples import arma_files

from wartable.formats import pew, png
from wartable.formats.pew.models import mlod, odol
from wartable.formats.pew.pictures import legend, paa, tiles
from wartable.formats.pew.pictures.decoding import decode
from wartable.formats.pew.project import libraries
from wartable.formats.pew.project.search import Project
from wartable.formats.pew.project.survey import Survey
from wartable.formats.pew.terrain_builder import (
    files,
    heightmap,
    heights,
    object_lists,
    place_names,
)
from wartable.formats.pew.terrain_builder.placing import Placer

_LZO = b"\x15abcd" + b"\x20\x17\x0c\0" + b"\x41\x00z" + b"\x11\0\0"
_LZSS = b"\x03\x0f\xf0" + b"\x02\x03" + struct.pack("<i", -4)
_GREY = np.arange(12, dtype=np.uint16).reshape(3, 4, 1) * 5000
_LIST = b'"Oak";200010.5;5.0;90;0;0;1.5;0.25;\r\n"elm";200001;2;0;10;20;1;0;\r\n'


def _objects(data):
    island = pew.blank(4, 10)
    placer = Placer(island, libraries.read(made.library(made.OAK)), Survey(Project(None)), "utf-8")
    island.objects.table = placer.objects(object_lists.read(data))
    files(island, Path("a"))


PARSERS = {
    "mlod": (mlod.read, made.hut("a.paa")),
    "odol": (odol.read, made.odol()),
    "paa-lzo": (
        lambda data: paa.read(data, decode),
        arma_files.paa_of(0xFF05, [(0x8000 | 16, 4, _LZO)]),
    ),
    "paa-lzss": (paa.as_picture, arma_files.paa_of(0x4444, [(2, 2, _LZSS)])),
    "rvmat": (tiles.read_material, arma_files.tile_material("a", (1, 2), 80, 120, 160)),
    "layers.cfg": (legend.read, made.LAYERS),
    "hpp": (lambda data: place_names.write(place_names.read(data), "utf-8"), made.PLACES),
    "tml": (libraries.read, made.library(made.OAK)),
    "asc": (heights.read, made.HEIGHTS),
    "object-list": (_objects, _LIST),
    "heightmap": (lambda data: heightmap.read(data, heightmap.Scale()), png.write_strips([_GREY])),
    "pbl": (heightmap.read_scale, heightmap.write(pew.blank(4, 10), "a.png")[1]),
}

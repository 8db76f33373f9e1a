from pathlib import Path

from samples.island import skerry
from support import heard

from wartable.formats import pew
from wartable.formats.pew import terrain_builder, wrp


def _project(data):
    island = pew.read(data)
    assert len(pew.write(island)) == len(data)
    wrp.write(island)
    terrain_builder.files(island, Path("a"))


def _wrp(data):
    island = wrp.read(data)
    wrp.write(island)
    pew.write(island)


PARSERS = {
    "pew": (_project, pew.write(skerry(8, 8))),
    "wrp": (_wrp, heard(wrp.write, skerry(8, 8))[0]),
}

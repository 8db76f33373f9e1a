from pathlib import Path

from pew_files import laid_out
from samples.island import skerry
from support import heard

from wartable.formats import pew
from wartable.formats.pew import terrain_builder, wrp


def _project(data):
    island = pew.read(data)
    assert len(pew.write(island)) == len(data)
    pew.check(island)
    if island.is_complete:
        pew.write(pew.mend(island))
    wrp.write(island)
    terrain_builder.files(island, Path("a"))


def _wrp(data):
    island = wrp.read(data)
    wrp.write(island)
    pew.write(island)


PARSERS = {
    "pew": (_project, pew.write(skerry(8, 8))),
    "pew with every section": (_project, laid_out()),
    "wrp": (_wrp, heard(wrp.write, skerry(8, 8))[0]),
}

"""The true layout, those of the community's description, and mending the one into the other."""

import struct
from dataclasses import replace

import numpy as np
import pytest
from pew_files import DESCRIBED, laid_out, string
from samples.island import skerry
from support import EXAMPLES, heard

from wartable.formats import pew
from wartable.formats.errors import WartableError
from wartable.formats.pew import wrp
from wartable.formats.pew.data import Readings, new_objects

OLD_READINGS = Readings(
    4, layer_order="B", selections_shortfall=0, special_part_size=6, second_zone_list=False
)
# What the description leaves open: the choice, its reading, and what mending says of it
OPEN_POINTS = [
    ({}, {}, "second list of zones"),
    ({"enum": "H"}, {"crossroad_type_size": 2}, "special road part's flag takes 2"),
    (
        {"place_text": lambda value: struct.pack("<H", len(value)) + value},
        {"place_text": "u16 count"},
        "ordinary strings",
    ),
    (
        {"place_text": lambda value: bytes([len(value)]) + value},
        {"place_text": "u8 count"},
        "ordinary strings",
    ),
    ({"flag": "I"}, {"background_flag_size": 4}, "background's flag takes 2"),
    ({"zone_end": b"\1\0\0\0"}, {"zone_ending": "visible flag"}, "ends in its name"),
    ({"zone_end": string(b"")}, {}, "ends in its name"),
    ({"key_part": "H"}, {"key_part_type_size": 2}, "key part type takes 4"),
    ({"part_flag": b"\xc9\xd0"}, {}, "road's flag is at most 1"),
    ({"length": 0}, {"length_shortfall": 11}, "header's length"),
]


@pytest.mark.parametrize("version", [58, 59, 60])
def test_the_true_layout_is_read_whole_and_needs_no_mending(version):
    data = laid_out(version)
    island = pew.read(data)
    assert (island.readings, island.tail, pew.check(island)) == (Readings(), b"", [])
    assert pew.write(island) == pew.write(pew.mend(island)) == data


def test_version_57_is_refused():
    with pytest.raises(WartableError, match="version 57"):
        pew.read(laid_out(57))


@pytest.mark.parametrize(("choice", "reading", "change"), OPEN_POINTS)
def test_a_described_layout_comes_back_is_warned_of_and_is_mended(choice, reading, change):
    data = laid_out(**DESCRIBED | choice)
    island = pew.read(data)
    assert island.readings == replace(OLD_READINGS, **reading)
    (finding,) = pew.check(island)
    assert "other programs reject" in finding.message
    assert "--mend" in finding.message

    mended, said = heard(pew.mend, island)
    assert pew.write(mended) == laid_out(second_list="empty")
    assert change in said
    assert pew.write(island) == data


def test_what_cannot_be_read_to_its_end_is_not_mended():
    island, _ = heard(pew.read, laid_out(**DESCRIBED)[:-25] + b"\xee" * 25)
    with pytest.raises(WartableError, match="cannot be mended, since the selections"):
        pew.mend(island)


def test_a_new_island_has_the_true_layout():
    island = pew.blank(8, 10)
    island.templates = [pew.Template(1, b"a.p3d", b"a")]
    island.surface.cells[0, 1] = 7  # in the south-east
    data = pew.write(island)
    # zones, roads, second zones, places, backgrounds, the selections' size and their number
    assert struct.unpack("<11I", data[-44:]) == (0, 0, 7, 0, 0, 0, 0, 0, 0, 4, 0)
    assert struct.unpack_from("<I", data, 7) == (len(data),)
    assert struct.pack("<H2dH2dH2d", 0, 50, 50, 0, 20, 20, 0, 180, 180) in data
    assert new_objects(1)["size"] == 1


@pytest.mark.parametrize("second_list", [True, False])
@pytest.mark.parametrize("order", "AB")
def test_the_layer_order_follows_the_material_names(order, second_list):
    island = skerry(32, 50)
    island.readings = Readings(layer_order=order, second_zone_list=second_list)
    again = pew.read(pew.write(island))
    assert again.readings == island.readings
    assert np.array_equal(again.surface.cells, island.surface.cells)


def odd_wrp():
    island = skerry(16, 4)
    island.objects.table["id"] = (7, 2, 7, 4_000_000_000)
    island.surface.cells[0, 0] = 6
    return island, wrp.read(heard(wrp.write, island)[0])


def test_a_wrps_objects_keep_their_ids_where_a_pew_can_hold_them():
    source, island = odd_wrp()
    data, warnings = heard(pew.write, island)
    project = pew.read(data)
    table = project.objects.table
    assert table["id"].tolist() == table["slot"].tolist() == [2, 7, 8, 9]
    assert np.array_equal(table["matrix"], source.objects.table["matrix"][[1, 0, 2, 3]])
    assert "2 objects whose ID is taken or too high" in warnings
    assert (len(project.surface.materials), project.readings) == (7, Readings())


def test_depew_accepts_what_we_write_and_not_the_described_layout(depew):
    assert depew.accepts(laid_out())
    assert not depew.accepts(laid_out(**DESCRIBED))
    assert depew.accepts(pew.write(pew.blank(16, 10)))
    assert depew.accepts((EXAMPLES / "skerry.pew").read_bytes())
    assert depew.accepts(heard(pew.write, odd_wrp()[1])[0])


@pytest.mark.parametrize("name", ["utes-v60", "utes-v59-other-readings", "rotations-v60"])
def test_depew_accepts_real_islands_once_mended(corpus, depew, name):
    data = (corpus / f"arma/{name}.pew").read_bytes()
    assert not depew.accepts(data)
    assert depew.accepts(pew.write(heard(pew.mend, pew.read(data))[0]))


def test_depew_gives_back_the_wrps_that_we_converted(corpus, depew):
    paths = [*(corpus / "arma").glob("*.wrp"), *(corpus / "arma/avebury").rglob("*.wrp")]
    assert len(paths) == 3
    for path in paths:
        island = wrp.read(path.read_bytes())
        again = wrp.read(depew.as_wrp(heard(pew.write, island)[0]))
        assert np.array_equal(again.heights, island.heights)
        assert np.array_equal(again.surface.cells, island.surface.cells)
        assert np.array_equal(again.objects.table["matrix"], island.objects.table["matrix"])

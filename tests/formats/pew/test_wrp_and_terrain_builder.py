import struct
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from samples.island import skerry
from support import heard

from wartable.formats import pew
from wartable.formats.errors import WartableError
from wartable.formats.pew import ground, terrain_builder, wrp


def small_wrp(ids=(0, 3)):
    start = b"8WVR" + struct.pack("<4if16f4H", 2, 2, 4, 4, 20, *[5] * 16, 1, 1, 2, 9)
    materials = struct.pack("<2i", 3, 0) + b"\1\0\0\0a\0\0\0\0" + b"\1\0\0\0b\1\0\0\0c\0\0\0\0"
    facing_east = (0, 0, -1, 0, 1, 0, 1, 0, 0, 29, 12, 1)
    objects = [struct.pack("<12f2i", *facing_east, number, 10) + b"ca\\oak.p3d" for number in ids]
    return start + materials + b"".join(objects) + b"\x88\x7f\xc8\x7f" * 13 + bytes(4)


def builder_files(island):
    files, _ = heard(terrain_builder.files, island, Path("isle.asc"))
    return [data.decode() for data in files.values()]


def test_a_wrp_is_read_to_known_values():
    island = wrp.read(small_wrp())
    assert island.header.cell_size == 10
    assert island.surface.cells.tolist() == [[1, 1], [2, 9]]
    assert island.objects.table["slot"].tolist() == [0, 3]
    assert island.objects.table["matrix"][0].ravel().tolist() == [
        0,
        0,
        1,
        29,
        0,
        1,
        0,
        12,
        -1,
        0,
        0,
        1,
    ]
    assert (island.templates[0].name, island.templates[0].centre) == (b"oak", (0, 7, 0))


@pytest.mark.parametrize("ids", [(0, 3), (7, 7, 2), ()])
def test_a_wrp_comes_back_byte_for_byte(ids):
    assert wrp.write(wrp.read(small_wrp(ids))) == small_wrp(ids)


def test_a_project_becomes_a_wrp_and_a_project_again():
    island = skerry(32, 300)
    data, warnings = heard(wrp.write, island)
    assert "places" in warnings
    assert b"skerry\\data\\Layers\\P_000-001_L00.rvmat" in data
    project, warnings = heard(pew.write, wrp.read(data))
    assert "estimated" in warnings
    again = pew.read(project)
    for field in ("slot", "id", "matrix"):
        assert np.array_equal(again.objects.table[field], island.objects.table[field])
    assert np.array_equal(again.surface.cells, island.surface.cells)


def test_a_binarised_terrain_is_named_as_such():
    with pytest.raises(WartableError, match=r"binarised Arma terrain .OPRW"):
        wrp.read(b"OPRW\x18\0\0\0")


def test_terrain_builder_gets_feet_on_the_ground_and_north_first():
    island = wrp.read(small_wrp([0]))
    island.heights[3, 0] = 7.25
    heights, objects, library = builder_files(island)
    assert heights.splitlines()[6] == "7.25 5 5 5"
    assert (
        objects == '"oak";200029.000000;1.000000;90.000000;0.000000;0.000000;1.000000;0.000000;\n'
    )
    template = ElementTree.fromstring(library.encode()).find("Template")
    assert (template.findtext("File"), template.find("BoundingCenter").get("Y")) == (
        "ca\\oak.p3d",
        "7.000000",
    )
    assert terrain_builder.name_hash("ab") == 97 * 65599 + 98


def test_names_stay_text_or_are_refused():
    island = skerry(16, 20)
    island.templates[0].name = island.templates[1].name = b"<a&b>"
    library = ElementTree.fromstring(builder_files(island)[2].encode())
    assert [name.text for name in library.iter("Name")][:2] == ["<a&b>", "<a&b>_2"]
    for name in (b'a";1', b"a\nb"):
        island.templates[0].name = name
        with pytest.raises(WartableError, match=r"template name"):
            builder_files(island)


def rows_by_position(text):
    rows = np.array([line.split(";")[1:8] for line in text.splitlines()], float)
    return rows[np.lexsort(rows[:, :2].round(2).T)]


@pytest.mark.usefixtures("blender")
def test_real_rotations_match_terrain_builders_own_list(corpus):
    from mathutils import Euler

    def matrix(row):
        return np.array(Euler(np.radians([row[3], row[4], -row[2]]), "ZXY").to_matrix())

    ours = rows_by_position(builder_files(pew.read_path(corpus / "arma/rotations-v60.pew"))[1])
    theirs = rows_by_position((corpus / "arma/rotations.txt").read_text())
    assert ours[:, [0, 1, 5]] == pytest.approx(theirs[:, [0, 1, 5]], abs=1e-3)
    assert ours[:, 6] == pytest.approx(theirs[:, 6], abs=0.1)
    assert np.abs(np.subtract([*map(matrix, ours)], [*map(matrix, theirs)])).max() < 1e-5


def test_utes_gives_its_own_heightmap_and_stands_on_it(corpus):
    island = pew.read_path(corpus / "arma/utes.wrp")
    ours, theirs = (
        builder_files(island)[0].splitlines(),
        (corpus / "arma/utes.asc").read_text().splitlines(),
    )
    assert ours[:6] == theirs[:6]
    assert np.array_equal(np.loadtxt(ours[6:]), np.loadtxt(theirs[6:]))
    assert np.median(np.abs(ground.clearance(island, island.objects.table))) < 0.05

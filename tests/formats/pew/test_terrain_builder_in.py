from xml.etree import ElementTree

import arma_project as made
import numpy as np
import pytest
from samples.island import skerry
from support import heard

from wartable.formats import pew, png
from wartable.formats.errors import WartableError
from wartable.formats.files import write_files
from wartable.formats.pew import terrain_builder
from wartable.formats.pew.project import libraries
from wartable.formats.pew.terrain_builder import heightmap, heights, object_lists, place_names

LIST = '"Oak";200010.5;5.25;90;0;0;2;0.25;\n"Přístav";200001.0;2;0;0;0;1;0;\n'


def read(tmp_path, files, **options):
    made.write_tree(tmp_path, {"isle.asc": made.HEIGHTS, **files})
    return heard(terrain_builder.read_path, tmp_path / "isle.asc", **options)


def there_and_back(island, path):
    write_files(heard(terrain_builder.files, island, path)[0])
    return heard(terrain_builder.read_path, path)[0]


def models(island):
    paths = np.array([template.path for template in island.templates])
    return paths[island.template_rows(island.objects.table["template"])].tolist()


def test_a_grid_alone_gives_an_island_with_its_gaps_filled(tmp_path):
    island, warnings = read(tmp_path, {"isle.asc": made.HEIGHTS.replace(b"40.5", b"-9999", 1)})
    assert island.heights.tolist() == [[20.5, 30.5, 40.5], [20.5, 30.5, 20.5]]
    assert "no height for 1 point" in warnings
    assert pew.read(pew.write(island)).header.cell_size == 10


def test_an_objects_foot_stands_at_its_height_and_an_unknown_template_is_named(tmp_path):
    island, warnings = read(
        tmp_path, {"ISLE.TXT": LIST.encode(), "isle.tml": made.library(made.OAK)}
    )
    # Facing east, the oak's centre is 2 m south of its foot and 10 m above it.
    expected = np.array([[0, 0, 2, 10.5], [0, 2, 0, 31 + 0.25 + 10], [-2, 0, 0, 5.25]])
    assert island.objects.table["matrix"][0] == pytest.approx(expected, abs=1e-6)
    assert models(island) == [b"ca\\plants\\oak.p3d", "Přístav.p3d".encode()]
    assert 'ISLE.TXT: no library has "Přístav"' in warnings


@pytest.mark.parametrize(
    ("given", "elevation", "foot"),
    [(31, "AUTO", 31), (1, "AUTO", 31.5), (31, "RELATIVE", 61.5), (1, "ABSOLUTE", 1)],
)
def test_heights_are_relative_or_absolute(tmp_path, given, elevation, foot):
    files = {"isle.txt": b'"a";200010;0;0;0;0;1;%d;' % given}
    island, _ = read(tmp_path, files, elevation=elevation)
    assert island.objects.table["matrix"][0, 1, 3] == foot


@pytest.mark.parametrize(
    "data",
    [
        LIST.encode("utf-16"),
        LIST.encode("utf-8-sig"),
        LIST.encode("cp1250"),
        LIST.replace("\n", "\r").encode(),
        LIST.replace(".", ",").encode(),
        LIST.replace(";", "\t").replace('"', "").encode(),
        LIST.replace(";\n", "\n").replace(";", ", ").encode(),
        LIST.replace("2000", "200,0").encode(),
        f"My trees\n\nname;x;y;yaw;pitch;roll;scale;z\n{LIST};;;;;;;;\n// end".encode(),
    ],
)
def test_lists_are_read_as_people_save_them(data):
    objects, _ = heard(object_lists.read, data)
    assert objects.names == ["Oak", "Přístav"]
    assert objects.numbers.tolist() == [
        [200010.5, 5.25, 90, 0, 0, 2, 0.25],
        [200001, 2, 0, 0, 0, 1, 0],
    ]


@pytest.mark.parametrize(
    ("data", "name", "message"),
    [
        (LIST.encode("cp1250"), "Přístav", 'line 2: the text is taken as cp1250, .* "Přístav"'),
        (LIST.encode().replace(b"av", b"av\xa0"), "Přístav\ufffd", "line 2: some letters cannot"),
    ],
)
def test_a_guessed_code_page_and_a_stray_byte_are_warned_of(data, name, message):
    with pytest.warns(UserWarning, match=message):
        assert object_lists.read(data).names == ["Oak", name]


def test_a_library_is_read_in_the_code_page_that_it_declares():
    text = made.library(("Ёж", *made.OAK[1:])).decode().replace("?>", 'encoding="windows-1251"?>')
    assert libraries.read(text.encode("cp1251"))[0].name == "Ёж"


@pytest.mark.parametrize(
    ("parse", "data", "message"),
    [
        (object_lists.read, LIST.replace("1;0;", "1;"), "line 2: .* has 7 fields"),
        (object_lists.read, LIST.replace("90", "9O"), 'line 1: the yaw is "9O", not a number'),
        (object_lists.read, LIST.replace(";2;0.25", ";0;0.25"), "line 1: the scale is 0"),
        (object_lists.read, "a;200,001;5;0;0;0;1;0", "decimal marks or thousands"),
        (
            object_lists.read,
            "n;x;y;pitch;yaw;roll;scale;z\n" + LIST,
            "columns must be in the order",
        ),
        (object_lists.read, "Dear reader", "line 1: .* has 1 field"),
        (heights.read, made.HEIGHTS.decode()[:-5], "3x2 heights, 6 in all, but there are 5"),
        (heights.read, made.HEIGHTS.decode()[:-5] + "x", 'line 8: a height is "x"'),
        (heights.read, "ncols 99999\nnrows 2\ncellsize 1", "ncols is 99999"),
        (heights.read, "8WVR", "but this is an unbinarised Arma terrain"),
    ],
)
def test_bad_text_is_explained(parse, data, message):
    with pytest.raises(WartableError, match=message):
        heard(parse, data.encode())


def test_a_heightmap_goes_out_and_in_with_its_scale(tmp_path):
    island = skerry(16, 20)
    again = there_and_back(island, tmp_path / "isle.png")
    grey = png.read((tmp_path / "isle.png").read_bytes(), 16)[::-1, :, 0]
    assert (grey.min(), grey.max(), grey.argmax()) == (0, 65535, island.heights.argmax())
    assert again.heights == pytest.approx(island.heights, abs=0.002)
    assert len(again.objects) == 20


def test_a_heightmap_without_a_scale_takes_the_given_one():
    data = png.write_strips([np.array([[0, 65535], [13107, 0]], np.uint16)[..., None]])
    assert heightmap.read(data, heightmap.Scale(2, -10, 40)).heights.tolist() == [
        [0, -10],
        [-10, 40],
    ]


def test_places_are_written_as_classes_and_read_again():
    (town,) = place_names.read(made.PLACES)
    assert (town.name, town.position, town.size) == (b'Old "Town" ', (12.5, 7), (30, 20))
    twin = pew.Place(b"town", "Ř".encode("cp1250"), b"Hill", (1, 2), id=4, config=b"angle=9")
    text, warnings = heard(place_names.write, [town, None, twin], "cp1250")
    assert text.decode().replace("\t", "").split("\n")[:10] == [
        "class Town", "{", 'name="Old ""Town"" ";', "position[]={12.50,7.00};", 'type="NameCity";',
        "radiusA=30.00;", "radiusB=20.00;", "angle=0.000;", "speech[]={Town};", "};",
    ]  # fmt: skip
    again = place_names.read(text)[1]
    assert (again.class_name, again.name, again.config) == (b"town_4", "Ř".encode(), b"angle=9;")
    assert "becomes town_4" in warnings


def test_real_place_names_are_read(corpus):
    places = place_names.read((corpus / "arma/neighbours/names/Chernarus.hpp").read_bytes())
    assert (len(places), places[0].position) == (650, pytest.approx((6731.21, 2554.13)))
    assert place_names.read(place_names.write(places, "utf-8")) == places


def test_our_library_asks_for_its_centres_to_be_used(tmp_path):
    again = there_and_back(skerry(16, 40), tmp_path / "isle.asc")
    library = ElementTree.parse(tmp_path / "isle.tml")
    assert [flag.text for flag in library.iter("AutoCenter")] == ["1", "1", "1", "1", "0"]
    assert [place.name.decode() for place in again.places] == ["Přístav", "Gull Hill"]


def test_objects_keep_their_heights_though_their_project_has_no_centres(tmp_path):
    island = skerry(16, 60)
    for template in island.templates:
        template.centre = (0, 0, 0)
    island.objects.table["matrix"][-1, 1, 3] += 3
    again = there_and_back(island, tmp_path / "isle.asc")
    assert again.objects.table["matrix"] == pytest.approx(island.objects.table["matrix"], abs=1e-3)
    assert again.objects.table["elevation"] == pytest.approx([0] * 59 + [3], abs=1e-3)


@pytest.mark.parametrize("name", ["utes.wrp", "utes-v60.pew", "depew/utes-convertwrp.pew"])
def test_utes_comes_back_from_terrain_builders_files(corpus, tmp_path, name):
    island, _ = heard(pew.read_path, corpus / "arma" / name)
    again = there_and_back(island, tmp_path / "utes.asc")
    assert models(again) == models(island)
    assert np.abs(again.heights - island.heights).max() < 0.01
    assert np.abs(again.objects.table["matrix"] - island.objects.table["matrix"]).max() < 0.02

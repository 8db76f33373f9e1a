import numpy as np
import pytest
from support import EVERYTHING, TRIANGLE, heard

from wartable.formats import pie
from wartable.formats.errors import WartableError, WartableWarning


def read(text):
    return heard(pie.read, text.encode())[0]


def rewritten(data):
    return pie.write(heard(pie.read, data)[0]).decode()


def test_values_are_read_in_the_files_own_axes():
    model = read(EVERYTHING)
    hull, flash, empty = model.levels
    assert (model.version, model.settings.flags, model.settings.interpolate) == (4, 0x11231, False)
    assert model.events == [(1, "run.pie"), (3, "Fall.pie")]
    assert hull.points[2].tolist() == [0, 10.25, 0]
    assert hull.flags.tolist() == [0x200] * 4 + [0x4200, 0, 0xA00]
    assert hull.texture_animation[4].tolist() == [4, 200, 0.25, 0.125]
    assert hull.animation.rotations[1].tolist() == [170000, -45000, 1]
    assert hull.animation.hidden.tolist() == [False, False, True]
    assert hull.shadow.triangles.tolist() == [[0, 1, 2], [0, 2, 1]]
    assert (model.flags_of(flash), model.interpolates(flash)) == (2, True)
    assert empty.connectors.tolist() == [[7, 8, 9]]


def test_a_tileset_outranks_a_levels_own_default_page():
    model = read(EVERYTHING)
    pages = [model.page_of(model.levels[1], tileset=tileset) for tileset in range(3)]
    assert pages == ["page-903-fx.png", "page-902-urban.png", "page-903-fx.png"]


@pytest.mark.parametrize("text", [TRIANGLE, EVERYTHING])
def test_a_clean_file_comes_back_to_the_letter(text):
    assert pie.write(pie.read(text.encode())).decode() == text
    assert pie.check(text.encode()) == []


SAVED_FORMS = {
    "CRLF": (lambda text: text.replace("\n", "\r\n").encode(), None),
    "spaces": (lambda text: text.replace("\t", "    ").encode(), None),
    "empty lines": (lambda text: text.replace("\n", "\n\n").encode(), None),
    "no last newline": (lambda text: text.rstrip().encode(), None),
    "DOS end": (lambda text: text.encode() + b"\x1a", None),
    "legacy comment": (lambda text: text.replace("\n", " # věž\n").encode("cp1250"), None),
    "BOM": (lambda text: text.encode("utf-8-sig"), "byte-order mark"),
    "UTF-16": (lambda text: text.encode("utf-16"), "UTF-16"),
    "UTF-16 unmarked": (lambda text: text.encode("utf-16-be"), "UTF-16"),
    "CR": (lambda text: text.replace("\n", "\r").encode(), "carriage return"),
    "blank lines": (lambda text: text.replace("\n", "\n \t\n").encode(), "only spaces"),
    "empty first line": (lambda text: b"\n" + text.encode(), "first line"),
    "comment lines": (lambda text: ("# a, b\n" + text).encode(), "hangs"),
    "lower case": (lambda text: text.lower().encode(), "upper case"),
    "upper-case ending": (lambda text: text.replace(".png", ".PNG").encode(), "texture name"),
    "decimal commas": (
        lambda text: text.replace(".", ",").replace(",png", ".png").encode(),
        "commas",
    ),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_files_as_people_save_them_give_the_clean_model(form):
    save, objection = SAVED_FORMS[form]
    assert rewritten(save(TRIANGLE)) == TRIANGLE
    refusals = [finding.message for finding in pie.check(save(TRIANGLE)) if finding.fatal]
    assert len(refusals) == bool(objection)
    assert all(objection in refusal for refusal in refusals)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 0 1 2", "3 0 1 30", "line 11: polygon 0 uses point 30, but level 1 has 3 points."),
        ("\t0 0 0", "\t0 nan 0", 'line 8: point 1 has "nan", which is not a usable number.'),
        ("\t0 0 0", "\t0,0,0", "line 8: .*Separate numbers with spaces"),
        ("\t0 0 0", "\t0 1,234 0", "line 8: .*thousands separator"),
        ("POINTS 3", "POINTS 2000000000", "line 10: POLYGONS follows after only 3 of"),
        ("POINTS 3", "POINTS 2", "line 9: expected POLYGONS"),
        ("POINTS 3", "POINTS -1", "line 6: the number of POINTS"),
        ("LEVELS 1", "LEVELS 2", "ends where LEVEL should follow"),
        ("CONNECTORS 2", "CONNECTORS 1", "line 14: .*left over"),
        ("PIE 3", "PIE 5", "line 1: this is PIE 5"),
        ("PIE 3", "W3E!", "this is a Warcraft III terrain"),
        (" 0.5 0 1 1", "", "line 11: polygon 0 has 7 numbers, but its flags call for 11."),
    ],
)
def test_faults_are_named_with_their_line(old, new, message):
    with pytest.raises(WartableError, match=message):
        read(TRIANGLE.replace(old, new))


def test_a_two_sided_quad_on_a_shared_line_becomes_four_triangles():
    old = (
        "PIE 2\nTYPE 200\nTEXTURE 0 page-7-old name.pcx 256 256\nLEVELS 1\nLEVEL 1\nPOINTS 4\n"
        "0 0 0\n1 0 0\n1 1 0\n0 1 0\nPOLYGONS 2\n"
        "2a00 4 0 1 2 3 0 0 8 0 8 8 0 8\t4200 3 0 1 2 8 1 0 0 1 1 2 2 3 3\n"
        "BSP 1\n-1 0 -1 -1\nCONNECTORS 1\n1.9 -2.9 3.5\n"
    )
    model, warnings = heard(pie.read, old.encode())
    assert pie.write(model).decode().splitlines()[10:] == [
        "POLYGONS 5",
        "\t200 3 0 1 2 0 0 8 0 8 8",
        "\t200 3 0 2 3 0 0 8 8 0 8",
        "\t200 3 0 1 2 1 1 2 2 3 3",
        "\t200 3 0 2 1 0 0 8 8 8 0",
        "\t200 3 0 3 2 0 0 0 8 8 8",
        "CONNECTORS 1",
        "\t1 -2 3",
    ]
    assert model.settings.textures[0].name == "page-7-old-name.png"
    for topic in (
        "two-sided",
        "3 corners",
        "share a line",
        "BSP",
        "whole numbers",
        "flags",
        "no size",
    ):
        assert topic in warnings


def test_a_library_user_gets_python_warnings():
    with pytest.warns(WartableWarning, match=r"byte-order mark"):
        pie.read(TRIANGLE.encode("utf-8-sig"))


def test_version_2_counts_uvs_and_frame_sizes_in_256ths():
    model, warnings = heard(pie.convert, read(EVERYTHING), 2)
    text = pie.write(model).decode()
    assert "\t4200 3 0 1 3 4 200 64 32 0 0 25.6 0 0 25.6\n" in text
    assert "TEXTURE 0 page-901-test.png 256 256\nNORMALMAP 0 bumps.png\nEVENT" in text
    for lost in ("mask.png", "page-902-urban.png", "shine.png", "page-903-fx.png", "flags"):
        assert lost in warnings
    assert "4 200 0.25 0.125 0 0 0.1 0 0 0.1" in pie.write(pie.convert(read(text), 3)).decode()


def test_a_mask_with_the_derived_name_becomes_a_flag():
    text = TRIANGLE.replace("PIE 3", "PIE 4").replace(
        " 0 0\nLEVELS", "\nTCMASK 0 page-901_tcmask.png\nLEVELS"
    )
    assert pie.write(pie.convert(read(text), 3)).decode() == TRIANGLE.replace(
        "TYPE 200", "TYPE 10200"
    )


@pytest.mark.parametrize(
    "name", ["a b.png", "a.png\nEVENT 1 x.pie", "../a.png", "a.jpg", "é.png", ""]
)
def test_a_texture_name_cannot_break_its_line(name):
    model = read(TRIANGLE)
    model.settings.textures[0].name = name
    with pytest.raises(WartableError, match=r"Rename it"):
        pie.write(model)


def test_the_writer_refuses_what_the_game_would():
    model = read(EVERYTHING)
    level = model.levels[0]
    level.flags[0] |= 0x4000
    level.texture_animation[0] = (8, 200, 0.1, 0.1)
    with pytest.raises(WartableError, match=r"Level 1 has texture animations that differ"):
        pie.write(model)
    level.triangles = np.zeros((9004, 3), int)
    with pytest.raises(WartableError, match=r"9,004 triangles; the game allows 8,192"):
        pie.write(model)

import pytest
from support import EVERYTHING, TRIANGLE, heard

from wartable.formats import pie

FLAGGED = TRIANGLE.replace("TYPE 200", "TYPE 10200").replace("page-901-test", "wood")
FRAMES = "ANIMOBJECT 9 0 1025\n" + "".join(f"{n} 0 0 0 0 0 0 1 1 1\n" for n in range(1025))


def with_event(file):
    return TRIANGLE.replace("LEVELS", f"EVENT 1 {file}\nLEVELS")


@pytest.mark.parametrize(
    ("name", "text", "words", "fatal"),
    [
        ("a.pie", with_event("A.pie"), "its own file", True),
        ("a.pie", with_event("back.pie"), "leads back", True),
        ("a.pie", FLAGGED, "finds no mask", True),
        ("A.pie", TRIANGLE, "lower case", False),
        ("a.pie", EVERYTHING, "Level 3 has 1 connector", False),
        ("a.pie", EVERYTHING.replace("\t0 1 0\n", "\t0 999 0\n"), "bounds", False),
        ("a.pie", EVERYTHING, "shadow mesh", False),
        ("a.pie", TRIANGLE + FRAMES, "1,025 frames", False),
        (
            "a.pie",
            TRIANGLE.replace("POINTS 3\n", "POINTS 24577\n" + "0 0 0\n" * 24574),
            "24,577",
            False,
        ),
    ],
    ids=range(9),
)
def test_what_breaks_in_the_game_is_found(tmp_path, name, text, words, fatal):
    (tmp_path / "back.pie").write_text(with_event("a.pie"))
    (tmp_path / name).write_text(text)
    found = pie.check_path(tmp_path / name)
    assert [finding.fatal for finding in found if words in finding.message] == [fatal]


def test_a_named_mask_and_an_event_that_leads_elsewhere_are_fine(tmp_path):
    text = FLAGGED.replace("PIE 3", "PIE 4").replace(
        "LEVELS", "TCMASK 0 m.png\nEVENT 1 b.pie\nLEVELS"
    )
    (tmp_path / "a.pie").write_text(text)
    (tmp_path / "b.pie").write_text(TRIANGLE)
    assert pie.check_path(tmp_path / "a.pie") == []


def test_an_old_files_one_page_may_have_any_number():
    text = TRIANGLE.replace("TEXTURE 0", "TEXTURE 1")
    model = pie.read(text.encode())
    assert (pie.check(text.encode()), pie.oldest_version(model)) == ([], 3)
    assert (model.page_of(model.levels[0]), pie.write(model).decode()) == (
        "page-901-test.png",
        text,
    )
    for version, line in ((2, b"TEXTURE 1 page-901"), (4, b"TEXTURE 0 page-901")):
        converted, warnings = heard(pie.convert, model, version)
        assert (pie.write(converted).count(b"TEXTURE"), warnings) == (1, "")
        assert line in pie.write(converted)

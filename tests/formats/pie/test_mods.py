import zipfile

import pytest

from wartable.formats.errors import WartableError
from wartable.formats.pie import mods, names


@pytest.mark.parametrize(
    ("name", "fit"),
    [
        ("Věž (old).JPG", "vez_old.png"),
        ("page-7-a.png", "page-7-a.png"),
        ("Cube.001", "cube.001.png"),
        ("../up", "up.png"),
    ],
)
def test_names_are_made_fit(name, fit):
    assert names.fit_name(name, ".png") == fit


def test_names_with_nothing_usable_stay_apart():
    fit = {names.fit_name(name, ".pie") for name in ("танк", "башня", "CON", "")}
    assert len(fit) == 4
    assert not fit & {"con.pie", ".pie"}


def test_a_new_page_avoids_the_numbers_in_use():
    first = names.new_page_name("page-14-My Tank", b"pixels", [])
    assert first.endswith("-my_tank.png")
    assert names.page_number(first) >= 1000
    second = names.new_page_name("page-14-My Tank", b"pixels", [first])
    assert names.page_key(second) != names.page_key(first)


@pytest.mark.parametrize("folder", ["../structs", "C:/structs", "a/../b", " "])
def test_a_folder_cannot_lead_out_of_the_mod(folder):
    with pytest.raises(WartableError, match="not a folder inside a mod"):
        names.fit_folder(folder)


def test_an_archive_keeps_its_other_files_and_loses_a_namesake_in_capitals(tmp_path):
    path = tmp_path / "mod.wz"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("stats/body.json", "{}")
        archive.writestr("structs/A.PIE", "old")
        archive.comment = b"mine"
    mods.write_mod(path, {"structs/a.pie": b"new"})
    with zipfile.ZipFile(path) as archive:
        held = {name: archive.read(name) for name in archive.namelist()}
        assert (held, archive.comment) == (
            {"stats/body.json": b"{}", "structs/a.pie": b"new"},
            b"mine",
        )


def test_a_damaged_archive_is_left_as_it_was(tmp_path):
    path = tmp_path / "mod.wz"
    path.write_bytes(damaged := mods.packed({"a.png": b"picture"}).replace(b"picture", b"pictuXe"))
    with pytest.raises(WartableError, match=r"mod.wz: its other files cannot be kept"):
        mods.write_mod(path, {"structs/a.pie": b"new"})
    assert path.read_bytes() == damaged


def test_a_failed_folder_leaves_nothing_behind(tmp_path):
    (tmp_path / "texpages").write_text("a file")
    with pytest.raises(WartableError, match="texpages"):
        mods.write_mod(tmp_path, {"components/prop/a.pie": b"", "texpages/a.png": b""})
    assert [path.name for path in tmp_path.iterdir()] == ["texpages"]

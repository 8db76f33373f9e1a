from pathlib import Path

import bpy
import pytest
from hillside import exported, parts
from pew_files import DESCRIBED, laid_out
from stagehand import duplicate, export, load, reopen, start_afresh
from support import ROOT

from wartable.cli import main
from wartable.formats import pew
from wartable.formats.pew.data import Readings

LAYOUT_1 = ROOT / "tests/data/layout-1"


@pytest.mark.parametrize("version", [58, 59, 60])
def test_the_true_layout_comes_back_with_both_lists_of_zones_shown(version, said):
    load(laid_out(version), "a.pew")
    reopen()
    assert [obj.name for obj in parts("DRAWING")] == ["Road a", "Zone a", "Zone second"]
    assert export("pew") == export("pew", mend=True) == laid_out(version)
    assert "Warning" not in said()


def test_a_described_layout_is_warned_of_until_it_is_mended(said):
    load(laid_out(**DESCRIBED), "a.pew")
    assert "other programs reject" in said()
    reopen()
    assert export("pew") == laid_out(**DESCRIBED)
    assert "mend=True" in said()
    assert export("pew", mend=True) == laid_out(second_list="empty")
    assert "mended to the true layout, in which a second list of zones" in said()


def test_the_command_warns_and_mends(capfd):
    Path("old.pew").write_bytes(laid_out(**DESCRIBED))
    for command in ("check old.pew", "convert old.pew same.pew"):
        assert main(command.split()) == 0
        assert "--mend" in "".join(capfd.readouterr())
    assert main(["convert", "old.pew", "new.pew", "--mend"]) == 0
    assert Path("same.pew").read_bytes() == laid_out(**DESCRIBED)
    assert Path("new.pew").read_bytes() == laid_out(second_list="empty")


def test_layout_1_gives_the_true_layout_for_a_wrp_and_a_warning_for_a_pew(said):
    bpy.ops.wm.open_mainfile(filepath=str(LAYOUT_1 / "points.wrp.blend"))
    island = exported()
    assert island.readings == Readings()
    assert 0.5 < island.objects.table["size"].min() <= island.objects.table["size"].max() < 1.5
    assert "reject" not in said()
    bpy.ops.wm.open_mainfile(filepath=str(LAYOUT_1 / "empties.pew.blend"))
    assert not exported().readings.second_zone_list
    assert "other programs reject" in said()
    assert pew.read(export("pew", mend=True)).readings == Readings()


def test_depew_accepts_a_new_island(depew):
    bpy.ops.mesh.pew_add(size=16)
    bpy.ops.object.pew_add_template(path="town/hut.p3d")
    bpy.ops.object.pew_place()
    bpy.ops.object.pew_add_place()
    assert exported().objects.table["size"].tolist() == [1]
    assert depew.accepts(export("pew"))


def accepted_files(corpus):
    paths = sorted((corpus / "arma/depew").glob("*.pew"))
    assert len(paths) == 5
    return paths


def test_real_files_that_depew_accepts_come_back_through_a_saved_blend(corpus):
    for path in accepted_files(corpus):
        island = pew.read(path.read_bytes())
        assert (island.readings, island.tail) == (Readings(), b"")
        start_afresh()
        load(path.read_bytes(), path.name, objects="POINTS")
        reopen()
        assert export("pew") == path.read_bytes(), path


def test_depew_accepts_those_real_files_after_edits(corpus, depew):
    for path in accepted_files(corpus):
        start_afresh()
        load(path.read_bytes(), path.name)
        original = parts("OBJECT")[0]
        duplicate(original).location.x += 5
        bpy.data.objects.remove(original)
        bpy.ops.object.pew_add_place()
        assert depew.accepts(export("pew")), path


def test_a_selection_goes_with_its_last_object(said):
    load(laid_out(), "a.pew")
    bpy.data.objects.remove(parts("OBJECT")[0])
    assert exported().selections == []
    assert "1 selection whose objects are all deleted" in said()

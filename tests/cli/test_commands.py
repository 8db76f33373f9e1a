import json
import shutil
import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest
from support import EXAMPLES, TRIANGLE, archive, map_files

from wartable.cli import main
from wartable.formats import pew, pie, w3e
from wartable.formats.w3e.maps import open_map
from wartable.scene.blender.images import pixels_of


@pytest.fixture(autouse=True)
def _among_the_examples(blender, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)


@pytest.fixture
def run(capfd):
    def command(line):
        capfd.readouterr()
        return (main(line.split()), *capfd.readouterr())

    return command


def test_info_on_each_format(run):
    status, output, _ = run("info . --json")
    terrain, whole_map, model, island = json.loads(output)
    assert (status, terrain["tiles"], model["levels"][1]["frames"]) == (0, [64, 64], 16)
    assert whole_map["tiles"] == [64, 64]
    assert (island["objects"], island["places"][0]) == (1500, "Přístav")
    assert "  2. points: 16; triangles: 24" in run("info scout.pie")[1]


def test_info_says_how_far_a_pew_parsed_and_which_readings_fitted(run):
    Path("odd.pew").write_bytes(Path("skerry.pew").read_bytes()[:-60] + b"\xee" * 60)
    facts = json.loads(run("info odd.pew --json")[1])
    assert facts["parsed"] == {
        "last_section": "places",
        "to_the_end": False,
        "unreadable_tail_bytes": 63,
    }
    assert (facts["readings"]["place_text"], facts["readings"]["zone_ending"]) == (
        "string",
        "not seen",
    )


@pytest.mark.parametrize("jobs", [1, 2])
def test_check_lists_faults_by_line_and_goes_on(run, jobs):
    assert run("check .")[:2] == (0, "")
    Path("a.pie").write_text(TRIANGLE.replace("3 0 1 2", "3 0 1 9"))
    Path("b.pie").write_text(TRIANGLE.replace("LEVELS", "# note\nLEVELS"))
    Path("c.w3e").write_bytes(Path("ford.w3e").read_bytes()[:99])
    status, output, errors = run(f"check . --jobs {jobs}")
    assert status == 1
    assert [line[:18] for line in output.splitlines()] == [
        "a.pie:11: polygon ",
        "b.pie:4: a comment",
        "b.pie:4: warning: ",
        "c.w3e: byte 69: th",
    ]
    assert "4 of 7 files passed" in errors


def test_conversions_without_blender(run):
    Path("map.w3x").write_bytes(archive(map_files()))
    for arguments in (
        "scout.pie old.pie --version 2",
        "map.w3x bare.w3e --version 12",
        "bare.w3e map.w3x",
        "skerry.pew isle.wrp",
        "isle.wrp again.pew",
        "skerry.pew isle.asc",
    ):
        assert run(f"convert {arguments}")[0] == 0
    assert pie.read_path(Path("old.pie")).version == 2
    assert open_map(Path("map.w3x")).terrain().version == 12
    assert (
        len(pew.read_path(Path("again.pew")).objects)
        == len(Path("isle.txt").read_text().splitlines())
        == 1500
    )
    status, _, errors = run("convert ford.w3e ford.pie")
    assert (status, "can become .w3e" in errors) == (1, True)


def test_a_folder_converts_past_a_bad_file(run):
    Path("in/deep").mkdir(parents=True)
    Path("in/bad.pie").write_text("PIE 3\n")
    Path("in/deep/good.pie").write_text(TRIANGLE)
    status, _, errors = run("convert in out --version 4 --jobs 2")
    assert (status, str(Path("in/bad.pie")) + ", line 1" in errors) == (1, True)
    assert Path("out/deep/good.pie").read_text().startswith("PIE 4")


@pytest.mark.parametrize("name", ["scout.pie", "ford.w3e", "skerry.pew"])
def test_to_a_blend_and_back(run, name):
    assert run(f"convert {name} work.blend")[0] == run(f"convert work.blend back{name}")[0] == 0
    assert Path(f"back{name}").read_bytes() == Path(name).read_bytes()


@pytest.mark.parametrize("ending", ["glb", "obj"])
def test_a_model_through_other_programs_formats(run, ending):
    Path("out").mkdir()
    assert (
        run(f"convert scout.pie out/scout.{ending}")[0]
        == run(f"convert out/scout.{ending} back.pie")[0]
        == 0
    )
    model, original = pie.read_path(Path("back.pie")), pie.read_path(Path("scout.pie"))
    hull = max(model.levels, key=lambda level: len(level.triangles))
    assert hull.points.max(axis=0) == pytest.approx(original.levels[0].points.max(axis=0), abs=0.01)
    assert (len(hull.triangles), model.page_of(hull)) == (120, "page-900-scout.png")


@pytest.mark.parametrize("name", ["ford.w3e", "skerry.pew"])
def test_a_terrain_becomes_an_obj(run, name):
    assert run(f"convert {name} land.obj")[0] == 0
    points = w3e.read(Path(name).read_bytes()).height.size if "w3e" in name else 128 * 128
    assert Path("land.obj").read_text().count("\nv ") > points


def test_render_frames_a_file_and_makes_a_sheet_of_a_folder(run):
    assert run("render scout.pie one.png --size 64x48 --team red")[0] == 0
    picture = pixels_of(bpy.data.images.load(str(Path("one.png").absolute())))[..., :3].astype(int)
    subject = np.abs(picture - picture[0, 0]).max(axis=2) > 20
    assert subject.mean() > 0.15
    assert not (
        subject[0].any() or subject[-1].any() or subject[:, 0].any() or subject[:, -1].any()
    )
    assert (picture[..., 0] > 2 * picture[..., 1]).sum() > 100

    Path("bad.pie").write_text("PIE")
    assert run("render . sheet.png --size 32")[0] == 1
    assert bpy.data.images.load(str(Path("sheet.png").absolute())).size[:] == (68, 68)


def test_without_blender_the_library_works_and_the_rest_says_how_to_get_it():
    script = (
        "import sys; sys.modules['bpy'] = None; from wartable.cli import main; sys.exit(main())"
    )

    def run(*arguments):
        return subprocess.run(
            [sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=False
        )

    assert run("check", ".").returncode == 0
    assert "pip install bpy" in run("render", "scout.pie", "a.png").stderr


def test_the_help_says_that_a_mod_needs_blender(run):
    without, _, through = run("convert --help")[1].partition("through Blender:")
    assert "  .pie to .pie\n" in without
    assert "  .pie to .wz\n" in through

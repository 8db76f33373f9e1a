"""What users saved with a release must export the same from every later one, on any Blender."""

import shutil
from pathlib import Path

import bpy
import pytest
from stagehand import export
from support import ROOT

from wartable.formats.w3e.maps import open_map

BLENDS = sorted((ROOT / "tests/data").glob("layout-*/*.blend"))
MAPS = [blend for blend in BLENDS if blend.stem.endswith(".w3x")]


def name_of(blend):
    return f"{blend.parent.name}/{blend.stem}"


@pytest.mark.parametrize("blend", [blend for blend in BLENDS if blend not in MAPS], ids=name_of)
def test_a_blend_saved_by_blender_4_2_exports_the_same_bytes(blend):
    expected = blend.with_suffix("")
    bpy.ops.wm.open_mainfile(filepath=str(blend))
    assert bpy.data.version[:2] == (4, 2)
    exported = export(expected.suffix[1:])
    assert exported == (
        expected.read_text() if expected.suffix == ".pie" else expected.read_bytes()
    )


@pytest.mark.parametrize("blend", MAPS, ids=name_of)
def test_a_stored_map_saves_the_same_edits_into_its_original(blend):
    target = Path(shutil.copy(blend.with_suffix(".bak"), "map.w3x")).absolute()
    bpy.ops.wm.open_mainfile(filepath=str(blend))
    bpy.ops.export_scene.w3e(filepath=str(target))
    saved, expected = open_map(target), open_map(blend.with_suffix(""))
    for name in ("war3map.w3e", "war3map.wpm", "war3map.doo", "war3mapUnits.doo", "war3map.j"):
        assert saved.read(name) == expected.read(name), name


def test_each_format_has_one():
    assert {blend.stem[-3:] for blend in BLENDS} == {"pie", "w3e", "w3x", "pew", "wrp"}

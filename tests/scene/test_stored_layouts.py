"""What users saved with a release must export the same from every later one, on any Blender."""

import bpy
import pytest
from stagehand import export
from support import ROOT

BLENDS = sorted((ROOT / "tests/data").glob("layout-*/*.blend"))


@pytest.mark.parametrize("blend", BLENDS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_blend_saved_by_blender_4_2_exports_the_same_bytes(blend):
    expected = blend.with_suffix("")
    bpy.ops.wm.open_mainfile(filepath=str(blend))
    assert bpy.data.version[:2] == (4, 2)
    exported = export(expected.suffix[1:])
    assert exported == (
        expected.read_text() if expected.suffix == ".pie" else expected.read_bytes()
    )


def test_each_format_has_one():
    assert {blend.stem[-3:] for blend in BLENDS} == {"pie", "w3e", "pew", "wrp"}

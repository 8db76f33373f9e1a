"""Which file the Save button writes, and which one an export offers."""

from pathlib import Path

import bpy
import mapmaker
import pytest
from samples.island import skerry
from stagehand import load
from support import EXAMPLES

from wartable.formats import pew
from wartable.scene.roots import last_file_of, recent_files_of

CONTENTS = {
    "a.pew": pew.write(skerry(32, 20)),
    "a.w3x": mapmaker.archive(mapmaker.files()),
    "a.w3e": mapmaker.files()["war3map.w3e"],
    "a.pie": (EXAMPLES / "scout.pie").read_bytes(),
}


def save(operator, name, **options):
    getattr(bpy.ops.export_scene, operator)(filepath=str(Path(name).absolute()), **options)


@pytest.mark.parametrize(
    ("source", "operator", "target", "saved_to"),
    [
        ("a.pew", "pew", "b.pew", "b.pew"),
        ("a.pew", "wrp", "b.wrp", "a.pew"),
        ("a.pew", "terrain_builder", "b.asc", "a.pew"),
        ("a.w3x", "w3e", "b.w3x", "b.w3x"),
        ("a.w3x", "w3e", "b.w3e", "a.w3x"),
        ("a.w3e", "w3e", "b.w3e", "b.w3e"),
    ],
)
def test_save_follows_an_export_unless_that_holds_less(source, operator, target, saved_to):
    root = load(CONTENTS[source], source)
    save(operator, target)
    assert last_file_of(root).name == saved_to
    assert recent_files_of(root)[0].name == target


def test_the_latest_file_of_each_ending_is_remembered():
    root = load(CONTENTS["a.pew"], "a.pew")
    for name in ("b.wrp", "c.wrp", "d.pew"):
        save(name[-3:], name)
    assert [path.name for path in recent_files_of(root)] == ["d.pew", "c.wrp"]


@pytest.mark.parametrize("name", ["a.pie", "a.pew"])
def test_save_keeps_the_first_original_and_an_export_keeps_none(name):
    root = load(CONTENTS[name], name)
    save(name[-3:], name)
    assert not list(Path().glob("*.bak"))
    for _ in range(2):
        (root.data or root.children[0].data).vertices[0].co.z += 1
        save(name[-3:], name, backup=True)
        assert Path(f"{name}.bak").read_bytes() == CONTENTS[name] != Path(name).read_bytes()

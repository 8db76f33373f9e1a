import re
import shutil
import subprocess
import sys
from pathlib import Path

import bpy
import environment
import pytest
from support import EXAMPLES, ROOT

from wartable.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SCRIPTING = (ROOT / "docs/scripting.md").read_text(encoding="utf-8")


@pytest.fixture
def examples(blender, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    return set(tmp_path.iterdir())


@pytest.mark.parametrize("script", re.findall(r"(?s)```python\n(.*?)```", SCRIPTING), ids=range(2))
def test_the_scripts_run_and_write_their_files(examples, tmp_path, script):
    exec(script, {})
    assert set(tmp_path.iterdir()) > examples


@pytest.mark.parametrize("command", re.findall(r"(?m)^wartable (.*)", SCRIPTING))
@pytest.mark.usefixtures("examples")
def test_the_commands_succeed(command):
    assert main(command.split()) == 0


@pytest.mark.usefixtures("blender")
def test_the_table_of_operators_names_real_options():
    rows = re.findall(r"(?m)^\| (`\w+\.\w+`.*?) \| (.*) \|$", SCRIPTING)
    assert len(rows) > 20
    for operators, options in rows:
        for group, name in re.findall(r"(\w+)\.(\w+)", operators):
            known = getattr(getattr(bpy.ops, group), name).get_rna_type().properties
            assert set(re.findall(r"`([a-z]\w*)`", options)) <= set(known.keys())
            choices = {item.identifier for own in known for item in getattr(own, "enum_items", ())}
            assert set(re.findall(r"`([A-Z]+)`", options)) <= choices


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [title.lower().replace(" ", "-") for title in titles]


def test_the_demo(tmp_path, monkeypatch):
    monkeypatch.setenv(environment.INSIDE, sys.prefix)
    command = [
        sys.executable,
        ROOT / "scripts/demo.py",
        EXAMPLES / "scout.pie",
        "--output",
        tmp_path,
    ]
    assert "(identical)" in subprocess.check_output(command, text=True)
    assert {Path(name).suffix for name in tmp_path.iterdir()} == {".blend", ".png", ".pie"}

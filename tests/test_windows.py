"""What differs on Windows, as far as it can be imitated elsewhere."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import bpy
import environment
import pytest
from support import EXAMPLES, ROOT

from wartable.formats import files
from wartable.formats.errors import WartableError
from wartable.scene.roots import last_file_of

WESTERN_PIPE = {"PYTHONIOENCODING": "cp1252", "PYTHONUTF8": "0"}
# The real venv step, without the downloads. It stops itself if it is started over and over.
SCRIPT = """
import os, sys, venv, environment
depth = os.environ["DEPTH"] = os.environ.get("DEPTH", "") + "+"
assert len(depth) < 4, "started again and again"
environment._install = lambda _, python, __: venv.create(python.parents[1], symlinks=True)
environment._check_blender = lambda python: None
environment.enter()
print(depth, sys.prefix)
"""


def python(*arguments):
    return subprocess.run(
        [sys.executable, *arguments],
        env=os.environ | WESTERN_PIPE,
        capture_output=True,
        check=False,
    )


def test_a_script_enters_its_environment_once_under_a_name_that_the_pipe_cannot_show(
    tmp_path, monkeypatch
):
    monkeypatch.delenv(environment.INSIDE, raising=False)
    scripts = tmp_path / "Jiří" / "scripts"
    scripts.mkdir(parents=True)
    shutil.copy(ROOT / "scripts/environment.py", scripts)
    (scripts / "script.py").write_text(SCRIPT)
    result = python(scripts / "script.py")
    assert result.returncode == 0, result.stderr
    assert result.stdout.startswith(b"++ ")
    assert rb"Ji\u0159" in result.stdout


def test_an_environment_is_known_under_another_spelling(tmp_path, monkeypatch):
    (tmp_path / "alias").symlink_to(sys.prefix)
    monkeypatch.setenv(environment.INSIDE, str(tmp_path / "alias"))
    monkeypatch.setattr(environment, "_find_python", lambda _: pytest.fail("it starts again"))
    environment.enter()


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_the_command_prints_any_name_to_any_pipe(tmp_path, jobs):
    for name in ("Jiří.pew", "島.pew"):
        shutil.copy(EXAMPLES / "skerry.pew", tmp_path / name)
    result = python("-m", "wartable", "info", tmp_path, "--jobs", jobs)
    assert result.returncode == 0, result.stderr
    assert rb"\u5cf6.pew" in result.stdout


@pytest.mark.parametrize("name", ["con.pie", "NUL", "Com1.w3x", "aux .pew", "a:b.pie", "a?", "a."])
def test_names_that_windows_reserves_are_refused(tmp_path, monkeypatch, name):
    monkeypatch.setattr(files, "_IS_WINDOWS", True)
    with pytest.raises(WartableError, match="Windows cannot give a file this name"):
        files.write_files({tmp_path / "console.pie": b"", tmp_path / name: b""})
    assert not list(tmp_path.iterdir())


def hold_open(monkeypatch, attempts):
    replace, refusals = Path.replace, iter(range(attempts))

    def held(source, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)


def test_a_file_that_a_scanner_holds_for_a_moment_is_replaced(tmp_path, monkeypatch):
    hold_open(monkeypatch, 2)
    files.write_files({tmp_path / "map.w3x": b"new"})
    assert (tmp_path / "map.w3x").read_bytes() == b"new"


def test_a_file_that_the_game_holds_stays_and_the_error_says_what_to_do(tmp_path, monkeypatch):
    (tmp_path / "map.w3x").write_bytes(b"old")
    hold_open(monkeypatch, 99)
    with pytest.raises(WartableError, match=r"map\.w3x: .*Access is denied.*close it there"):
        files.write_files({tmp_path / "map.w3x": b"new"})
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.usefixtures("blender")
def test_a_file_remembered_on_another_system_is_not_offered():
    bpy.ops.import_scene.pie(filepath=str(EXAMPLES / "scout.pie"))
    root = bpy.context.object
    assert last_file_of(root) == EXAMPLES / "scout.pie"
    root.wartable_pie.last_file = "/mods/scout.pie" if os.name == "nt" else r"C:\mods\scout.pie"
    assert last_file_of(root) is None

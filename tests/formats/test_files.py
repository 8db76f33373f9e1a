import errno
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from wartable.formats import files
from wartable.formats.errors import WartableError
from wartable.formats.heightfield import rasterise


@pytest.fixture
def old(tmp_path):
    paths = [tmp_path / name for name in "ac"]
    for path in paths:
        path.write_bytes(b"old")
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def write_three(folder):
    files.write_files({folder / name: b"new" for name in "abc"})


def test_a_full_disk_leaves_every_old_file(old, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(WartableError, match=r"a: cannot be written: No space left"):
        write_three(old)
    assert contents(old) == {"a": b"old", "c": b"old"}


def test_a_locked_last_file_brings_the_first_ones_back(old, monkeypatch):
    replace = Path.replace

    def locked(source, target):
        if target.name == "c":
            raise PermissionError(errno.EACCES, "In use by another process")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(WartableError, match=r"In use"):
        write_three(old)
    assert contents(old) == {"a": b"old", "c": b"old"}


def test_a_read_only_file_is_not_replaced(old):
    (old / "c").chmod(0o444)
    with pytest.raises(WartableError, match=r"read-only"):
        write_three(old)
    assert contents(old) == {"a": b"old", "c": b"old"}


def test_a_kill_while_writing_leaves_the_old_file(old):
    script = (
        "import os, pathlib, sys; from wartable.formats import files;"
        "os.fsync = lambda _: os._exit(9); files.write_file(pathlib.Path(sys.argv[1]), b'new')"
    )
    assert subprocess.call([sys.executable, "-c", script, old / "a"]) == 9
    assert (old / "a").read_bytes() == b"old"


def test_a_file_over_the_limit_is_not_read(old):
    with pytest.raises(WartableError, match=r"a: the file holds 3 bytes"):
        files.read_file(old / "a", limit=2)


def test_the_highest_triangle_over_each_point_is_sampled():
    slope = [(0, 0, 0), (2, 0, 2), (0, 2, 4)]
    cap = [(0.5, -0.5, 9), (1.5, -0.5, 9), (1, 0.5, 9)]
    heights = rasterise(np.array([slope, cap], float), (3, 3))
    assert np.array_equal(heights, [[0, 9, 2], [2, 3, np.nan], [4, np.nan, np.nan]], equal_nan=True)

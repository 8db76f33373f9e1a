"""Whole processes that render, beside those of the first release."""

import io
import os
import subprocess
import sys
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

import environment

FIRST_RELEASE = "0211b9e"
_WORKS = {
    "`wartable render` of `ford.w3e`": "-m wartable render {tree}/examples/ford.w3e ford.png",
    "`scripts/demo.py`, after its install": "{tree}/scripts/demo.py --output .",
}


def _unpack(revision: str, tree: Path) -> bool:
    """With `addon` under the name that Python imports it by."""
    command = ["git", "-C", str(environment.ROOT), "archive", "--format=zip", revision]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return False
    zipfile.ZipFile(io.BytesIO(archive)).extractall(tree)
    (tree / "addon").rename(tree / "wartable")
    return True


def _seconds(work: str, tree: Path, output: Path) -> float:
    command = [sys.executable, *(part.format(tree=tree) for part in work.split())]
    inside = {**os.environ, environment.INSIDE: sys.prefix, "PYTHONPATH": str(tree)}
    start = time.perf_counter()
    subprocess.run(command, cwd=output, env=inside, capture_output=True, check=True)
    return time.perf_counter() - start


def rendering(folder: Path) -> Iterator[str]:
    first, latest = folder / "first", folder / "latest"
    if not (_unpack(FIRST_RELEASE, first) and _unpack("HEAD", latest)):
        yield "Rendering is not measured without the project's git history."
        return
    yield f"| Work | At `{FIRST_RELEASE}` | Now | Share (goal 25%) |\n|---|---|---|---|"
    for title, work in _WORKS.items():
        then, now = (_seconds(work, tree, folder) for tree in (first, latest))
        yield f"| {title} | {then:.1f} s | {now:.1f} s | {now / then:.0%} |"

"""Clocks and gauges."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy

from wartable.cli.blender import quietly
from wartable.scene.blender.transaction import data_blocks

# Runs in a process of its own, since a peak cannot be reset.
_PEAK_SCRIPT = """
import json, os, sys, bpy, wartable
def peak():
    if sys.platform == "linux":  # getrusage would count the parent's peak too
        return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
    import resource
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
wartable.register()
source, kind = sys.argv[1], sys.argv[1][-3:]
peaks = [peak()]
getattr(bpy.ops.import_scene, kind)(filepath=source)
bpy.context.view_layer.update()
peaks.append(peak())
if sys.argv[2:]:
    bpy.ops.wm.save_as_mainfile(filepath=source + ".blend")
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.open_mainfile(filepath=source + ".blend")
    os.remove(source + ".blend")
getattr(bpy.ops.export_scene, kind)(filepath=source + ".out")
same = open(source, "rb").read() == open(source + ".out", "rb").read()
os.remove(source + ".out")
print("\\n" + json.dumps([*peaks, peak(), same]), flush=True)
os._exit(0)
"""


def empty_the_scene() -> None:
    if len(bpy.data.objects) > 1000:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.data.batch_remove(data_blocks())
    bpy.context.view_layer.update()


def seconds(work: Callable[..., Any], *arguments: Any, **options: Any) -> float:
    """How long some work takes, with the depsgraph update that follows it."""
    start = time.perf_counter()
    work(*arguments, **options)
    bpy.context.view_layer.update()
    return time.perf_counter() - start


def medians(trial: Callable[[], list[float]], runs: int) -> list[float]:
    with quietly():
        return [
            statistics.median(values)
            for values in zip(*(trial() for _ in range(runs)), strict=True)
        ]


def peaks(source: Path, *, through_a_blend: bool = False) -> tuple[float, float, float, bool]:
    """Peak gigabytes before import, after it and after export, and whether the bytes came back."""
    command = [sys.executable, "-c", _PEAK_SCRIPT, str(source), *["save"] * through_a_blend]
    output = subprocess.run(command, capture_output=True, errors="replace", check=True).stdout
    idle, imported, exported, same = json.loads(
        next(line for line in output.splitlines() if line.startswith("["))
    )
    return idle / 1e9, imported / 1e9, exported / 1e9, same

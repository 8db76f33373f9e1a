"""What is measured. Each function yields the lines of one Markdown table."""

import os
import statistics
import subprocess
import sys
import timeit
from collections.abc import Callable, Iterator
from pathlib import Path

import bpy

from wartable.formats import w3e

from . import inputs
from .brushes import brushes
from .measuring import empty_the_scene, medians, peaks, seconds
from .operators import operators, real_tiles, times
from .rendering import rendering


def growth(folder: Path) -> Iterator[str]:
    yield "| Ten times the input | Import time | Export time | Memory |\n|---|---|---|---|"
    pairs = {
        "PIE, 8 to 80 levels": [inputs.dense_model(folder, levels) for levels in (8, 80)],
        "W3E, 152 to 480 tiles a side": [inputs.warcraft_terrain(folder, n) for n in (152, 480)],
        "PEW, 100,000 to a million objects": [
            inputs.arma_island(folder, *size) for size in ((648, 100_000), (2048, 1_000_000))
        ],
    }
    for work, paths in pairs.items():
        costs = []
        for path in paths:
            idle, _, peak, _ = peaks(path)
            costs.append([*times([path], 3)[1:], peak - idle])
        ratios = [f"{large / small:.1f}x" for small, large in zip(*costs, strict=True)]
        yield f"| {work} | {' | '.join(ratios)} |"


def memory(folder: Path) -> Iterator[str]:
    empty_the_scene()
    yield "| Island | Peak at import | Peak after save, reopen and export | Same bytes |"
    yield "|---|---|---|---|"
    for size, count in ((2048, 1_000_000), (4096, 3_000_000)):
        path = inputs.arma_island(folder, size, count)
        _, first, last, same = peaks(path, through_a_blend=True)
        yield f"| {size}x{size}, {count:,} objects | {first:.2f} GB | {last:.2f} GB | {same} |"


def interaction(folder: Path) -> Iterator[str]:
    def nudge(owner: object) -> None:
        getattr(owner, "co", getattr(owner, "location", None)).z += 0.1

    def toggle_mode() -> None:
        for mode in ("OBJECT", "EDIT"):
            bpy.ops.object.mode_set(mode=mode)

    def row(work: str, action: Callable[[], object]) -> str:
        return f"| {work} | {medians(lambda: [seconds(action)], 5)[0] * 1000:.0f} ms |"

    yield "| Edit | Time |\n|---|---|"
    empty_the_scene()
    path = inputs.warcraft_terrain(folder, 480, real=True)
    medians(lambda: [seconds(bpy.ops.import_scene.w3e, filepath=str(path))], 1)
    mesh = bpy.context.object.data
    yield row("480x480: move a vertex", lambda: nudge(mesh.vertices[0]))
    mesh.vertices[9000].select = True
    yield row("480x480: a sidebar edit in Object Mode", bpy.ops.mesh.w3e_vary)
    bpy.ops.object.mode_set(mode="EDIT")
    yield row("480x480: a sidebar edit in Edit Mode", bpy.ops.mesh.w3e_vary)
    yield row("480x480: for scale, Blender leaving and entering Edit Mode", toggle_mode)
    bpy.ops.object.mode_set(mode="OBJECT")
    mesh.polygons[0].material_index += 1
    yield row("480x480: move a vertex while paint is pending", lambda: nudge(mesh.vertices[0]))
    empty_the_scene()
    medians(lambda: [seconds(bpy.ops.import_scene.pew, filepath=str(inputs.utes(folder)))], 1)
    tree = next(obj for obj in bpy.data.objects if obj.instance_collection)
    yield row("14,891 empties: move one", lambda: nudge(tree))


def library(folder: Path) -> Iterator[str]:
    from wc3files.w3e import TerrainFile

    def best(work: Callable[[], object]) -> float:
        return min(timeit.repeat(work, number=1, repeat=3))

    path, target = inputs.warcraft_terrain(folder, 480, real=True), folder / "written.w3e"
    ours, theirs = w3e.read(path.read_bytes()), TerrainFile()
    times = {
        "Read": (best(lambda: w3e.read(path.read_bytes())), best(lambda: theirs.read(str(path)))),
        "Write": (
            best(lambda: target.write_bytes(w3e.write(ours))),
            best(lambda: theirs.write(str(target))),
        ),
    }
    yield "| 480x480 W3E | Wartable | wc3files | Ratio (goal 50x) |\n|---|---|---|---|"
    for work, (own, other) in times.items():
        yield f"| {work} | {own * 1000:.1f} ms | {other * 1000:,.0f} ms | {other / own:.0f}x |"


def start_up(folder: Path) -> Iterator[str]:
    script = (
        "import os, timeit; blender = timeit.timeit('import bpy', number=1);"
        "ours = timeit.timeit('import wartable; wartable.register()', number=1);"
        "print(blender, ours, flush=True); os._exit(0)"
    )
    # Both sides with their bytecode cached, as on every start but the first.
    cached = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder)}
    command = [sys.executable, "-c", script]
    runs = [subprocess.check_output(command, env=cached).split()[-2:] for _ in range(10)][1:]
    blender, ours = (statistics.median(map(float, times)) for times in zip(*runs, strict=True))
    yield "| Blender's start | Enabling Wartable | Share (goal 5%) |\n|---|---|---|"
    yield f"| {blender * 1000:.0f} ms | {ours * 1000:.1f} ms | {ours / blender:.1%} |"


TABLES = (operators, real_tiles, rendering, growth, memory, interaction, brushes, library, start_up)

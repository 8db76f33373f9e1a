"""Imports and exports, beside bare Blender filling the same geometry."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import bpy
import numpy as np

from wartable.formats import pew, pie, w3e
from wartable.formats.pie.game import installed_games
from wartable.formats.w3e.maps import open_map
from wartable.formats.w3e.maps.containers import DOODADS, UNITS
from wartable.formats.w3e.maps.objects import records
from wartable.formats.w3e.maps.objects.table import table_of

from . import floors, inputs
from .measuring import empty_the_scene, medians, seconds

Floor = Callable[[], None]
_MOST_EMPTIES = 20_000


def _land_floor(heights: Any, places: Any, form: str, templates: int = 1) -> Floor:
    ground, places = floors.grid_arrays(heights), np.ascontiguousarray(places, np.float32)
    if form == "POINTS" or len(places) > _MOST_EMPTIES:
        objects = partial(floors.points, places.ravel())
    elif templates > 1:
        objects = partial(floors.empties_of_many, places.tolist(), templates)
    else:
        objects = partial(floors.empties, places.tolist())

    def both() -> None:
        floors.grid(ground)
        objects()

    return both


def _floor_for(path: Path, form: str, templates: int) -> Floor:
    if path.suffix == ".pie":
        return partial(floors.model, floors.model_arrays(pie.read_path(path)))
    if path.suffix == ".pew":
        island = pew.read_path(path)
        return _land_floor(island.heights, island.objects.table["matrix"][:, :, 3], form, templates)
    source = open_map(path)
    terrain = source.terrain()
    if path.suffix == ".w3e":
        return partial(floors.grid, floors.grid_arrays(w3e.surface(terrain)))
    doodads = records.read_doodads(source.read(DOODADS))
    table = table_of(doodads, records.read_units(source.read(UNITS)), terrain)
    return _land_floor(w3e.surface(terrain), table["position"], form)


def times(paths: list[Path], runs: int, templates: int = 1, **options: Any) -> list[float]:
    """Floor, import and export, each summed over the files. A map exports as a copy.

    An island's floor has so many `templates`.
    """
    cases = [(path, _floor_for(path, options.get("objects", ""), templates)) for path in paths]

    def trial() -> list[float]:
        totals = np.zeros(3)
        for path, floor in cases:
            kind = path.suffix[1:].replace("w3x", "w3e")
            empty_the_scene()
            totals[0] += seconds(floor)
            empty_the_scene()
            totals[1] += seconds(getattr(bpy.ops.import_scene, kind), filepath=str(path), **options)
            with TemporaryDirectory() as folder:
                target = str(Path(folder, "exported").with_suffix(path.suffix))
                totals[2] += seconds(getattr(bpy.ops.export_scene, kind), filepath=target)
        return list(totals)

    return medians(trial, runs)


def _row(work: str, measured: list[float], *goals: float) -> str:
    """Only what has a goal is shown."""
    floor, *ours = measured
    cells = [
        f"{time:.2f} s = {time / floor:.1f}x (goal {goal:g}x)"
        for time, goal in zip(ours, goals, strict=False)
    ]
    return f"| {work} | {floor:.3f} s | {' | '.join([*cells, ''][:2])} |"


def _model_rows(folder: Path) -> Iterator[str]:
    def in_one_call() -> list[float]:
        empty_the_scene()
        files = [{"name": path.name} for path in models]
        return [seconds(bpy.ops.import_scene.pie, directory=str(folder), files=files)]

    def one_after_another() -> list[float]:
        """Each finds the pages and materials of those before it."""
        empty_the_scene()
        total = 0.0
        for path in models:
            total += seconds(bpy.ops.import_scene.pie, filepath=str(path))
            bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes, *bpy.data.actions])
            bpy.context.view_layer.update()
        return [total]

    if installed_games():
        models = inputs.stock_models(folder, with_pages=True)
        singly = times(models, 5)
        yield _row("200 models, one call each, with the game's pages", singly, 4, 2.5)
        yield _row("The same, keeping materials", [singly[0], *medians(one_after_another, 5)], 4)
    models = inputs.stock_models(folder, with_pages=False)
    singly = times(models, 5)
    yield _row("200 models, with no page found", singly, 5, 4)
    yield _row("Those in one call", [singly[0], *medians(in_one_call, 5)], 5)
    yield _row("8 levels of 8,192 triangles", times([inputs.dense_model(folder, 8)], 5), 80, 80)


def operators(folder: Path) -> Iterator[str]:
    yield "| Work | Floor | Import | Export |\n|---|---|---|---|"
    yield from _model_rows(folder)
    yield _row("480x480 W3E", times([inputs.warcraft_terrain(folder, 480, real=True)], 7), 8, 4)
    for form in ("EMPTIES", "POINTS") if inputs.MCFC.exists() else ():
        measured = times([inputs.MCFC], 3, objects=form)
        yield _row(f"Its map, with 16,000 {form.lower()}", measured, 1.5)
    yield _row("512x512 PEW, 14,891 empties", times([inputs.utes(folder)], 3), 1.5, 0.5)
    crowded = inputs.many_templates(folder)
    yield _row("15,000 empties of 3,000 templates", times([crowded], 3, templates=3000), 2)
    yield _row("The same, over a floor with one template", times([crowded], 3), 2)
    million = inputs.arma_island(folder, 2048, 1_000_000)
    yield _row("2048x2048 PEW, a million points", times([million], 3), 3, 3)


def real_tiles(_folder: Path) -> Iterator[str]:
    def importing(texture_path: str) -> float:
        empty_the_scene()
        options = {"filepath": str(inputs.ECHO_ISLES), "texture_path": texture_path}
        return seconds(bpy.ops.import_scene.w3e, doodads=False, **options)

    if not (inputs.ECHO_ISLES.exists() and inputs.TILES.exists()):
        yield "Real tiles are not measured without the corpus."
        return
    plain, real = medians(lambda: [importing(""), importing(str(inputs.TILES))], 7)
    yield "| Import | With stand-ins | With real BLP tiles | Ratio (goal 2x) |\n|---|---|---|---|"
    yield f"| Echo Isles' terrain | {plain:.2f} s | {real:.2f} s | {real / plain:.1f}x |"

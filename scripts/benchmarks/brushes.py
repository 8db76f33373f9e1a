"""What a brush costs, beside moving one vertex of the same terrain."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path

import bpy

from wartable.formats.w3e.brushes import cliffs, relief, surface
from wartable.formats.w3e.brushes.patch import Brush, Tip
from wartable.formats.w3e.maps.pathing import NO_WALK
from wartable.scene.w3e.brushes.stroke import Stroke
from wartable.scene.w3e.ground.pathing import Pathing

from . import inputs
from .measuring import empty_the_scene, medians, seconds


def _brushes() -> dict[str, Brush]:
    return {
        "texture": surface.Texture(2),
        "height": relief.Height("RAISE"),
        "cliff": cliffs.Cliff(1),
        "ramp": cliffs.Ramp(),
        "water": relief.Water(128),
        "blight": surface.Blight(),
        "boundary": surface.Boundary(),
        "pathing": Pathing((NO_WALK,)),
    }


def _ratios(path: Path) -> tuple[float, list[str]]:
    empty_the_scene()
    medians(lambda: [seconds(bpy.ops.import_scene.w3e, filepath=str(path))], 1)
    terrain = bpy.context.object
    west, south, _ = terrain.data.vertices[0].co

    def nudge() -> None:
        terrain.data.vertices[0].co.z += 0.01

    (floor,) = medians(lambda: [seconds(nudge)], 15)
    cells = []
    for number, (name, brush) in enumerate(_brushes().items()):
        row = 200 + 12 * (number - (name == "ramp")) + 4 * (name == "ramp")  # along the new cliff
        columns = count(200, 2)
        stroke = Stroke(terrain, brush, Tip(3, is_square=True), is_watched=True)
        (dab,) = medians(lambda: [seconds(stroke.dab, (next(columns), row))], 9)  # noqa: B023
        stroke.finish()
        operator = partial(getattr(bpy.ops.mesh, f"w3e_brush_{name}"), shape="SQUARE")
        places = ((west + column, south + row, 0) for column in count(230, 7))
        (call,) = medians(lambda: [seconds(operator, location=next(places), radius=3)], 5)  # noqa: B023
        cells.append(f"{dab / floor:.1f}x, {call / floor:.1f}x")
    return floor, cells


def brushes(folder: Path) -> Iterator[str]:
    """Each cell: a dab within a stroke, and a whole stroke of one dab through its operator."""
    names = [name.title() for name in _brushes()]
    yield f"| 480x480 (goal 5x a dab) | Move a vertex | {' | '.join(names)} |"
    yield "|---" * (len(names) + 2) + "|"
    cases = {"Bare terrain": inputs.warcraft_terrain(folder, 480, real=True)}
    if inputs.MCFC.exists():
        cases["With 16,000 empties"] = inputs.MCFC
    for work, path in cases.items():
        floor, cells = _ratios(path)
        yield f"| {work} | {floor * 1000:.1f} ms | {' | '.join(cells)} |"

"""The brush's outline, lying on the ground under the mouse."""

from contextlib import suppress
from dataclasses import replace
from math import tau
from typing import TYPE_CHECKING

from bpy.types import Context, Event, Object
from bpy_extras import view3d_utils

from ....formats.errors import WartableError
from ....formats.reporting import collecting
from ....scene.blender.narrowing import known, mesh_of
from .settings import settings_of, terrain_in

if TYPE_CHECKING:
    from ....formats.arrays import Floats
    from ....formats.w3e.brushes.patch import Place
    from ....scene.w3e.brushes.aiming import Ground

_POINTS = 64
_STROKES = (((0, 0, 0, 0.55), 4.0), ((0.55, 1, 0.45, 1), 2.0))  # a dark edge keeps it seen on snow
held_at: list[tuple[int, int]] = []  # where the outline stays while it is being resized


def hit_at(context: Context, ground: "Ground", mouse: tuple[int, int]) -> "Place | None":
    """`mouse` is in the window's pixels."""
    region, view = known(context.region), known(context.region_data)
    pixel = (mouse[0] - region.x, mouse[1] - region.y)
    direction = view3d_utils.region_2d_to_vector_3d(region, view, pixel)
    return ground.hit(view3d_utils.region_2d_to_origin_3d(region, view, pixel), direction)


def place_under(context: Context, terrain: Object, event: Event) -> "Place | None":
    from ....scene.w3e.brushes.aiming import Ground

    return hit_at(context, Ground(terrain), (event.mouse_x, event.mouse_y))


def draw(context: Context, mouse: tuple[int, int], radius: float | None = None) -> None:
    import numpy as np

    from ....formats.w3e.brushes.patch import Tip, middle_of
    from ....scene.w3e.brushes.aiming import Ground
    from ....scene.w3e.ground.fields import read_terrain

    terrain, chosen = terrain_in(context), settings_of(context)
    if terrain is None or context.region_data is None:
        return
    with suppress(WartableError), collecting():  # a click will say what is amiss
        ground = Ground(terrain)
        if (place := hit_at(context, ground, held_at[0] if held_at else mouse)) is None:
            return
        tip = Tip(radius or chosen.radius, chosen.shape == "SQUARE", chosen.mirror)
        if tip.mirror != "NONE":
            middle = middle_of(read_terrain(terrain, mesh_of(terrain), ground.vertices))
            tip = replace(tip, centre=middle)
        angles = np.linspace(0, tau, _POINTS + 1)
        ring = np.column_stack([np.cos(angles), np.sin(angles)])
        if tip.is_square:
            ring /= np.abs(ring).max(axis=1, keepdims=True)
        for centre in tip.places(place):
            _draw_line(context, ground.draped(ring * tip.radius + centre))


def _draw_line(context: Context, points: "Floats") -> None:
    """Blender draws a tool's cursor in the window's pixels."""
    import gpu
    import numpy as np
    from gpu_extras.batch import batch_for_shader

    region, matrix = known(context.region), np.array(known(context.region_data).perspective_matrix)
    seen = points @ matrix[:, :3].T + matrix[:, 3]
    if (seen[:, 3] <= 0).any():  # partly behind the eye
        return
    pixels = (seen[:, :2] / seen[:, 3:] + 1) / 2 * (region.width, region.height)
    corners = [(x + region.x, y + region.y, 0) for x, y in pixels.tolist()]
    shader = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
    batch = batch_for_shader(shader, "LINE_STRIP", {"pos": corners})
    gpu.state.blend_set("ALPHA")
    shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
    for colour, width in _STROKES:
        shader.uniform_float("color", colour)
        shader.uniform_float("lineWidth", width)
        batch.draw(shader)
    gpu.state.blend_set("NONE")

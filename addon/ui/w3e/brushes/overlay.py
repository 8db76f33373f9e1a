"""Pathing, drawn over the ground while its brush is in hand: what saving would write.

Red is where units cannot walk, green fly, and blue build. They add up, as in the World Editor.
"""

from contextlib import suppress
from typing import Any

import gpu
import numpy as np
from bpy.types import Object
from gpu_extras.batch import batch_for_shader

from ....formats.arrays import Array
from ....formats.errors import WartableError
from ....formats.reporting import collecting
from ....formats.w3e.brushes.patch import Window
from ....formats.w3e.maps.pathing import NO_BUILD, NO_FLY, NO_WALK
from ....scene.blender import meshes
from ....scene.blender.evaluation import transformed
from ....scene.w3e.brushes.pathing_view import PathingView

_COLOURS = np.zeros((256, 4), np.float32)
for _channel, _bit in enumerate((NO_WALK, NO_FLY, NO_BUILD)):
    _COLOURS[:, _channel] = np.arange(256) & _bit > 0
_COLOURS[:, 3] = 0.45 * _COLOURS.any(axis=1)

_view = PathingView()
_chunks: dict[Window, tuple[Any, Any]] = {}  # a batch and its texture


def draw(terrain: Object) -> None:
    shader = gpu.shader.from_builtin("IMAGE")
    with suppress(WartableError), collecting():  # a click will say what is amiss
        for window, cells in _view.changes(terrain):
            _chunks[window] = _batch(shader, window), _texture(cells)
        gpu.state.blend_set("ALPHA")
        gpu.state.depth_test_set("NONE")  # else ledges, water and trees would hide it
        gpu.state.face_culling_set("BACK")
        for batch, texture in (_chunks[window] for window in _view.windows):
            shader.uniform_sampler("image", texture)
            batch.draw(shader)
        gpu.state.face_culling_set("NONE")
        gpu.state.blend_set("NONE")


def _batch(shader: Any, window: Window) -> Any:
    z = _view.ground.z[window.points]
    row, column = np.indices(z.shape)
    places = np.column_stack([column.ravel() + window.west, row.ravel() + window.south, z.ravel()])
    shares = np.column_stack([column.ravel(), row.ravel()]) / np.subtract(z.shape, 1)[::-1]
    content = {
        "pos": transformed(places.astype(np.float64), _view.ground.matrix).astype(np.float32),
        "texCoord": shares.astype(np.float32),
    }
    triangles = meshes.grid_quads(z.shape)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    return batch_for_shader(shader, "TRIS", content, indices=triangles.tolist())


def _texture(cells: Array) -> Any:
    pixels: Any = _COLOURS[cells].ravel()
    buffer = gpu.types.Buffer("FLOAT", len(pixels), pixels)
    return gpu.types.GPUTexture(cells.shape[::-1], format="RGBA8", data=buffer)

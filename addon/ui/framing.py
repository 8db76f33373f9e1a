"""Bringing what was imported into view."""

import bpy
from bpy.types import Context, Object, SpaceView3D
from mathutils import Vector

from ..scene.blender.narrowing import known

_DEPTH_RANGE = 100_000  # far clip over near clip, beyond which surfaces flicker


def views(context: Context) -> list[SpaceView3D]:
    """The window's 3D views."""
    if bpy.app.background or context.screen is None:
        return []
    return [area.spaces.active for area in context.screen.areas if area.type == "VIEW_3D"]


def every_view() -> list[SpaceView3D]:
    """The 3D views of all workspaces, which each have their own clipping."""
    areas = (area for screen in bpy.data.screens for area in screen.areas)
    return [space for area in areas for space in area.spaces if isinstance(space, SpaceView3D)]


def frame(context: Context, objects: list[Object]) -> None:
    """Point the 3D views at some objects, with clipping that shows them."""
    if not (views(context) and objects):
        return
    context.view_layer.update()
    corners = [obj.matrix_world @ Vector(corner) for obj in objects for corner in obj.bound_box]
    low, high = (
        Vector([extreme(corner[axis] for corner in corners) for axis in range(3)])
        for extreme in (min, max)
    )
    radius = (high - low).length / 2 or 1.0
    for space in every_view():
        view = known(space.region_3d)
        if view.view_perspective == "CAMERA":
            view.view_perspective = "PERSP"
        view.view_location, view.view_distance = (low + high) / 2, radius * space.lens / 18
        space.clip_end = max(space.clip_end, 20 * radius)
        space.clip_start = min(max(space.clip_start, space.clip_end / _DEPTH_RANGE), radius / 50)

"""Bringing what was imported into view."""

from contextlib import suppress
from math import prod, radians

import bpy
from bpy.types import Context, Object, SpaceView3D
from mathutils import Euler, Vector

from ..formats.reporting import listed, note
from ..scene.blender.narrowing import known
from ..scene.roots import is_ours
from .panels import Sidebar

_LAND_VIEW = Euler((radians(48), 0, 0))  # north is up, as in the games
_SIDEBAR_SHARE = 0.15  # how far to look aside, since the sidebar covers part of the view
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
    known(context.view_layer).update()
    low, high = _bounds(objects)
    size = high - low
    radius = size.length / 2 or 1.0
    is_land = size.z < min(size.x, size.y) / 3 and objects[0].type == "MESH"
    for space in every_view():
        view = known(space.region_3d)
        if view.view_perspective == "CAMERA":
            view.view_perspective = "PERSP"
        if is_land and not view.lock_rotation:
            view.view_rotation = _LAND_VIEW.to_quaternion()
        if is_land:  # the floor's grid would flicker in level ground
            overlay = known(space.overlay)
            overlay.show_floor = overlay.show_axis_x = overlay.show_axis_y = False
        view.view_location = (low + high) / 2
        view.view_distance = radius * space.lens / (20 if is_land else 18)
        space.clip_end = max(space.clip_end, 20 * radius)
        space.clip_start = min(max(space.clip_start, space.clip_end / _DEPTH_RANGE), radius / 50)


def reveal(context: Context, objects: list[Object]) -> None:
    """For what was chosen from a menu: show its materials and panel, with nothing in the way."""
    if not (views(context) and objects):
        return
    for space in views(context):
        if known(space.shading).type == "SOLID":
            known(space.shading).type = "MATERIAL"
        space.show_region_ui, view = True, known(space.region_3d)
        aside = Vector((_SIDEBAR_SHARE * view.view_distance, 0, 0))
        view.view_location += view.view_rotation @ aside
    bpy.app.timers.register(_open_our_tab, first_interval=0.2)  # it exists once it has been drawn
    bounds = _bounds(objects)
    others = (obj for obj in context.visible_objects or () if obj.type == "MESH")
    covering = [obj for obj in others if _is_in_the_way(obj, *bounds) and not is_ours(obj)]
    for obj in covering:
        obj.hide_set(True)
    if names := [f'"{obj.name}"' for obj in covering]:
        note(f"Hid {listed(names)}, which stood in the way. Alt+H shows it again.")


def _open_our_tab() -> None:
    windows = known(bpy.context.window_manager).windows
    areas = (area for window in windows for area in window.screen.areas if area.type == "VIEW_3D")
    for region in (region for area in areas for region in area.regions if region.type == "UI"):
        with suppress(AttributeError, TypeError):  # not drawn yet
            setattr(region, "active_panel_category", Sidebar.bl_category)  # noqa: B010
            region.tag_redraw()


def _bounds(objects: list[Object]) -> tuple[Vector, Vector]:
    corners = [obj.matrix_world @ Vector(corner) for obj in objects for corner in obj.bound_box]
    low, high = (
        Vector([extreme(corner[axis] for corner in corners) for axis in range(3)])
        for extreme in (min, max)
    )
    return low, high


def _is_in_the_way(obj: Object, low: Vector, high: Vector) -> bool:
    """It swallows most of that box, or is the untouched cube of a new file and reaches into it."""
    own_low, own_high = _bounds([obj])
    shared = [min(high[axis], own_high[axis]) - max(low[axis], own_low[axis]) for axis in range(3)]
    if min(shared) < 0:
        return False
    is_default = obj.name == "Cube" and (own_low[:], own_high[:]) == ((-1,) * 3, (1,) * 3)
    return is_default or prod(shared) > prod((high - low)[:]) / 2

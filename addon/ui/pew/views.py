"""An island in the 3D views: where they look, and the names of places."""

import bpy
from bpy.types import Context, Object, SpaceView3D, TextCurve
from mathutils import Euler, Vector

from ...scene.blender.narrowing import known
from ...scene.pew.properties import LANDMARKS, part_of
from ..framing import every_view, views

_SLANT = 1.05  # radians from straight down
_NAME_SIZE, _LEGIBLE, _PADDING = 13, 16, 4  # pixels, before the interface's scale


def look_at(context: Context, position: Vector, radius: float) -> None:
    """From above at a slant, so that no hill is in the way. A plan view stays one.

    Other workspaces follow, so that sculpting begins there too.
    """
    for space in every_view() if views(context) else ():
        view = known(space.region_3d)
        if view.view_perspective == "CAMERA":
            if space not in views(context):
                continue
            view.view_perspective = "PERSP"
        slant, _, heading = view.view_rotation.to_euler()[:]
        if not 0 <= round(slant, 3) <= _SLANT:
            view.view_rotation = Euler((_SLANT, 0, heading)).to_quaternion()
        view.view_location, view.view_distance = position, radius * space.lens / 14


def ground_in_view(context: Context, root: Object) -> Vector | None:
    """The point of the terrain in the middle of the 3D view."""
    space = context.space_data
    if not isinstance(space, SpaceView3D) or not root.visible_get():
        return None
    to_terrain = root.matrix_world.inverted_safe() @ known(space.region_3d).view_matrix.inverted()
    forwards = to_terrain.to_3x3() @ Vector((0, 0, -1))
    is_hit, point, _, _ = root.ray_cast(to_terrain.translation, forwards)
    return root.matrix_world @ point if is_hit else None


def draw_names() -> None:
    """Write a place's name over it wherever its own text is too small or too slanted to read."""
    context = bpy.context
    space = context.space_data
    if not (
        isinstance(space, SpaceView3D) and space.overlay.show_overlays and space.overlay.show_text
    ):
        return
    folders = (folder for folder in bpy.data.collections if LANDMARKS in folder)
    places = (obj for folder in folders for obj in folder.objects if part_of(obj).role == "PLACE")
    scale = known(context.preferences).system.ui_scale
    taken: list[tuple[float, ...]] = []
    for obj in places:
        if isinstance(text := obj.data, TextCurve) and text.body and obj.visible_get():
            foot = _on_screen(context, obj.matrix_world.translation)
            head = _on_screen(context, obj.matrix_world @ Vector((0, text.size, 0)))
            if foot and head and head.y - foot.y < _LEGIBLE * scale and obj.mode != "EDIT":
                _draw_name(" ".join(text.body.split()), foot, scale, taken)


def _on_screen(context: Context, point: Vector) -> Vector | None:
    from bpy_extras.view3d_utils import location_3d_to_region_2d

    return location_3d_to_region_2d(known(context.region), known(context.region_data), point)


def _draw_name(name: str, at: Vector, scale: float, taken: list[tuple[float, ...]]) -> None:
    """Unless it would cover another."""
    import blf
    import gpu
    from gpu_extras.batch import batch_for_shader

    blf.size(0, _NAME_SIZE * scale)
    half, margin = blf.dimensions(0, name)[0] / 2, _PADDING * scale
    left, right = at.x - half - margin, at.x + half + margin
    bottom, top = at.y - margin, at.y + _NAME_SIZE * scale
    if any(left < r and right > at_left and bottom < t and top > b for at_left, r, b, t in taken):
        return
    taken.append((left, right, bottom, top))
    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    corners = [(left, bottom), (right, bottom), (left, top), (right, top)]
    shader.uniform_float("color", (0.05, 0.05, 0.05, 0.85))
    gpu.state.blend_set("ALPHA")
    batch_for_shader(shader, "TRI_STRIP", {"pos": corners}).draw(shader)
    gpu.state.blend_set("NONE")
    blf.color(0, 1, 0.98, 0.9, 1)
    blf.position(0, at.x - half, at.y, 0)
    blf.draw(0, name)

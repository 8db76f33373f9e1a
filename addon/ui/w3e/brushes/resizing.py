"""F: changing a brush's radius with the mouse."""

from typing import Any

from bpy.types import Context, Event, Operator

from ....scene.blender.narrowing import known
from . import cursor
from .settings import settings_of

_PIXELS_TO_DOUBLE = 120


class Resize(Operator):
    """Move the mouse sideways to resize the brush, then click"""

    bl_idname = "view3d.w3e_brush_size"
    bl_label = "Brush Radius"
    bl_options = {"INTERNAL"}

    def invoke(self, context: Context, event: Event) -> set[Any]:
        self._radius = settings_of(context).radius
        cursor.held_at[:] = [(event.mouse_x, event.mouse_y)]
        known(context.workspace).status_text_set(
            "Move sideways to resize. Click keeps, Esc cancels"
        )
        known(context.window_manager).modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[Any]:
        chosen = settings_of(context)
        if event.type == "MOUSEMOVE":
            growth = 2 ** ((event.mouse_x - cursor.held_at[0][0]) / _PIXELS_TO_DOUBLE)
            chosen.radius = round(self._radius * growth * 8) / 8
            known(context.area).tag_redraw()
        elif event.value == "PRESS" and event.type in ("ESC", "RIGHTMOUSE"):
            self.cancel(context)
            return {"CANCELLED"}
        elif event.value == "PRESS" and event.type in ("LEFTMOUSE", "RET", "SPACE", "F"):
            _let_go(context)
            return {"FINISHED"}
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        settings_of(context).radius = self._radius
        _let_go(context)


def _let_go(context: Context) -> None:
    cursor.held_at.clear()
    known(context.workspace).status_text_set(None)

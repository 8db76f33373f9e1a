"""R, S and Shift+D on an island's points. Elsewhere these cannot run, and the keys work as ever."""

from math import degrees, radians
from typing import Any

import bpy
from bpy.props import FloatProperty
from bpy.types import Context, Event

from ...formats.errors import WartableError
from ...scene.pew.properties import is_points
from ..operators import Action, require

_CONFIRM = ("LEFTMOUSE", "RET", "NUMPAD_ENTER", "SPACE")
_CANCEL = ("RIGHTMOUSE", "ESC")


class PointsAction(Action):
    @classmethod
    def poll(cls, context: Context) -> bool:
        editing = context.mode == "EDIT_MESH" and is_points(context.object)
        return require(cls, editing, "Select an island's points in Edit Mode")


class Duplicate(PointsAction):
    """Duplicate the selected points as new objects. The originals keep their IDs"""

    bl_idname = "mesh.pew_duplicate"
    bl_label = "Duplicate Objects"
    bl_options = {"UNDO"}

    def run(self, context: Context) -> None:
        from ...scene.pew.grip import disown_selected

        bpy.ops.mesh.duplicate()
        for obj in filter(is_points, context.objects_in_mode):
            disown_selected(obj)

    def invoke(self, context: Context, event: Event) -> set[Any]:
        result = self.execute(context)
        bpy.ops.transform.translate("INVOKE_DEFAULT", True)
        return result


class Drag(PointsAction):
    """Follows the mouse sideways, or a typed number."""

    bl_options = {"REGISTER", "UNDO", "GRAB_CURSOR", "BLOCKING"}

    def follow(self, pixels: int, typed: float | None) -> str:
        """Set the operator's value, and describe it."""
        raise NotImplementedError

    def change(self) -> tuple[float, float]:
        """An angle and a factor."""
        raise NotImplementedError

    def run(self, context: Context) -> None:
        from ...scene.pew.grip import Grip

        Grip(context.object).apply(*self.change())

    def invoke(self, context: Context, event: Event) -> set[Any]:
        from ...scene.pew.grip import Grip

        try:
            self._grip = Grip(context.object)
        except WartableError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        self._start, self._typed = event.mouse_x, ""
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[Any]:
        pressed = event.value == "PRESS"
        if pressed and event.type in (*_CONFIRM, *_CANCEL):
            context.area.header_text_set(None)
            if event.type in _CONFIRM:
                return {"FINISHED"}
            self._grip.apply(0, 1)
            return {"CANCELLED"}
        if pressed and event.type == "BACK_SPACE":
            self._typed = self._typed[:-1]
        elif pressed and event.unicode and event.unicode in "0123456789.-":
            self._typed += event.unicode
        elif event.type != "MOUSEMOVE":
            return {"RUNNING_MODAL"}
        context.area.header_text_set(self.follow(event.mouse_x - self._start, _number(self._typed)))
        self._grip.apply(*self.change())
        return {"RUNNING_MODAL"}


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


class Turn(Drag):
    """Turn the objects on the selected points about Z"""

    bl_idname = "mesh.pew_turn"
    bl_label = "Turn Objects"

    angle: FloatProperty(
        name="Angle", description="Anticlockwise from above", subtype="ANGLE", options={"SKIP_SAVE"}
    )

    def follow(self, pixels: int, typed: float | None) -> str:
        self.angle = radians(pixels / 2 if typed is None else typed)
        return f"Turn: {degrees(self.angle):.1f}\N{DEGREE SIGN} about Z"

    def change(self) -> tuple[float, float]:
        return self.angle, 1


class Scale(Drag):
    """Scale the objects on the selected points"""

    bl_idname = "mesh.pew_scale"
    bl_label = "Scale Objects"

    factor: FloatProperty(
        name="Factor", description="1 is unchanged", default=1, min=0.001, options={"SKIP_SAVE"}
    )

    def follow(self, pixels: int, typed: float | None) -> str:
        self.factor = 2 ** min(pixels / 300, 10) if typed is None else typed
        return f"Scale: {self.factor:.3f}"

    def change(self) -> tuple[float, float]:
        return 0, self.factor


CLASSES = (Duplicate, Turn, Scale)

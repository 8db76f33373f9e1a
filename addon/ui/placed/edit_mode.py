"""R, S and Shift+D on points. Elsewhere these cannot run, and the keys work as ever."""

from math import degrees, radians
from typing import Any

import bpy
from bpy.props import FloatProperty
from bpy.types import Context, Event, Object

from ...formats.errors import WartableError
from ...scene.blender.narrowing import known
from ..interface import Key
from ..operators import Action, require

_CONFIRM = ("LEFTMOUSE", "RET", "NUMPAD_ENTER", "SPACE")
_CANCEL = ("RIGHTMOUSE", "ESC")


class PointsAction(Action):
    game: str

    @classmethod
    def is_points(cls, obj: Object) -> bool:
        return getattr(obj, f"wartable_{cls.game}").role == "POINTS"

    @classmethod
    def poll(cls, context: Context) -> bool:
        editing = context.mode == "EDIT_MESH" and cls.is_points(known(context.object))
        return require(cls, editing, "Select a terrain's points in Edit Mode")


class Duplicate(PointsAction):
    bl_description = "Duplicate the selected points as new objects. The originals keep their IDs"
    bl_label = "Duplicate Objects"
    bl_options = {"UNDO"}

    def run(self, context: Context) -> None:
        from ...scene.placed.edit_mode import disown_selected

        bpy.ops.mesh.duplicate()
        for obj in filter(self.is_points, context.objects_in_mode):
            disown_selected(obj, self.game)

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
        from ...scene.placed.edit_mode import Grip

        Grip(known(context.object), self.game).apply(*self.change())

    def invoke(self, context: Context, event: Event) -> set[Any]:
        from ...scene.placed.edit_mode import Grip

        try:
            self._grip = Grip(known(context.object), self.game)
        except WartableError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        self._start, self._typed = event.mouse_x, ""
        known(context.window_manager).modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[Any]:
        pressed = event.value == "PRESS"
        if pressed and event.type in (*_CONFIRM, *_CANCEL):
            known(context.area).header_text_set(None)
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
        known(context.area).header_text_set(
            self.follow(event.mouse_x - self._start, _number(self._typed))
        )
        self._grip.apply(*self.change())
        return {"RUNNING_MODAL"}


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


class Turn:
    bl_label = "Turn Objects"
    bl_description = "Turn the objects on the selected points about Z"

    angle: FloatProperty(
        name="Angle", description="Anticlockwise from above", subtype="ANGLE", options={"SKIP_SAVE"}
    )

    def follow(self, pixels: int, typed: float | None) -> str:
        self.angle = radians(pixels / 2 if typed is None else typed)
        return f"Turn: {degrees(self.angle):.1f}\N{DEGREE SIGN} about Z"

    def change(self) -> tuple[float, float]:
        return self.angle, 1


class Scale:
    bl_label = "Scale Objects"
    bl_description = "Scale the objects on the selected points"

    factor: FloatProperty(
        name="Factor", description="1 is unchanged", default=1, min=0.001, options={"SKIP_SAVE"}
    )

    def follow(self, pixels: int, typed: float | None) -> str:
        self.factor = 2 ** min(pixels / 300, 10) if typed is None else typed
        return f"Scale: {self.factor:.3f}"

    def change(self) -> tuple[float, float]:
        return 0, self.factor


def keys_for(game: str) -> tuple[Key, ...]:
    """For operators called `mesh.GAME_turn`, `mesh.GAME_scale` and `mesh.GAME_duplicate`."""
    return (
        Key("Mesh", "R", f"mesh.{game}_turn"),
        Key("Mesh", "S", f"mesh.{game}_scale"),
        Key("Mesh", "D", f"mesh.{game}_duplicate", shift=True),
    )

"""What all brush operators share: a stroke, dragged in the window or given by a script."""

import random
import time
from math import ceil, dist
from typing import TYPE_CHECKING, Any

from bpy.props import (
    BoolProperty,
    CollectionProperty,
    FloatVectorProperty,
    IntProperty,
)
from bpy.types import Context, Event, Object

from ....formats.reporting import collecting
from ....scene.blender.narrowing import known
from ....scene.blender.ownership import why_not_ours
from ....scene.roots import choose_root
from ....scene.w3e.properties import is_terrain
from ...operators import Action, require
from . import settings
from .cursor import place_under
from .settings import settings_of, terrain_in

if TYPE_CHECKING:
    from ....formats.w3e.brushes.patch import Brush, Place, Tip
    from ....scene.w3e.brushes.planting import Planting
    from ....scene.w3e.brushes.stroke import Stroke

_REPEAT = 0.05  # seconds between the dabs of a brush that is held still
_MOVES = ("MOUSEMOVE", "INBETWEEN_MOUSEMOVE")  # the latter keep a curve when drawing lags
_MOST_DABS = 8000  # between two points, however far apart


class StrokeOptions(settings.TipOptions):
    location: FloatVectorProperty(
        name="Location", description="Of a single dab, in the world", options={"SKIP_SAVE"}
    )
    stroke: CollectionProperty(
        name="Stroke",
        description="In place of a location: points in the world, to drag the brush through",
        type=settings.StrokePoint,
        options={"SKIP_SAVE"},
    )
    invert: BoolProperty(name="Invert", description="Do the opposite", options={"SKIP_SAVE"})
    seed: IntProperty(name="Seed", description="Another number gives another pattern", min=0)


class BrushAction(Action):
    bl_options = {"UNDO"}
    repeats = False  # while it is held still
    is_dragged = True

    if TYPE_CHECKING:  # from StrokeOptions
        radius: Any
        shape: Any
        mirror: Any
        location: Any
        stroke: Any
        invert: Any
        seed: Any

    def brush(self, terrain: Object) -> "Brush":
        raise NotImplementedError

    @classmethod
    def poll(cls, context: Context) -> bool:
        terrain = terrain_in(context)
        reason = why_not_ours(terrain) if terrain else "There is no Warcraft III terrain"
        reason = reason or "Switch to Object Mode first" * (context.mode != "OBJECT")
        return require(cls, not reason, reason.removesuffix("."))

    def run(self, context: Context) -> None:
        import numpy as np

        from ....scene.w3e.brushes.aiming import places_of

        terrain = choose_root(context, is_terrain, "terrain")
        locations = [point.location[:] for point in self.stroke] or [self.location[:]]
        places = places_of(terrain, np.array(locations))
        stroke = self._begin(terrain, is_watched=False)
        try:
            for place in places:
                self._drag(place)
        except BaseException:
            stroke.cancel()
            raise
        self._finish()

    def new_stroke(self, terrain: Object, tip: "Tip", *, is_watched: bool) -> "Stroke | Planting":
        from ....scene.w3e.brushes.stroke import Stroke

        return Stroke(terrain, self.brush(terrain), tip, is_watched=is_watched)

    def _begin(self, terrain: Object, *, is_watched: bool) -> "Stroke | Planting":
        from ....formats.w3e.brushes.patch import Tip

        tip = Tip(self.radius, self.shape == "SQUARE", self.mirror)
        self._stroke = self.new_stroke(terrain, tip, is_watched=is_watched)
        self._last: Place | None = None
        return self._stroke

    def _drag(self, place: "Place") -> None:
        """Dabs at even steps from the last one, so that a fast drag leaves no gaps."""
        last = self._last or place
        count = ceil(dist(last, place) / max(self.radius / 2, 0.125)) if self.is_dragged else 1
        count = min(max(count, 1), _MOST_DABS)
        for step in range(1, count + 1):
            x, y = (old + (new - old) * step / count for old, new in zip(last, place, strict=True))
            self._stroke.dab((x, y))
        self._last, self._dabbed_at = place, time.monotonic()

    def _finish(self) -> None:
        self._stroke.finish()
        if not self._stroke.has_changed:
            self.explain_no_change()

    def explain_no_change(self) -> None:
        """For a brush that works only in some places."""

    def take_settings(self, chosen: settings.Settings) -> None:
        for name in {*chosen.bl_rna.properties.keys()} & {
            *self.properties.bl_rna.properties.keys()
        }:
            if name not in ("rna_type", "name") and not self.properties.is_property_set(
                name, ghost=False
            ):
                setattr(self, name, getattr(chosen, name))
        self.seed = random.randrange(1 << 20)

    def invoke(self, context: Context, event: Event) -> set[Any]:
        self._terrain = known(terrain_in(context))
        self.take_settings(settings_of(context))

        def begin(_context: Context) -> None:
            if place := place_under(context, self._terrain, event):
                self._begin(self._terrain, is_watched=True)
                self._drag(place)

        self._last = None
        if "CANCELLED" in self.attempt(begin, context) or self._last is None:
            return {"CANCELLED"}
        manager = known(context.window_manager)
        self._timer = manager.event_timer_add(_REPEAT, window=context.window)
        manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[Any]:
        if event.type in ("ESC", "RIGHTMOUSE"):
            self.cancel(context)
            return {"CANCELLED"}
        if event.type == "LEFTMOUSE" and event.value == "RELEASE":
            known(context.window_manager).event_timer_remove(self._timer)
            self.attempt(lambda _context: self._finish(), context)
            return {"FINISHED" if self._stroke.has_changed else "CANCELLED"}
        is_due = event.type == "TIMER" and time.monotonic() - self._dabbed_at > _REPEAT
        is_due &= self.repeats
        if (event.type in _MOVES and self.is_dragged) or is_due:
            with collecting():
                place = place_under(context, self._terrain, event)
            if place is None:
                self._last = None
            elif is_due or not self._last or dist(place, self._last) > self.radius / 4:
                self.attempt(lambda _context: self._drag(place), context)
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        known(context.window_manager).event_timer_remove(self._timer)
        self._stroke.cancel()

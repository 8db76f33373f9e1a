"""Making the 3D views and the Outliner fit for thousands of objects."""

from typing import Any

import bpy
from bpy.types import Context

from ..framing import every_view, views

_OUTLINER_DEPTH = 8

_unfolded: set[str] = set()  # screens


def prepare(context: Context) -> None:
    """After an import."""
    for view in every_view():  # a line from each object to the origin would bury the terrain
        view.overlay.show_relationship_lines = False
    if views(context):
        _unfolded.update(screen.name for screen in bpy.data.screens)


def fold_when_shown() -> None:
    """An Outliner folds only once it has listed the objects, so when its screen is drawn."""
    if (screen := bpy.context.screen) and screen.name in _unfolded:
        _unfolded.remove(screen.name)
        bpy.app.timers.register(_fold_outliners, first_interval=0.2)


def _fold_outliners() -> None:
    """Down to the terrain's collection. Blender opens all that is new."""
    context: Any = bpy.context
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "OUTLINER" and area.spaces.active.display_mode == "VIEW_LAYER":
                region = next(region for region in area.regions if region.type == "WINDOW")
                with context.temp_override(window=window, area=area, region=region):
                    for _ in range(_OUTLINER_DEPTH):
                        bpy.ops.outliner.show_one_level(open=False)
                    for _ in range(2):
                        bpy.ops.outliner.show_one_level(open=True)
                area.tag_redraw()

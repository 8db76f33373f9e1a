"""Brushes in the 3D view's toolbar. Each is also an operator that a script can call."""

from contextlib import ExitStack

import bpy
from bpy.props import PointerProperty

from . import operators, resizing, settings, toolbar

CLASSES = (
    *settings.CLASSES,
    *operators.CLASSES,
    resizing.Resize,
    toolbar.ChooseTool,
    toolbar.BrushPanel,
)


def set_up(undo: ExitStack) -> None:
    setattr(bpy.types.WindowManager, settings.PROPERTY, PointerProperty(type=settings.Settings))
    undo.callback(delattr, bpy.types.WindowManager, settings.PROPERTY)
    undo.callback(settings.forget_thumbnails)
    if not bpy.app.background:
        toolbar.add_tools(undo)

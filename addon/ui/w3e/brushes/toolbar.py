"""The brushes as tools, with their settings in the header and their buttons in the sidebar."""

from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import bpy
from bpy.types import Context, Operator, SpaceView3D, UILayout, WorkSpaceTool

from ....scene.blender.narrowing import known, narrowed
from ....scene.w3e.properties import part_of
from ...operators import hidden
from ...panels import Sidebar
from . import cursor, operators
from .dragging import BrushAction
from .resizing import Resize
from .settings import settings_of, terrain_in

_ICONS = Path(__file__).with_name("icons")


class _Tool(NamedTuple):
    name: str
    operator: type[BrushAction]
    settings: tuple[str, ...] = ()

    @property
    def idname(self) -> str:
        return f"wartable.{self.name.lower()}"


_TOOLS = (
    _Tool("Texture", operators.TextureBrush, ("chosen_texture", "vary")),
    _Tool("Fill", operators.FillBrush, ("chosen_texture", "vary")),
    _Tool("Height", operators.HeightBrush, ("mode", "strength")),
    _Tool("Cliff", operators.CliffBrush, ("direction", "chosen_cliff")),
    _Tool("Ramp", operators.RampBrush),
    _Tool("Water", operators.WaterBrush, ("depth", "dig")),
    _Tool("Blight", operators.BlightBrush),
    _Tool("Boundary", operators.BoundaryBrush),
    _Tool("Pathing", operators.PathingBrush, ("blocks", "erase")),
    _Tool("Doodads", operators.DoodadBrush, ("spacing",)),
)


def _draw_settings(layout: UILayout, context: Context, tool: _Tool) -> None:
    if (terrain := terrain_in(context)) is None:
        layout.label(text="Import or add a Warcraft III terrain first.", icon="INFO")
        return
    chosen, part = settings_of(context), part_of(terrain)
    if tool.operator is operators.DoodadBrush:
        entries = part.templates[part.active_template :]
        layout.label(
            text=entries[0].model_name
            if entries and entries[0].kind not in ("UNIT", "ITEM")
            else "Choose a type under Objects"
        )
    for name in tool.settings:
        if name == "chosen_texture":
            row = layout.row(align=True)
            row.template_icon_view(chosen, name, show_labels=True, scale=1, scale_popup=5)
            row.prop(chosen, name, text="")
        elif name in ("mode", "direction", "depth", "blocks"):
            layout.row().prop(chosen, name, expand=True)
        else:
            layout.prop(chosen, name, text="" if name == "chosen_cliff" else None)
    if tool.operator.is_dragged:
        layout.prop(chosen, "radius")
        layout.row().prop(chosen, "shape", expand=True, icon_only=True)
    layout.prop(chosen, "mirror", text="")


def _as_class(tool: _Tool) -> type[WorkSpaceTool]:
    click = {"type": "LEFTMOUSE", "value": "PRESS"}

    class Tool(WorkSpaceTool):
        bl_space_type, bl_context_mode = "VIEW_3D", "OBJECT"
        bl_idname, bl_label = tool.idname, f"Warcraft {tool.name}"
        bl_description, bl_icon = tool.operator.__doc__, str(_ICONS / tool.name.lower())
        bl_cursor = "CROSSHAIR"
        bl_keymap = (
            (tool.operator.bl_idname, click, None),
            (tool.operator.bl_idname, click | {"ctrl": True}, {"properties": [("invert", True)]}),
            (Resize.bl_idname, {"type": "F", "value": "PRESS"}, None),
        )

        @staticmethod
        def draw_settings(context: Context, layout: UILayout, _tool: Any) -> None:
            _draw_settings(layout, context, tool)

        @staticmethod
        def draw_cursor(context: Context, _tool: Any, mouse: tuple[int, int]) -> None:
            cursor.draw(context, mouse, None if tool.operator.is_dragged else 0.3)

    return Tool


def add_tools(undo: ExitStack) -> None:
    """As one group, so that they take one place in the toolbar of those who make no maps."""
    for previous, tool in pairwise((None, *_TOOLS)):
        cls, after = _as_class(known(tool)), {previous.idname} if previous else None
        bpy.utils.register_tool(cls, after=after, separator=not previous, group=not previous)
        undo.callback(bpy.utils.unregister_tool, cls)
    handle = SpaceView3D.draw_handler_add(_draw_pathing, (), "WINDOW", "POST_VIEW")
    undo.callback(SpaceView3D.draw_handler_remove, handle, "WINDOW")


def _active_tool(context: Context) -> str:
    tool = known(context.workspace).tools.from_space_view3d_mode("OBJECT")
    return tool.idname if tool and context.mode == "OBJECT" else ""


def _draw_pathing() -> None:
    if _active_tool(bpy.context) == "wartable.pathing" and (terrain := terrain_in(bpy.context)):
        from .overlay import draw

        draw(terrain)


class ChooseTool(Operator):
    """Go back to selecting objects"""

    bl_idname = "view3d.w3e_choose_tool"
    bl_label = "Choose Brush"
    bl_options = {"INTERNAL"}

    tool: hidden()

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        found = (tool.operator for tool in _TOOLS if tool.idname == properties.tool)
        return next(found, cls).__doc__ or ""

    def execute(self, context: Context) -> set[Any]:
        narrowed(context.space_data, SpaceView3D).show_region_tool_header = True
        bpy.ops.wm.tool_set_by_id(name=self.tool)
        return {"FINISHED"}


class BrushPanel(Sidebar):
    bl_idname = "WARTABLE_PT_w3e_tools"
    bl_parent_id = "WARTABLE_PT_w3e"
    bl_label = "Brushes"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.mode == "OBJECT"

    def draw(self, context: Context) -> None:
        grid = self.layout.grid_flow(row_major=True, columns=3, even_columns=True, align=True)
        choices = [*((tool.name, tool.idname) for tool in _TOOLS), ("Select", "builtin.select_box")]
        for name, idname in choices:
            is_active = idname == _active_tool(context)
            known(grid.operator(ChooseTool.bl_idname, text=name, depress=is_active)).tool = idname

"""What the panels and dialogs share."""

from typing import Any

from bpy.types import Context, Panel, UILayout

from ..scene.roots import IsRoot, root_of


class Sidebar(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Wartable"


class RootPanel(Sidebar):
    """A game's main panel, shown while the active object belongs to one of its roots."""

    is_root: IsRoot

    @classmethod
    def poll(cls, context: Context) -> bool:
        return root_of(context.object, cls.is_root) is not None


def form(layout: UILayout) -> UILayout:
    """A column with labels at the left, as Blender's own panels have."""
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    return column


def fields(layout: UILayout, owner: Any, *names: str) -> None:
    column = form(layout)
    for name in names:
        column.prop(owner, name)


def section(layout: UILayout, title: str, owner: Any, *names: str, closed: bool = False) -> None:
    """Options of a dialog under a heading that folds."""
    header, body = layout.panel(f"WARTABLE_{title}", default_closed=closed)
    header.label(text=title)
    if body:
        fields(body, owner, *names)


def fact(layout: UILayout, label: str, value: str) -> None:
    """A value that cannot be edited, in line with those that can."""
    row = layout.split(factor=0.4)
    left = row.row()
    left.alignment = "RIGHT"
    left.label(text=label)
    row.label(text=value)


def button(
    layout: UILayout, operator: str, text: str = "", icon: str = "NONE", **options: Any
) -> None:
    properties = layout.operator(operator, text=text, icon=icon)
    for name, value in options.items():
        setattr(properties, name, value)


def offer_preview(layout: UILayout, context: Context) -> None:
    shading = context.space_data.shading
    if shading.type == "SOLID":
        layout.prop_enum(shading, "type", "MATERIAL", text="Show Materials")

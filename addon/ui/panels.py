"""What the panels and dialogs share."""

from typing import TYPE_CHECKING, Any

from bpy.types import Context, Object, Panel, SpaceView3D, UILayout, UIList

from ..formats.description import Game
from ..scene.blender.narrowing import narrowed
from ..scene.roots import IsRoot, last_file_of, root_of


class Sidebar(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Wartable"

    if TYPE_CHECKING:  # it is None only outside `draw`

        @property
        def layout(self) -> UILayout: ...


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
    layout: UILayout, operator: str, text: str = "", icon: Any = "NONE", **options: Any
) -> None:
    properties = layout.operator(operator, text=text, icon=icon)
    for name, value in options.items():
        setattr(properties, name, value)


def save_button(layout: UILayout, game: Game, root: Object, **options: Any) -> None:
    """One click to the file that the root came from or last went to. With none, it asks."""
    last = last_file_of(root)
    ending = last.suffix.lower() if last else ""
    file_type = next((own for own in game.file_types if ending in own.writes), game.file_types[0])
    operator, row = f"export_scene.{file_type.name}", layout.row(align=True)
    if last is None:
        button(row, operator, "Save...", "FILE_TICK", **options)
        return
    usual, row.operator_context = row.operator_context, "EXEC_DEFAULT"
    button(row, operator, f"Save {last.name}", "FILE_TICK", filepath=str(last), **options)
    row.operator_context = usual  # it holds for the whole panel, whose other buttons open dialogs


def offer_preview(layout: UILayout, context: Context) -> None:
    shading = narrowed(context.space_data, SpaceView3D).shading
    if shading.type == "SOLID":
        layout.prop_enum(shading, "type", "MATERIAL", text="Show Materials")


class ItemList(UIList):
    """A list whose rows depend on nothing but their item."""

    def draw_row(self, layout: UILayout, item: Any) -> None:
        raise NotImplementedError

    def draw_item(
        self,
        context: Context | None,
        layout: UILayout,
        data: Any,
        item: Any,
        icon: Any,
        active_data: Any,
        active_property: Any,
        index: Any,
        flt_flag: Any,
    ) -> None:
        self.draw_row(layout, item)

"""The sidebar's first panel, shown while the active object is none of ours."""

from bpy.types import Context, Panel

from ..scene.roots import is_ours
from .interface import Entry
from .panels import RootPanel, Sidebar


def panel_for(imports_by_game: list[tuple[Entry, ...]]) -> type[Panel]:
    class Home(Sidebar):
        bl_idname = "WARTABLE_PT_home"
        bl_label = "Import"
        bl_order = -1

        @classmethod
        def poll(cls, context: Context) -> bool:
            if context.object is None:  # a game's panel may stay after a deletion
                return not any(panel.poll(context) for panel in RootPanel.__subclasses__())
            return not is_ours(context.object)

        def draw(self, context: Context) -> None:
            for entries in imports_by_game:
                column = self.layout.column(align=True)
                for operator, text in entries:
                    column.operator(operator, text=text)

    return Home

"""The operators and the panel for a map's doodads, units, items and start locations."""

from math import radians
from typing import TYPE_CHECKING, Any

from bpy.props import StringProperty
from bpy.types import Context, Event, UILayout

from ...formats.errors import WartableError
from ...scene.blender.narrowing import known
from ...scene.w3e.properties import W3eTemplate, part_of
from ..operators import Action, require
from ..panels import ItemList, Sidebar, button, fact
from ..placed import edit_mode, tools
from .maps import OnMap
from .panels import Terrain

if TYPE_CHECKING:
    from ...scene.w3e.objects.site import MapSite

_ICONS = {"DOODAD": "MESH_ICOSPHERE", "DESTRUCTIBLE": "CONE", "UNIT": "USER", "ITEM": "SOLO_OFF"}
_FACING_SOUTH = 270  # degrees, as the editor places things
_offered: list[str] = []


class OnObjects(OnMap, tools.SiteTool):
    @classmethod
    def poll(cls, context: Context) -> bool:
        has_types = super().poll(context) and part_of(cls.root(context)).templates
        return require(cls, has_types, "Add a type to a Warcraft III terrain first")

    def site(self, context: Context) -> "MapSite":
        from ...scene.w3e.objects.site import MapSite

        return MapSite(self.root(context))


class AddType(OnMap, Action):
    """Add a type of doodad or destructible to the list, to place or scatter it"""

    bl_idname = "object.w3e_add_type"
    bl_label = "Add Type"

    type_id: StringProperty(
        name="Type",
        description="Search by name, or type the game's four letters, such as LTlt",
        search=lambda _self, _context, _typed: _offered,
        options={"SKIP_SAVE"},
    )

    def invoke(self, context: Context, event: Event) -> set[Any]:
        from ...formats.reporting import collecting
        from ...scene.w3e.objects.adding import known_types
        from ...scene.w3e.objects.site import MapSite

        with collecting():
            _offered[:] = known_types(MapSite(self.root(context)))
        return known(context.window_manager).invoke_props_dialog(self, confirm_text="Add")

    def run(self, context: Context) -> None:
        from ...scene.w3e.objects.adding import add_type
        from ...scene.w3e.objects.site import MapSite

        add_type(MapSite(self.root(context)), self.type_id)


class Place(OnObjects, tools.Place, Action):
    bl_idname = "object.w3e_place"
    bl_description = "Stand a new doodad of the active type on the ground, at the 3D cursor"

    def run(self, context: Context) -> None:
        site = self.site(context)
        entries = site.part.templates[self.chosen(site) :]
        if entries and entries[0].kind in ("UNIT", "ITEM"):
            raise WartableError("The map's script creates units and items: add them in the editor.")
        super().run(context)
        known(context.object).rotation_euler.z = radians(_FACING_SOUTH)


class SwapType(OnObjects, tools.SwapTemplate, Action):
    bl_idname = "object.w3e_swap_template"
    bl_label = "Swap Type"
    bl_description = "Give the selected doodads the active type. They keep their editor IDs"


class RestoreTemplates(OnObjects, tools.RestoreTemplates, Action):
    bl_idname = "object.w3e_restore_templates"


class PutBack(OnObjects, tools.PutBack, Action):
    bl_idname = "object.w3e_drop"


class ToEmpties(OnObjects, tools.ToEmpties, Action):
    bl_idname = "object.w3e_to_empties"


class ToPoints(OnObjects, tools.ToPoints, Action):
    bl_idname = "object.w3e_to_points"


class Duplicate(edit_mode.Duplicate):
    bl_idname = "mesh.w3e_duplicate"
    game = "w3e"


class Turn(edit_mode.Turn, edit_mode.Drag):
    bl_idname = "mesh.w3e_turn"
    game = "w3e"


class Scale(edit_mode.Scale, edit_mode.Drag):
    bl_idname = "mesh.w3e_scale"
    game = "w3e"


class TypeList(ItemList):
    bl_idname = "WARTABLE_UL_w3e_types"

    def draw_row(self, layout: UILayout, item: W3eTemplate) -> None:
        icon: Any = _ICONS[item.kind] if item.collection else "ERROR"
        if item.type_id == "sloc":  # its name ends in the player, and needs the room
            layout.label(text=item.model_name, icon=icon)
            return
        row = layout.split(factor=0.78)
        row.label(text=item.model_name, icon=icon)
        row.label(text=item.type_id)


class Objects(Sidebar):
    bl_idname = "WARTABLE_PT_w3e_objects"
    bl_parent_id = Terrain.bl_idname
    bl_label = "Objects"
    bl_order = 2

    def draw(self, context: Context) -> None:
        layout, part, obj = self.layout, part_of(OnMap.root(context)), context.object
        if part.templates:
            layout.template_list(TypeList.bl_idname, "", part, "templates", part, "active_template")
        button(layout, "object.w3e_add_type", "Add Type...", "ADD")
        if not part.templates:
            return
        if not all(entry.collection for entry in part.templates):
            layout.operator("object.w3e_restore_templates", icon="ERROR")
        row = layout.row(align=True)
        row.operator("object.w3e_place", icon="CURSOR")
        row.operator("object.w3e_swap_template", text="Swap", icon="UV_SYNC_SELECT")
        column = layout.column(align=True)
        button(column, "object.w3e_drop", "Put Back on Ground", "TRIA_DOWN_BAR")
        button(column, "object.w3e_drop", "Reset Selected Heights", "LOOP_BACK", selected_only=True)
        if obj and part_of(obj).role == "POINTS":
            layout.label(text="In Edit Mode: G, R, S, Shift+D, X", icon="INFO")
            layout.operator("object.w3e_to_empties", icon="EMPTY_AXIS")
        elif obj and (shown := obj.instance_collection):
            ids = (entry.type_id for entry in part.templates if entry.collection == shown)
            fact(layout, "Selected Type", next(ids, "Not in the list"))
            layout.operator("object.w3e_to_points", icon="STICKY_UVS_DISABLE")


CLASSES = (
    AddType,
    Place,
    SwapType,
    RestoreTemplates,
    PutBack,
    ToEmpties,
    ToPoints,
    Duplicate,
    Turn,
    Scale,
    TypeList,
    Objects,
)

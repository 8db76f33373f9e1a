"""The operators on an island."""

from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import EnumProperty, FloatVectorProperty, StringProperty
from bpy.types import Context, Event, Object, TextCurve
from mathutils import Vector

from ...formats.reporting import note
from ...scene.blender.narrowing import known
from ...scene.blender.objects import select_only
from ...scene.blender.ownership import why_not_ours
from ...scene.pew.properties import KIND_ITEMS, PLACE_KINDS, is_island, part_of
from ..operators import Action, require
from ..placed import edit_mode, tools
from ..projection import Projection
from .focus import island_for_tools
from .views import ground_in_view

if TYPE_CHECKING:
    from ...scene.pew.objects.site import IslandSite

_NEAR = 500  # metres, from which a house can be made out


@bpy.app.handlers.persistent
def settle_ids(*_arguments: object) -> None:
    for root in filter(is_island, bpy.data.objects[:]):
        from ...scene.pew.objects.site import IslandSite
        from ...scene.placed.roster import settle_before_saving

        settle_before_saving(IslandSite(root))


class OnIsland(tools.SiteTool):
    @classmethod
    def poll(cls, context: Context) -> bool:
        root = island_for_tools(context)
        reason = why_not_ours(root) if root else "Select a part of an Arma island first"
        return require(cls, not reason, reason.removesuffix("."))

    def site(self, context: Context) -> "IslandSite":
        from ...scene.pew.objects.site import IslandSite

        return IslandSite(known(island_for_tools(context)))

    def cursor_or_land(self, context: Context, site: "IslandSite") -> tuple[Vector, bool]:
        """Where to put something new, and whether that is known to be in view.

        The 3D cursor starts at the origin, which is the map's corner and mostly under the sea.
        """
        from ...scene.pew.objects.spots import dry_land

        cursor = known(context.scene).cursor.location
        if any(cursor[:]):
            return cursor, True
        seen = ground_in_view(context, site.root)
        land = dry_land(site, seen)
        note("Placed on land, since the 3D cursor is at the origin. Shift+right-click moves it.")
        view = context.region_data
        return land, land == seen and view is not None and view.view_distance < _NEAR


class AddTemplate(OnIsland, Action):
    """Add a model that objects can show"""

    bl_idname = "object.pew_add_template"
    bl_label = "Add Template"

    path: StringProperty(name="Model", description="As the game finds it: ca\\plants\\oak.p3d")
    kind: EnumProperty(
        name="Kind",
        description="Visitor's class of object",
        items=[("AUTO", "Guess", "Judge by the words in the path", 99), *KIND_ITEMS[1:]],
    )
    size: FloatVectorProperty(
        name="Size",
        description="Of the model's box in metres, if neither it nor a library of it is found",
        default=(4, 4, 4),
        min=0,
        max=1000,
        subtype="XYZ",
    )

    def invoke(self, context: Context, event: Event) -> set[Any]:
        return known(context.window_manager).invoke_props_dialog(self, width=420)

    def run(self, context: Context) -> None:
        from ...scene.pew.templates.entries import add_template
        from ...scene.placed.tools import require_editable_templates, restore_templates

        site = self.site(context)
        require_editable_templates(site)
        kind = next((number for name, _, _, number in KIND_ITEMS if name == self.kind), None)
        add_template(
            site.root,
            self.path,
            kind,
            tuple(self.size),
            lambda template: site.dresser.look_of(template).measure,
        )
        restore_templates(self.site(context))  # afresh, since its list has grown


class AddPlace(OnIsland, Action):
    """Name a town, hill or bay at the 3D cursor. An ordinary text that is selected becomes it"""

    bl_idname = "object.pew_add_place"
    bl_label = "Add Place"

    name: StringProperty(name="Name", description="What the game's map shows", default="New Place")
    kind: EnumProperty(
        name="Kind",
        description="What the game takes the place for",
        items=[(kind, title, f"{kind} in the config") for kind, title in PLACE_KINDS.items()],
    )

    @staticmethod
    def plain_text(context: Context) -> Object | None:
        texts = (obj for obj in context.selected_objects or () if obj.type == "FONT")
        return next((obj for obj in texts if part_of(obj).role == "NONE"), None)

    def invoke(self, context: Context, event: Event) -> set[Any]:
        self.name = self.typed_name(context)
        return known(context.window_manager).invoke_props_dialog(self, confirm_text="Add")

    def typed_name(self, context: Context) -> str:
        label = self.plain_text(context)
        is_given = self.properties.is_property_set("name", ghost=False)
        text = label.data if label and not is_given else None
        return text.body if isinstance(text, TextCurve) else self.name

    def run(self, context: Context) -> None:
        from ...scene.pew.places import add_place

        site, name, label = self.site(context), self.typed_name(context), self.plain_text(context)
        location = label.location if label else self.cursor_or_land(context, site)[0]
        select_only(context, [add_place(site.root, name, self.kind, location, label)])


class LookAgain(OnIsland, Action):
    """Search the data folder and those around the island's file for models, sizes and tiles"""

    bl_idname = "object.pew_look_again"
    bl_label = "Look Again"

    data_path: StringProperty(
        name="Data Folder",
        description="A new folder to stand for the P: drive",
        subtype="DIR_PATH",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def run(self, context: Context) -> None:
        from ...scene.pew.project import look_again

        root = self.site(context).root
        part_of(root).data_path = self.data_path or part_of(root).data_path
        look_again(root)


class SwapTemplate(OnIsland, tools.SwapTemplate, Action):
    bl_idname = "object.pew_swap_template"


class RestoreTemplates(OnIsland, tools.RestoreTemplates, Action):
    bl_idname = "object.pew_restore_templates"


class PutBack(OnIsland, tools.PutBack, Action):
    bl_idname = "object.pew_drop"


class ToEmpties(OnIsland, tools.ToEmpties, Action):
    bl_idname = "object.pew_to_empties"


class ToPoints(OnIsland, tools.ToPoints, Action):
    bl_idname = "object.pew_to_points"


class Duplicate(edit_mode.Duplicate):
    bl_idname = "mesh.pew_duplicate"
    game = "pew"


class Turn(edit_mode.Turn, edit_mode.Drag):
    bl_idname = "mesh.pew_turn"
    game = "pew"


class Scale(edit_mode.Scale, edit_mode.Drag):
    bl_idname = "mesh.pew_scale"
    game = "pew"


class ProjectPew(Projection):
    bl_idname = "mesh.pew_project"
    is_root = staticmethod(is_island)

    def project(self, terrain: Object, sources: list[Object]) -> None:
        from ...scene.pew.ground.projecting import project

        project(terrain, sources)


CLASSES = (
    AddTemplate,
    AddPlace,
    LookAgain,
    SwapTemplate,
    RestoreTemplates,
    PutBack,
    ToEmpties,
    ToPoints,
    Duplicate,
    Turn,
    Scale,
    ProjectPew,
)

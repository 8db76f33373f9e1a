"""Going to a place, an object or a template's objects; and placing where it can be seen."""

from collections import Counter
from typing import Any

from bpy.props import IntProperty, StringProperty
from bpy.types import Context, Event, Menu

from ...scene.blender.narrowing import known
from ...scene.blender.objects import select_only
from ...scene.pew.properties import is_island, part_of, with_role
from ...scene.roots import root_of
from ..operators import Action, require
from ..panels import button, fields
from ..placed import tools
from . import views
from .focus import island_for_tools
from .tools import OnIsland

_MOST_IN_MENU = 24
_visits: Counter[tuple[int, int]] = Counter()  # by island and template


def _place_names(context: Context) -> list[str]:
    from ...scene.pew.objects.spots import name_of

    root = island_for_tools(context)
    places = with_role([obj for obj in known(context.scene).objects if obj.type == "FONT"], "PLACE")
    return sorted({name_of(obj) for obj in places if root_of(obj, is_island) == root} - {""})


def _template_names(context: Context) -> list[str]:
    root = island_for_tools(context)
    return [entry.model_name for entry in part_of(root).templates] if root else []


class GoTo(OnIsland, Action):
    """Look at a place, at the object with an ID, or at each object of a template in turn"""

    bl_idname = "object.pew_go_to"
    bl_label = "Go To"
    bl_options = {"UNDO"}

    place: StringProperty(
        name="Place",
        description="The name of a town, hill or bay, or a part of it",
        options={"SKIP_SAVE"},
        search=lambda _self, context, _typed: _place_names(context),
    )
    id: IntProperty(
        name="Object ID",
        description="The number that missions refer to; -1 for none",
        default=-1,
        min=-1,
        options={"SKIP_SAVE"},
    )
    template: StringProperty(
        name="Template",
        description="The name of a template. Each time, the next of its objects",
        options={"SKIP_SAVE"},
        search=lambda _self, context, _typed: _template_names(context),
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return require(cls, island_for_tools(context), "Select a part of an Arma island first")

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.template:
            return "Look at the next object of this template"
        return "Look at this place" if properties.place else cls.__doc__ or ""

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if self.place or self.template or self.id >= 0:
            return self.execute(context)
        return known(context.window_manager).invoke_props_dialog(self, confirm_text="Go")

    def draw(self, context: Context) -> None:
        fields(self.layout, self, "place", "id", "template")

    def run(self, context: Context) -> None:
        from ...scene.pew.objects import spots

        site = self.site(context)
        if self.place:
            spot = spots.of_place(site, self.place)
        elif self.id >= 0:
            spot = spots.of_id(site, self.id)
        else:
            key = (site.root.session_uid, spots.template_named(site, self.template))
            spot = spots.of_template(site, key[1], _visits[key])
            _visits[key] += 1
        if context.mode == "OBJECT":  # a sculptor goes on sculpting
            select_only(context, [spot.obj])
        views.look_at(context, spot.position, spot.radius)


class GoToMenu(Menu):
    """Look at one of the island's places or objects"""

    bl_idname = "WARTABLE_MT_pew_go_to"
    bl_label = "Go To"

    def draw(self, context: Context | None) -> None:
        layout = known(self.layout)
        layout.operator_context = "INVOKE_DEFAULT"
        button(layout, GoTo.bl_idname, "Place, Object ID or Template...", "VIEWZOOM")
        layout.separator()
        for name in _place_names(known(context))[:_MOST_IN_MENU]:
            button(layout, GoTo.bl_idname, name, place=name)


class Place(OnIsland, tools.Place, Action):
    bl_idname = "object.pew_place"
    bl_description = (
        "Stand a new object of the active template on the ground, at the 3D cursor "
        "(Shift+right-click). While that is at the origin, on land in the middle of the view"
    )

    def run(self, context: Context) -> None:
        from ...scene.pew.objects import spots
        from ...scene.pew.objects.placing import place

        site = self.site(context)
        location, is_in_view = self.cursor_or_land(context, site)
        obj = place(site, self.chosen(site), location)
        select_only(context, [obj])
        if not is_in_view:
            views.look_at(context, location, spots.reach_of(site.templates[self.chosen(site)]))


CLASSES = (GoTo, GoToMenu, Place)

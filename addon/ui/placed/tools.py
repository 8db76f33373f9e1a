"""The sidebar's operators on the objects of any terrain."""

from typing import TYPE_CHECKING, Any

from bpy.props import BoolProperty, IntProperty
from bpy.types import Context

from ...scene.blender.narrowing import known
from ...scene.blender.objects import select_only

if TYPE_CHECKING:
    from ...scene.placed.site import Site


class SiteTool:
    def site(self, context: Context) -> "Site":
        raise NotImplementedError


class TemplateTool(SiteTool):
    template: IntProperty(
        name="Template",
        description="Its place in the list, from 0; by default the active one",
        default=-1,
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def chosen(self, site: "Site") -> int:
        return int(site.part.active_template if self.template < 0 else self.template)


class Place(TemplateTool):
    bl_label = "Place"
    bl_description = "Stand a new object of the active template on the ground, at the 3D cursor"

    def run(self, context: Context) -> None:
        from ...scene.placed.tools import place

        site = self.site(context)
        cursor = known(context.scene).cursor
        select_only(context, [place(site, self.chosen(site), cursor.location)])


class SwapTemplate(TemplateTool):
    bl_label = "Swap Template"
    bl_description = "Give the selected objects the active template. They keep their IDs"

    def run(self, context: Context) -> None:
        from ...scene.placed.tools import swap_template

        site = self.site(context)
        swap_template(site, self.chosen(site))


class RestoreTemplates(SiteTool):
    bl_label = "Restore Templates"
    bl_description = "Make new stand-ins for the templates whose collections were deleted"

    def run(self, context: Context) -> None:
        from ...scene.placed.tools import restore_templates

        restore_templates(self.site(context))


class PutBack(SiteTool):
    bl_label = "Put Back on Ground"
    bl_description = (
        "Give every object its height above the ground again, wherever it now stands. "
        "A lift straight up or down is kept"
    )

    selected_only: BoolProperty(
        name="Only Selected",
        description="Give only the selected objects their height from the file, undoing any lift",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        own = properties.bl_rna.properties["selected_only"].description
        return own if properties.selected_only else cls.bl_description

    def run(self, context: Context) -> None:
        from ...scene.placed.grounding import put_back

        put_back(self.site(context), selected_only=self.selected_only)


class ToEmpties(SiteTool):
    bl_label = "Points to Empties"
    bl_description = "Turn the selected points into empties"

    def run(self, context: Context) -> None:
        from ...scene.placed.conversion import points_to_empties

        select_only(context, points_to_empties(self.site(context)))


class ToPoints(SiteTool):
    bl_label = "Empties to Points"
    bl_description = "Turn the selected empties into points, which stay fast in great numbers"

    def run(self, context: Context) -> None:
        from ...scene.placed.conversion import empties_to_points

        select_only(context, [empties_to_points(self.site(context))])

"""The sidebar's operators on an island."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatVectorProperty, IntProperty, StringProperty
from bpy.types import Context, Event, Object

from ...scene.blender.objects import select_only
from ...scene.pew.properties import KIND_ITEMS, is_island, part_of
from ...scene.roots import root_of
from ..operators import Action, editable_root
from ..projection import Projection


@bpy.app.handlers.persistent  # type: ignore[untyped-decorator]
def settle_copies(_path: str) -> None:
    for root in filter(is_island, bpy.context.scene.objects):
        from ...scene.pew import edit

        edit.settle_copies(root)


class IslandAction(Action):
    @classmethod
    def poll(cls, context: Context) -> bool:
        return editable_root(cls, context, is_island, "a part of an Arma island")

    def root(self, context: Context) -> Object:
        return root_of(context.object, is_island)


class TemplateChoice:
    template: IntProperty(
        name="Template",
        description="Its place in the island's list, from 0; by default the active one",
        default=-1,
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def chosen(self, root: Object) -> int:
        return int(part_of(root).active_template if self.template < 0 else self.template)


class AddTemplate(IslandAction):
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
        description="Of the model's bounding box, in metres. Its centre is at half the height",
        default=(4, 4, 4),
        min=0,
        max=1000,
        subtype="XYZ",
    )

    def invoke(self, context: Context, event: Event) -> set[Any]:
        return context.window_manager.invoke_props_dialog(self, width=420)

    def run(self, context: Context) -> None:
        from ...scene.pew.edit import add_template

        kind = next((number for name, _, _, number in KIND_ITEMS if name == self.kind), None)
        add_template(self.root(context), self.path, kind, tuple(self.size))


class Place(IslandAction, TemplateChoice):
    """Stand a new object of the active template on the ground, at the 3D cursor"""

    bl_idname = "object.pew_place"
    bl_label = "Place"

    def run(self, context: Context) -> None:
        from ...scene.pew.edit import place

        root = self.root(context)
        select_only(context, [place(root, self.chosen(root), context.scene.cursor.location)])


class SwapTemplate(IslandAction, TemplateChoice):
    """Give the selected objects the active template. They keep their IDs"""

    bl_idname = "object.pew_swap_template"
    bl_label = "Swap Template"

    def run(self, context: Context) -> None:
        from ...scene.pew.edit import swap_template

        root = self.root(context)
        swap_template(root, self.chosen(root))


class RestoreTemplates(IslandAction):
    """Make new proxies for the templates whose collections were deleted"""

    bl_idname = "object.pew_restore_templates"
    bl_label = "Restore Templates"

    def run(self, context: Context) -> None:
        from ...scene.pew.edit import restore_templates

        restore_templates(self.root(context))


class DropObjects(IslandAction):
    """Put objects back on ground that has changed, at their old height above it"""

    bl_idname = "object.pew_drop"
    bl_label = "Put Back on Ground"

    selected_only: BoolProperty(
        name="Only Selected",
        description="Give the selected objects their height from the file, wherever they are now",
        options={"SKIP_SAVE"},
    )

    def run(self, context: Context) -> None:
        from ...scene.pew.reshape import drop

        drop(self.root(context), selected_only=self.selected_only)


class ToEmpties(IslandAction):
    """Turn the selected points into empties"""

    bl_idname = "object.pew_to_empties"
    bl_label = "Points to Empties"

    def run(self, context: Context) -> None:
        from ...scene.pew.forms import points_to_empties

        select_only(context, points_to_empties(self.root(context)))


class ToPoints(IslandAction):
    """Turn the selected empties into points, which keep a large island fast"""

    bl_idname = "object.pew_to_points"
    bl_label = "Empties to Points"

    def run(self, context: Context) -> None:
        from ...scene.pew.forms import empties_to_points

        select_only(context, [empties_to_points(self.root(context))])


class ProjectPew(Projection):
    bl_idname = "mesh.pew_project"
    is_root = staticmethod(is_island)

    def project(self, terrain: Object, sources: list[Object]) -> None:
        from ...scene.pew.reshape import project

        project(terrain, sources)


CLASSES = (
    AddTemplate,
    Place,
    SwapTemplate,
    RestoreTemplates,
    DropObjects,
    ToEmpties,
    ToPoints,
    ProjectPew,
)

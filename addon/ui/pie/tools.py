"""The sidebar's operators on a model."""

from typing import Any

import bpy
from bpy.props import EnumProperty, FloatVectorProperty, IntProperty
from bpy.types import Context, Event, Object

from ...formats.errors import WartableError
from ...scene.blender.narrowing import known
from ...scene.blender.objects import select_only
from ...scene.blender.ownership import require_ours
from ...scene.pie.properties import is_model, part_of
from ...scene.pie.structure import loose_selection
from ...scene.roots import root_of
from ..operators import Action, editable_root, hidden, require, scale_option


class ModelAction(Action):
    @classmethod
    def poll(cls, context: Context) -> bool:
        return editable_root(cls, root_of(context.object, is_model), "a part of a PIE model")

    def target(self, context: Context, name: str) -> Object:
        """The object that a panel's row stands for, else the active one."""
        if name and name not in context.scene.objects:
            raise WartableError(f'There is no object "{name}" in the scene.')
        return context.scene.objects[name] if name else known(context.object)


class MakeModel(Action):
    """Put the selected meshes under a root, to give them flags, events and connectors"""

    bl_idname = "object.pie_make_model"
    bl_label = "Make Model"

    scale: scale_option()

    @classmethod
    def poll(cls, context: Context) -> bool:
        return require(cls, context.mode == "OBJECT", "Switch to Object Mode first") and require(
            cls, loose_selection(context), "Select meshes that are not yet part of a model"
        )

    def run(self, context: Context) -> None:
        from ...scene.pie.tools import make_model

        meshes = loose_selection(context)
        root = make_model(meshes, bpy.path.clean_name(meshes[0].name).lower(), self.scale)
        select_only(context, [root, *meshes])


class SelectPart(ModelAction):
    """Select this part of the model"""

    bl_idname = "object.pie_select"
    bl_label = "Select Part"
    bl_options = {"UNDO", "INTERNAL"}

    object: hidden()

    def run(self, context: Context) -> None:
        select_only(context, [self.target(context, self.object)])


class Reorder(ModelAction):
    """Move a level or a connector earlier or later in the file"""

    bl_idname = "object.pie_reorder"
    bl_label = "Reorder"

    object: hidden()
    step: IntProperty(name="Step", description="Places to move; below 0 is earlier", default=1)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return f"Move this {'earlier' if properties.step < 0 else 'later'} in the file"

    def run(self, context: Context) -> None:
        from ...scene.pie.tools import reorder

        reorder(self.target(context, self.object), self.step)


class AddConnector(ModelAction):
    """Add a connector to the first level, at the 3D cursor"""

    bl_idname = "object.pie_add_connector"
    bl_label = "Add Connector"

    def run(self, context: Context) -> None:
        from ...scene.pie.tools import add_connector

        connector = add_connector(known(context.object), context.scene.cursor.location)
        if context.mode == "OBJECT":
            select_only(context, [connector])


class MakeShadow(ModelAction):
    """Give the level a simpler mesh to cast its shadow"""

    bl_idname = "object.pie_make_shadow"
    bl_label = "Make Shadow Mesh"

    method: EnumProperty(
        name="Shape",
        description="What the shadow mesh begins as",
        items=[
            ("HULL", "Convex Hull", "The level wrapped tightly, without its hollows"),
            ("COPY", "Copy", "The level as it is, to simplify by hand"),
        ],
    )

    def run(self, context: Context) -> None:
        from ...scene.pie.tools import make_shadow

        make_shadow(known(context.object), self.method)


class ChangeList(ModelAction):
    """Add a line to this list, or remove this one"""

    bl_idname = "object.pie_change_list"
    bl_label = "Change List"
    bl_options = {"UNDO", "INTERNAL"}

    object: hidden()
    entries: EnumProperty(
        name="List",
        description="Which list to change",
        items=[("textures", "Textures", "The texture lines"), ("events", "Events", "The events")],
    )
    remove: IntProperty(
        name="Remove", description="Which line; -1 adds one", default=-1, options={"SKIP_SAVE"}
    )

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        noun = properties.entries.removesuffix("s")
        return f"Add one more {noun}" if properties.remove < 0 else f"Remove this {noun}"

    def run(self, context: Context) -> None:
        from ...scene.pie.materials.looks import refresh

        owner = self.target(context, self.object)
        require_ours(owner)
        entries = getattr(part_of(owner), self.entries)
        if self.remove < 0:
            entries.add()
        else:
            entries.remove(self.remove)
            refresh(known(root_of(owner, is_model)))


class FindTextures(ModelAction):
    """Look for the model's textures again, and reload those that have changed"""

    bl_idname = "object.pie_find_textures"
    bl_label = "Find Textures"

    def run(self, context: Context) -> None:
        from ...scene.pie.materials.looks import refresh

        refresh(known(root_of(context.object, is_model)), again=True)


class FaceAction(Action):
    @classmethod
    def poll(cls, context: Context) -> bool:
        obj = context.object
        return require(cls, obj and obj.type == "MESH", "Select a mesh")

    def animate(self, context: Context, frames: int, rate: int, size: tuple[float, float]) -> None:
        from ...scene.blender.evaluation import object_mode
        from ...scene.pie.tools import animate_texture

        with object_mode():
            animate_texture(known(context.object), frames, rate, size)


class StillTexture(FaceAction):
    """Take the texture animation away from the selected faces"""

    bl_idname = "mesh.pie_still_texture"
    bl_label = "Remove Texture Animation"

    def run(self, context: Context) -> None:
        self.animate(context, 0, 0, (0, 0))


class AnimateTexture(FaceAction):
    """Make the selected faces step through frames that lie side by side on the texture page"""

    bl_idname = "mesh.pie_animate_texture"
    bl_label = "Animate Texture"

    frames: IntProperty(name="Frames", description="0 removes the animation", default=4, min=0)
    rate: IntProperty(
        name="Rate",
        description="Milliseconds for the whole cycle; for a muzzle flash, for one frame",
        default=400,
        min=1,
    )
    size: FloatVectorProperty(
        name="Frame Size",
        description="Width and height as shares of the page. A width of 1 steps downwards",
        size=2,
        default=(0.125, 0.125),
        min=0.001,
        max=1,
        precision=4,
        subtype="XYZ",
    )

    def invoke(self, context: Context, event: Event) -> set[Any]:
        self.frames = self.frames or 4
        return context.window_manager.invoke_props_dialog(self, confirm_text="Animate")

    def run(self, context: Context) -> None:
        if self.frames == 1:
            raise WartableError("An animation needs 2 frames or more.")
        self.animate(context, self.frames, self.rate, tuple(self.size))


CLASSES = (
    MakeModel,
    SelectPart,
    Reorder,
    AddConnector,
    MakeShadow,
    ChangeList,
    FindTextures,
    AnimateTexture,
    StillTexture,
)

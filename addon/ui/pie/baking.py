"""Bake to Page."""

from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, IntProperty, StringProperty
from bpy.types import Context, Event, Material, Object, PropertyGroup

from ...formats.errors import WartableError
from ...formats.reporting import collecting
from ...scene.blender.ownership import require_ours
from ...scene.pie.properties import is_model, part_of
from ...scene.pie.structure import is_level, levels_of, loose_selection, overlay_of, scene_family
from ...scene.roots import root_of
from ..operators import Action, require
from ..panels import fields, form

_SETTINGS = ("size", "normal_map", "specular_map")
# What is not given comes from the objects' last bake, not from another's.
_FRESH: Any = {"SKIP_SAVE"}


def _chosen(context: Context) -> tuple[list[Object], Object | None]:
    """The levels to bake, and their model's root if they have one."""
    if root := root_of(context.object, is_model):
        return [level.mesh for level in levels_of(root, scene_family())], root
    return loose_selection(context), None


def _material(name: str) -> Material:
    if name not in bpy.data.materials:
        raise WartableError(f'There is no material "{name}" to take team colour.')
    return bpy.data.materials[name]


class TeamMaterial(PropertyGroup):
    use: BoolProperty(
        name="Team Colour", description="Show the player's colour on this material", default=True
    )


class BakePage(Action):
    """Turn all materials of the model, or of the selected meshes, into one texture page"""

    bl_idname = "object.pie_bake_page"
    bl_label = "Bake to Page"
    bl_options = {"UNDO"}

    size: IntProperty(
        name="Size",
        description="The page's width and height in pixels. The game's own have 1024 or fewer",
        default=1024,
        min=16,
        max=4096,
        subtype="PIXEL",
        options=_FRESH,
    )
    normal_map: BoolProperty(
        name="Normal Map", description="Also bake the materials' bumps", options=_FRESH
    )
    specular_map: BoolProperty(
        name="Specular Map", description="Also bake where the materials shine", options=_FRESH
    )
    team_materials: StringProperty(
        name="Team Colour",
        description="The names of the materials that take it, with commas between them",
        options=_FRESH,
    )
    ticks: CollectionProperty(type=TeamMaterial, options={"HIDDEN", "SKIP_SAVE"})  # the dialog's
    again: BoolProperty(options={"HIDDEN", "SKIP_SAVE"}, description="Ask for no options")

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return (
            "Bake the materials as they are now, with the same options" if properties.again else ""
        )

    @classmethod
    def poll(cls, context: Context) -> bool:
        is_chosen = root_of(context.object, is_model) or any(
            map(is_level, context.selected_objects)
        )
        return require(cls, is_chosen, "Select a model, or some meshes")

    def invoke(self, context: Context, event: Event) -> set[Any]:
        from ...scene.pie.baking import bake

        levels, _ = _chosen(context)
        try:
            with collecting():
                materials = None if self.again else bake.materials_of(levels)
        except WartableError:
            materials = None  # the bake says why
        if materials is None:
            return self.execute(context)
        recipe = bake.last_recipe(levels)
        for name in _SETTINGS:
            setattr(self, name, getattr(recipe, name))
        for material in materials:
            entry = self.ticks.add()
            entry.name, entry.use = material.name, material in recipe.team_materials
        return context.window_manager.invoke_props_dialog(self, confirm_text="Bake")

    def draw(self, context: Context) -> None:
        fields(self.layout, self, *_SETTINGS)
        self.layout.label(text="Materials that take the team's colour:")
        column = form(self.layout).column(align=True)
        for entry in self.ticks:
            column.prop(entry, "use", text=entry.name)

    def run(self, context: Context) -> None:
        from ...scene.blender.evaluation import object_mode
        from ...scene.pie.baking import bake

        levels, root = _chosen(context)
        if not levels:
            raise WartableError("There is nothing to bake. Select a part of a model, or meshes.")
        recipe = bake.last_recipe(levels)
        for name in filter(self.properties.is_property_set, _SETTINGS):
            setattr(recipe, name, getattr(self, name))
        if self.ticks:
            recipe.team_materials = [_material(entry.name) for entry in self.ticks if entry.use]
        elif self.properties.is_property_set("team_materials"):
            typed = self.team_materials
            names = [typed] if typed in bpy.data.materials else map(str.strip, typed.split(","))
            recipe.team_materials = [_material(name) for name in names if name]
        with object_mode():
            bake.bake(levels, root, recipe)


class ShowPage(Action):
    """Switch between the baked page and the materials that it was baked from"""

    bl_idname = "object.pie_show_page"
    bl_label = "Show Baked Page"
    bl_options = {"UNDO", "INTERNAL"}

    show: BoolProperty(name="Show", description="The page, and not the materials", default=True)

    def run(self, context: Context) -> None:
        levels, _ = _chosen(context)
        pages = {part_of(level).shown_page for level in levels}
        # What the levels instance was baked with them.
        baked = [obj for obj in bpy.data.objects if part_of(obj).shown_page in pages]
        require_ours(*filter(overlay_of, baked))
        for overlay in filter(None, map(overlay_of, baked)):
            overlay.show_viewport = overlay.show_render = self.show


CLASSES = (TeamMaterial, BakePage, ShowPage)

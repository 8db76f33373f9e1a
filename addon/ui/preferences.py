"""Where the games' files are."""

from typing import Any

import bpy
from bpy.props import CollectionProperty, IntProperty, StringProperty
from bpy.types import AddonPreferences, Context, Operator, PropertyGroup

from ..scene.blender.preferences import ADDON, paths_changed
from .operators import hidden
from .panels import button

_LISTS = {
    "warzone_paths": "Warzone 2100: game folders and .wz archives, tried before an installed game",
    "warcraft_paths": "Warcraft III: a classic install, or folders of extracted game files",
    "arma_paths": "Arma: folders that stand for the P: drive, with models and satellite tiles",
}


def _path_changed(_entry: PropertyGroup, context: Context) -> None:
    context.preferences.is_dirty = True  # Blender does not notice changes within a list
    for obj in bpy.data.objects:
        paths_changed(obj)


class SearchPath(PropertyGroup):
    path: StringProperty(
        name="Path", description="A folder or an archive", subtype="FILE_PATH", update=_path_changed
    )


class ChangePaths(Operator):
    """Add a place to search, or remove this one"""

    bl_idname = "preferences.wartable_paths"
    bl_label = "Change Search Paths"
    bl_options = {"INTERNAL"}

    paths: hidden()
    remove: IntProperty(default=-1, options={"HIDDEN", "SKIP_SAVE"})

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return "Add a place to search" if properties.remove < 0 else "Stop searching this place"

    def execute(self, context: Context) -> set[Any]:
        entries = getattr(context.preferences.addons[ADDON].preferences, self.paths)
        if self.remove < 0:
            entries.add()
        else:
            entries.remove(self.remove)
        context.preferences.is_dirty = True
        return {"FINISHED"}


class Preferences(AddonPreferences):
    bl_idname = ADDON

    warzone_paths: CollectionProperty(type=SearchPath)
    warcraft_paths: CollectionProperty(type=SearchPath)
    arma_paths: CollectionProperty(type=SearchPath)

    def draw(self, context: Context) -> None:
        for name, title in _LISTS.items():
            column = self.layout.box().column()
            column.label(text=title)
            for index, entry in enumerate(getattr(self, name)):
                row = column.row(align=True)
                row.prop(entry, "path", text="")
                button(row, ChangePaths.bl_idname, icon="X", paths=name, remove=index)
            button(column, ChangePaths.bl_idname, "Add Path", "ADD", paths=name)


CLASSES = (SearchPath, ChangePaths, Preferences)

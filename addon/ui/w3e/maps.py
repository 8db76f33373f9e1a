"""The operators that change a whole map, and what happens as a .blend is opened and saved."""

from typing import Any

import bpy
from bpy.props import EnumProperty, IntProperty
from bpy.types import Context, Event, Object

from ...scene.blender.narrowing import known
from ...scene.layout import LAYOUT_VERSION
from ...scene.w3e.properties import is_terrain, part_of
from ..focus import root_in
from ..operators import Action, editable_root
from ..panels import fact, fields
from .files import tilesets

_SIDES = ("left", "right", "bottom", "top")


@bpy.app.handlers.persistent
def _migrate(*_arguments: object) -> None:
    for root in filter(is_terrain, bpy.data.objects[:]):
        if part_of(root).layout_version < LAYOUT_VERSION:
            from ...scene.w3e.maps.saving import adopt_source
            from ...scene.w3e.migration import migrate_if_plain

            adopt_source(root)
            migrate_if_plain(root)


@bpy.app.handlers.persistent
def _settle(*_arguments: object) -> None:
    for root in filter(is_terrain, bpy.data.objects[:]):
        from ...scene.placed.roster import settle_before_saving
        from ...scene.w3e.maps import kept
        from ...scene.w3e.objects.site import MapSite

        kept.settle(root)
        if part_of(root).templates:
            settle_before_saving(MapSite(root))


class OnMap:
    @classmethod
    def poll(cls, context: Context) -> bool:
        return editable_root(cls, root_in(context, is_terrain), "a part of a Warcraft III terrain")

    @staticmethod
    def root(context: Context) -> Object:
        return known(root_in(context, is_terrain))


def _side(name: str) -> Any:
    return IntProperty(
        name=name,
        description=f"Tiles to add in the {name.lower()}, or to cut if negative",
        min=-480,
        max=480,
        options={"SKIP_SAVE"},
    )


class Resize(OnMap, Action):
    """Add or cut tiles at each side. Everything keeps its place, and saving resizes the map"""

    bl_idname = "mesh.w3e_resize"
    bl_label = "Resize Terrain"
    bl_options = {"UNDO"}

    left: _side("West")
    right: _side("East")
    bottom: _side("South")
    top: _side("North")

    def invoke(self, context: Context, event: Event) -> set[Any]:
        return known(context.window_manager).invoke_props_dialog(self, confirm_text="Resize")

    def draw(self, context: Context) -> None:
        part = part_of(self.root(context))
        fields(self.layout, self, *_SIDES)
        width = part.columns - 1 + self.left + self.right
        fact(self.layout, "New Size", f"{width} x {part.rows - 1 + self.bottom + self.top} tiles")

    def run(self, context: Context) -> None:
        from ...formats.w3e.frames import Sides
        from ...scene.w3e.maps.reshaping import resize

        resize(self.root(context), Sides(self.left, self.right, self.bottom, self.top))


class SetTileset(OnMap, Action):
    """Swap the tiles, cliffs and water for another tileset's. Saving changes light and sound too"""

    bl_idname = "mesh.w3e_set_tileset"
    bl_label = "Change Tileset"
    bl_options = {"UNDO"}

    tileset: EnumProperty(
        name="Tileset", description="The one to change to", items=lambda _self, _context: tilesets()
    )

    def run(self, context: Context) -> None:
        from ...scene.w3e.maps.reshaping import set_tileset

        set_tileset(self.root(context), self.tileset)


CLASSES = (Resize, SetTileset)
HANDLERS = (("load_post", _migrate), ("save_pre", _settle))

"""Importing, exporting and adding terrains."""

from functools import cache
from typing import Any

from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty
from bpy.types import Context, Object

from ...formats.description import patterns
from ...formats.reporting import naming
from ...scene.w3e.description import TERRAIN
from ...scene.w3e.properties import is_terrain
from ..operators import Addition, Export, Import, file_path, hidden, scale_option
from ..panels import fields, section

_MARGINS = (6, 6, 4, 8)  # unplayable tiles of a new map: left, right, bottom, top


class ImportW3e(Import):
    """Import the terrain of a Warcraft III map. In a folder map, choose its war3map.w3e"""

    bl_idname = "import_scene.w3e"
    bl_label = "Import W3E"

    filepath: file_path()
    filter_glob: hidden(patterns(TERRAIN.opens))
    scale: scale_option()
    doodads: BoolProperty(name="Doodads", description="Show the map's trees and props as markers")
    texture_path: StringProperty(
        name="Textures",
        description="A folder of the game's ground textures, tried before those in the preferences",
    )

    def draw(self, context: Context) -> None:
        fields(self.layout, self, "scale")
        section(self.layout, "Looks", self, "doodads", "texture_path")

    def add(self, context: Context) -> list[Object]:
        from ...formats.w3e.maps import open_map
        from ...scene.w3e import build
        from ...scene.w3e.objects import markers

        source = open_map(self.path)
        terrain = source.terrain()
        name = source.path.stem
        obj = build.build(terrain, name, context.collection, self.scale, source, self.texture_path)
        if self.doodads:
            markers.add_markers(obj, terrain, source)
        return [obj]


class ExportW3e(Export):
    """Write a .w3e, or replace the terrain of an existing map. The map is backed up first"""

    bl_idname = "export_scene.w3e"
    bl_label = "Export W3E"
    file_type = TERRAIN
    check_extension = None  # a map's is right too
    is_root = staticmethod(is_terrain)
    noun = "terrain"

    filepath: file_path()
    filter_glob: hidden(patterns(TERRAIN.writes))
    collection: hidden()
    clamp: BoolProperty(
        name="Clamp Heights", description="Flatten what is too high or too low, and do not refuse"
    )
    update_pathing: BoolProperty(
        name="Update Pathing",
        description="Refresh where units can walk and build, on cells whose terrain changed",
        default=True,
    )
    move_doodads: BoolProperty(
        name="Move Doodads", description="Lift or lower doodads with their ground", default=True
    )

    def draw(self, context: Context) -> None:
        fields(self.layout, self, "clamp")
        section(self.layout, "Into a Map", self, "update_pathing", "move_doodads")

    def run(self, context: Context) -> None:
        from ...formats.w3e.maps import save_terrain
        from ...scene.w3e.gather import gather

        root = self.root(context)
        with naming(self.path.name):
            terrain = gather(root, clamp=self.clamp)
        save_terrain(
            terrain, self.path, update_pathing=self.update_pathing, move_doodads=self.move_doodads
        )


@cache  # Blender needs the strings of a changing list kept alive
def _tilesets() -> list[tuple[str, str, str]]:
    from ...formats.w3e.tiles import TILESETS

    ordered = sorted(TILESETS.values(), key=lambda tileset: tileset.letter != "L")
    return [(tileset.letter, tileset.name, "") for tileset in ordered]


def _side(name: str) -> Any:
    return IntProperty(
        name=name,
        description="In tiles. The editor uses multiples of 32",
        default=64,
        min=32,
        max=480,
    )


class AddTerrain(Addition):
    """Add a flat Warcraft III terrain, like the World Editor's new map"""

    bl_idname = "mesh.w3e_add"
    bl_label = "Add Warcraft III Terrain"

    tileset: EnumProperty(
        name="Tileset",
        description="Decides the textures and the water",
        items=lambda _self, _context: _tilesets(),
    )
    width: _side("Width")
    height: _side("Height")
    scale: scale_option()

    def add(self, context: Context) -> list[Object]:
        import numpy as np

        from ...formats.w3e import blank, edits
        from ...scene.w3e.build import build

        terrain = blank(self.tileset, self.width, self.height)
        edits.randomise_variations(terrain, np.ones(terrain.shape, bool), seed=0)
        edits.mark_margins(terrain, *_MARGINS)
        return [build(terrain, "Terrain", context.collection, self.scale)]


CLASSES = (ImportW3e, ExportW3e, AddTerrain)

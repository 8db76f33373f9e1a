"""Importing, exporting and adding terrains."""

from functools import cache
from typing import Any

from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty
from bpy.types import Context, Object

from ...formats.description import patterns
from ...scene.blender.narrowing import known
from ...scene.w3e.description import TERRAIN
from ...scene.w3e.properties import is_terrain, part_of
from ..operators import Addition, Export, Import, file_path, hidden, scale_option
from ..panels import fields, section
from ..placed import editors

_FOLLOWING = ("update_pathing", "update_shadows", "update_minimap", "move_doodads", "move_units")
_MARGINS = (6, 6, 4, 8)  # unplayable tiles of a new map: left, right, bottom, top


class ImportW3e(Import):
    """Import a Warcraft III map or terrain. In a folder map, choose its war3map.w3e"""

    bl_idname = "import_scene.w3e"
    bl_label = "Import Warcraft III"

    filepath: file_path()
    filter_glob: hidden(patterns(TERRAIN.opens))
    scale: scale_option()
    doodads: BoolProperty(
        name="Objects",
        description="Bring the map's doodads, destructibles, units, items and start locations",
        default=True,
    )
    objects: EnumProperty(
        name="As",
        description="The form that the objects take",
        items=[
            ("AUTO", "Automatic", "Empties up to 20,000 objects, and points beyond that"),
            ("EMPTIES", "Empties", "One Blender object each, to click and move"),
            ("POINTS", "Points", "The vertices of one mesh, which stays fast in great numbers"),
        ],
    )
    texture_path: StringProperty(
        name="Game Files",
        description="A folder of the game's textures, models and tables, or a classic install. "
        "It is tried before those in the preferences",
    )

    def draw(self, context: Context) -> None:
        fields(self.layout, self, "scale", "doodads", "objects", "texture_path")

    def add(self, context: Context) -> list[Object]:
        from ...formats.w3e.maps import open_map
        from ...scene.w3e.maps.opening import build_map

        source = open_map(self.path)
        terrain, form = source.terrain(), self.objects if self.doodads else None
        collection = known(context.collection)
        obj = build_map(source, terrain, collection, self.scale, self.texture_path, form)
        if part_of(obj).templates:
            editors.prepare(context)
        self.conclude([obj], f"a terrain of {terrain.size_text} tiles", source.file)
        return [obj]


def _following(name: str, description: str) -> Any:
    return BoolProperty(name=name, description=description, default=True)


class ExportW3e(Export):
    """Save into a map, which is backed up first; as a copy of the terrain's map; or as a .w3e"""

    bl_idname = "export_scene.w3e"
    bl_label = "Export Warcraft III"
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
    merge: BoolProperty(
        name="Merge",
        description="Keep what other programs have changed in the terrain's own map. "
        "Without this, the scene's ground replaces the map's",
        default=True,
        options={"SKIP_SAVE"},
    )
    repeat: BoolProperty(
        name="Repeat Edits",
        description="Write every edit since the import again, as when the World Editor has saved "
        "an older state over them. Its other changes stay",
        options={"SKIP_SAVE"},
    )
    update_pathing: _following(
        "Update Pathing", "Refresh where units can walk and build, on cells that changed"
    )
    update_shadows: _following(
        "Update Shadows", "Bake the ground's shadows anew where they changed, if the map has any"
    )
    update_minimap: _following(
        "Update Minimap", "Paint the minimap anew where it changed, and move its icons"
    )
    move_doodads: _following("Move Doodads", "Lift or lower doodads with their ground")
    move_units: _following("Move Units", "Lift or lower units and items with their ground")

    def draw(self, context: Context) -> None:
        fields(self.layout, self, "clamp")
        section(self.layout, "Into a Map", self, "merge", "repeat", *_FOLLOWING)

    def run(self, context: Context) -> None:
        from ...scene.w3e.maps.saving import save

        options = {name: getattr(self, name) for name in ("clamp", "merge", "repeat", *_FOLLOWING)}
        save(self.root(context), self.path, **options)


@cache  # Blender needs the strings of a changing list kept alive
def tilesets() -> list[tuple[str, str, str]]:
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
        items=lambda _self, _context: tilesets(),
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

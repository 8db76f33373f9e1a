"""What a terrain's objects hold beyond their meshes. Loaded at start-up, so it imports little."""

from bpy.props import (
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from bpy.types import Image, Material, Mesh, Object, PropertyGroup

from ..placed.properties import PlacedPart, TemplateEntry
from ..roots import DEFAULT_SCALE

PROPERTY = "wartable_w3e"  # on every object


def part_of(obj: Object) -> "W3ePart":
    return getattr(obj, PROPERTY)


def is_terrain(obj: Object) -> bool:
    return obj.type == "MESH" and part_of(obj).role == "TERRAIN"


class W3eTile(PropertyGroup):
    tile_id: StringProperty(name="ID", description="The game's four letters; %00 is a zero byte")
    material: PointerProperty(name="Material", description="Its slot's material", type=Material)
    image: PointerProperty(
        name="Image", description="The game's picture; without one a stand-in is made", type=Image
    )


class W3eTemplate(TemplateEntry, PropertyGroup):
    type_id: StringProperty(name="ID", description="The game's four letters; %00 is a zero byte")
    kind: EnumProperty(
        name="Kind",
        description="What the game takes the type for",
        items=[
            ("DOODAD", "Doodad", "Scenery"),
            ("DESTRUCTIBLE", "Destructible", "A tree, gate or bridge"),
            ("UNIT", "Unit", "A unit, a building or a start location"),
            ("ITEM", "Item", "Something to pick up"),
        ],
    )
    variation: IntProperty(
        name="Variation", description="The one that it shows; -1 if it stands for all", default=-1
    )
    variations: IntProperty(name="Variations", description="How many the type has", default=1)
    player: IntProperty(name="Player", description="A unit's owner, counted from 0")


class W3ePart(PlacedPart, PropertyGroup):
    role: EnumProperty(
        name="Role",
        description="What the object is in a Warcraft III terrain",
        items=[
            ("NONE", "None", ""),
            ("TERRAIN", "Terrain", "The ground, and the root of the rest"),
            ("WATER", "Water", "The water's surface"),
            ("DOODADS", "Doodads", "Markers for the map's doodads, which are not exported"),
            ("OBJECT", "Object", "A doodad, unit, item or start location"),
            ("POINTS", "Points", "Many objects, one per vertex"),
            ("CLIFFS", "Cliffs", "The walls drawn for its cliffs, which are not exported"),
        ],
    )
    version: IntProperty(
        name="Version",
        description="11 holds 16 textures. 12 holds 64, and needs Warcraft III 2.0.3",
        default=11,
        min=11,
        max=12,
    )
    scale: FloatProperty(
        name="Scale", description="Blender units per game unit", default=DEFAULT_SCALE, min=1e-6
    )
    rows: IntProperty(name="Rows", description="Points from south to north")
    columns: IntProperty(name="Columns", description="Points from west to east")
    offset: FloatVectorProperty(name="Offset", description="The first point, in game units", size=2)
    tileset: StringProperty(name="Tileset", description="The main tileset's letter")
    custom_tileset: IntProperty(name="Custom Tileset", description="1 if the list was changed")
    textures: CollectionProperty(name="Ground Textures", type=W3eTile)
    cliffs: CollectionProperty(name="Cliff Types", type=W3eTile)
    blight: PointerProperty(name="Blight", type=W3eTile)
    trailing: StringProperty(name="Trailing Bytes", description="After the last point, as hex")
    water_faces: IntProperty(name="Water Faces", description="How many the water was made with")
    source: StringProperty(name="Source", description="The map in which textures are sought")
    texture_path: StringProperty(name="Textures", description="Where textures are sought next")
    templates: CollectionProperty(name="Types", type=W3eTemplate)
    kept: PointerProperty(
        name="Kept", description="What was imported and last saved, to tell edits by", type=Mesh
    )
    source_slot: IntProperty(name="Source", description="The slot that it began as", default=-1)


CLASSES = (W3eTile, W3eTemplate, W3ePart)

"""What an island's objects hold beyond their meshes. Loaded at start-up, so it imports little."""

from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    IntVectorProperty,
    PointerProperty,
    StringProperty,
)
from bpy.types import Collection, Context, Mesh, Object, PropertyGroup

from ..blender.hooks import Hook
from ..roots import Part

CODE_PAGE_ITEMS = [
    ("cp1250", "Central European (1250)", "Czech, Polish, Hungarian and their neighbours"),
    ("cp1251", "Cyrillic (1251)", "Russian, Ukrainian and their neighbours"),
    ("cp1252", "Western (1252)", "English, French, German, Spanish and their neighbours"),
    ("utf-8", "UTF-8", "Unicode"),
]
KIND_ITEMS = [  # numbered as in the file
    ("UNDEFINED", "Undefined", "Of no known kind", 0),
    ("NATURAL", "Natural", "A tree, bush or rock", 1),
    ("ARTIFICIAL", "Artificial", "A building, wall or other made thing", 2),
    ("ROAD", "Road", "A piece of road", 3),
    ("FOREST", "Forest", "A block of forest", 4),
    ("ROAD_2", "Road (VBS)", "A piece of road in VBS2", 5),
]

code_page_changed, ground_look_changed = Hook(), Hook()


def part_of(obj: Object) -> "PewPart":
    return obj.wartable_pew


def is_island(obj: Object) -> bool:
    return obj.type == "MESH" and part_of(obj).role == "ISLAND"


def is_points(obj: Object) -> bool:
    return obj.type == "MESH" and part_of(obj).role == "POINTS"


def _read_texts_again(part: "PewPart", _context: Context) -> None:
    if is_island(part.id_data):
        code_page_changed(part.id_data)


def _swap_material(part: "PewPart", _context: Context) -> None:
    ground_look_changed(part.id_data)


class PewTemplate(PropertyGroup):
    path: StringProperty(name="Model", description="The .p3d, as the game finds it")
    model_name: StringProperty(name="Name", description="What Visitor and Terrain Builder call it")
    kind: EnumProperty(name="Kind", description="Visitor's class of object", items=KIND_ITEMS)
    collection: PointerProperty(
        name="Collection", description="What the template's objects show", type=Collection
    )
    record: StringProperty(name="Record", description="The template as imported, in hex")
    is_estimate: BoolProperty(name="Estimated Centre", description="The centre is from a WRP")
    is_unlisted: BoolProperty(name="Unlisted", description="Objects use it, but the file lacks it")


class PewName(PropertyGroup):
    """The name of an object on a point, where that is not its name in the file."""


class PewPart(Part, PropertyGroup):
    role: EnumProperty(
        name="Role",
        description="What the object is in an Arma island",
        items=[
            ("NONE", "None", "An instance of a template counts as a new object"),
            ("ISLAND", "Island", "The terrain, and the root of the rest"),
            ("OBJECT", "Object", "One object of the island"),
            ("POINTS", "Points", "Many objects, one per vertex"),
            ("PLACE", "Place", "A named place"),
            ("DRAWING", "Drawing", "A zone or a road, which is shown but not edited"),
            ("SEA", "Sea", "The sea level, which is not exported"),
        ],
    )
    token: IntProperty(name="Island", description="Ties objects to the import that they are from")

    # An island's
    version: IntProperty(
        name="Version", description="POSEW58, 59 or 60", default=60, min=58, max=60
    )
    material_folder: StringProperty(name="Materials", description="Where the .rvmat files are")
    model_folder: StringProperty(name="Models", description="Put in front of every model's path")
    class_name: StringProperty(name="Class", description="The name in the game's config")
    segment_size: FloatProperty(name="Segment Size", description="Of the satellite map, in metres")
    cell_size: FloatProperty(name="Cell Size", description="Metres between heights")
    shape: IntVectorProperty(name="Shape", description="Rows and columns of heights", size=2)
    window: IntVectorProperty(
        name="Region", description="First row and column, and how many of each, in Blender", size=4
    )
    code_page: EnumProperty(
        name="Code Page",
        description="How to read accented letters. Text that is not edited keeps its bytes",
        items=CODE_PAGE_ITEMS,
        update=_read_texts_again,
    )
    shown_code_page: StringProperty(name="Shown Code Page", description="The one last applied")
    show_surface: BoolProperty(
        name="Show Surface Cells",
        description="Colour the ground by its surface material, in place of height and slope",
        update=_swap_material,
    )
    templates: CollectionProperty(name="Templates", type=PewTemplate)
    active_template: IntProperty(name="Template", description="The template to place or swap to")
    originals: PointerProperty(
        name="Originals", description="The objects as imported, and what is not edited", type=Mesh
    )
    template_home: PointerProperty(name="Templates", type=Collection)
    template_index: PointerProperty(
        name="Template Index", description="The templates in order, for points", type=Collection
    )
    next_slot: IntProperty(name="Next Slot", description="No export has used it or a later one")
    place_count: IntProperty(name="Places", description="How many the file had, deleted ones too")
    drawing_count: IntProperty(name="Drawings", description="How many zones and roads are shown")

    # An object's or a place's
    slot: IntProperty(name="Slot", description="Its place in the file; -1 if new", default=-1)
    source: IntProperty(name="Source", description="The slot that it began as", default=-1)
    template: IntProperty(name="Template", description="To restore if its collection is deleted")
    instance_name: StringProperty(name="Name", description="The object's own name in Visitor")

    # A place's, with `class_name`
    kind: StringProperty(name="Type", description="Such as NameCity, NameVillage, Hill or Marine")
    config: StringProperty(name="Config", description="Further lines for the place's class")
    size: FloatVectorProperty(name="Size", description="East-west and north-south", size=2)
    record: StringProperty(name="Record", description="The place as imported, in hex")

    # Of points
    names: CollectionProperty(name="Names", type=PewName)


CLASSES = (PewTemplate, PewName, PewPart)

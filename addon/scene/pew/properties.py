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
from bpy.types import Context, Image, Mesh, Object, PropertyGroup

from ..blender.hooks import Hook
from ..blender.narrowing import narrowed
from ..blender.versions import PATH_OPTIONS
from ..placed.properties import PlacedPart, TemplateEntry

PROPERTY = "wartable_pew"  # on every object
LANDMARKS = "wartable_pew_landmarks"  # on the collection of an island's places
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
PLACE_KINDS = {  # as the game's configs spell them
    "NameVillage": "Village",
    "NameCity": "Town",
    "NameCityCapital": "Capital",
    "NameLocal": "Local Name",
    "NameMarine": "Bay or Sea",
    "Hill": "Hill",
    "ViewPoint": "View Point",
    "Airport": "Airport",
    "VegetationBroadleaf": "Broadleaf Wood",
    "VegetationFir": "Fir Wood",
    "CityCenter": "Town Centre (for the AI)",
    "StrongpointArea": "Strongpoint (for the AI)",
    "FlatArea": "Flat Area (for the AI)",
    "FlatAreaCity": "Flat Area in a Town (for the AI)",
    "FlatAreaCitySmall": "Small Flat Area in a Town (for the AI)",
}

DATA_PATH_TIP = (
    "The folder that stands for the P: drive, with models, textures and satellite tiles. Those of "
    "the preferences are searched too, and the folders beside and above the island's file"
)

code_page_changed, ground_look_changed = Hook(), Hook()


def part_of(obj: Object) -> "PewPart":
    return getattr(obj, PROPERTY)


def is_island(obj: Object) -> bool:
    return obj.type == "MESH" and part_of(obj).role == "ISLAND"


def is_points(obj: Object) -> bool:
    return obj.type == "MESH" and part_of(obj).role == "POINTS"


def with_role(objects: list[Object], role: str) -> list[Object]:
    return [obj for obj in objects if part_of(obj).role == role]


def _read_texts_again(part: "PewPart", _context: Context) -> None:
    if is_island(island := narrowed(part.id_data, Object)):
        code_page_changed(island)


def _swap_material(part: "PewPart", _context: Context) -> None:
    ground_look_changed(narrowed(part.id_data, Object))


def _are_templates_shown(part: "PewPart") -> bool:
    return bool(part.template_home and not part.template_home.hide_viewport)


def _show_templates(part: "PewPart", value: bool) -> None:
    if part.template_home:
        part.template_home.hide_viewport = not value


class PewTemplate(TemplateEntry, PropertyGroup):
    path: StringProperty(name="Model", description="The .p3d, as the game finds it")
    kind: EnumProperty(name="Kind", description="Visitor's class of object", items=KIND_ITEMS)
    record: StringProperty(name="Record", description="The template as imported, in hex")
    is_estimate: BoolProperty(name="Estimated Centre", description="The centre is from a WRP")
    is_unknown: BoolProperty(name="Unknown Centre", description="No library or model has given it")
    box: FloatVectorProperty(
        name="Box", description="Lowest and highest corner of the model, if measured", size=6
    )
    shown: EnumProperty(
        name="Shown As",
        description="What the project had of the model",
        items=[
            ("GUESS", "Stand-in, size guessed", "Neither the model nor a library was found"),
            ("SIZED", "Stand-in, true size", "A library or a binarised model gave its size"),
            ("MODEL", "Model", "Its own mesh"),
        ],
    )
    lift: FloatProperty(name="Lift", description="How far the true centre is above the file's")
    is_unlisted: BoolProperty(name="Unlisted", description="Objects use it, but the file lacks it")


class PewPart(PlacedPart, PropertyGroup):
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
    ground_look: EnumProperty(
        name="Ground",
        description="What the ground shows",
        items=[
            ("SATELLITE", "Satellite", "The satellite picture, where its tiles were found"),
            ("MASK", "Mask", "The mask, whose colours are the surfaces"),
            ("HEIGHT", "Height", "Colours by height and slope"),
        ],
        update=_swap_material,
    )
    satellite: PointerProperty(name="Satellite", description="The joined tiles", type=Image)
    mask: PointerProperty(name="Mask", description="The joined tiles of the mask", type=Image)
    source_file: StringProperty(name="Source", description="Its project is sought around this")
    data_path: StringProperty(
        name="Data Folder", description=DATA_PATH_TIP, subtype="DIR_PATH", options=PATH_OPTIONS
    )
    findings: StringProperty(
        name="Found", description="What the last look through the project gave"
    )
    show_templates: BoolProperty(
        name="Show Templates",
        description="Show the templates' own collections at the origin, to edit or replace shapes",
        get=_are_templates_shown,
        set=_show_templates,
    )
    templates: CollectionProperty(name="Templates", type=PewTemplate)
    originals: PointerProperty(
        name="Originals", description="The objects as imported, and what is not edited", type=Mesh
    )
    place_count: IntProperty(name="Places", description="How many the file had, deleted ones too")
    drawing_count: IntProperty(name="Drawings", description="How many zones and roads are shown")

    # An object's
    source: IntProperty(name="Source", description="The slot that it began as", default=-1)

    # A place's, with `class_name` and `slot`
    kind: StringProperty(
        name="Type",
        description="What the game takes the place for. Choose one, or type another",
        search=lambda _part, _context, _typed: list(PLACE_KINDS.items()),
    )
    config: StringProperty(name="Config", description="Further lines for the place's class")
    size: FloatVectorProperty(name="Size", description="East-west and north-south", size=2)
    record: StringProperty(name="Record", description="The place as imported, in hex")


CLASSES = (PewTemplate, PewPart)

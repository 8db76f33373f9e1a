"""What a model's objects hold beyond their geometry. Loaded at start-up, so it imports little."""

from collections.abc import Callable
from typing import Any

from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from bpy.types import Context, Image, Material, Object, PropertyGroup

from ..blender.hooks import Hook
from ..blender.narrowing import narrowed
from ..blender.objects import lineage
from ..blender.ownership import is_ours_to_change
from ..roots import DEFAULT_SCALE, Part, root_of

PROPERTY = "wartable_pie"
TEAM_COLOURS = {
    "GREEN": "107010",
    "ORANGE": "FFB035",
    "GREY": "909090",
    "BLACK": "202020",
    "RED": "9B0F0F",
    "BLUE": "2731B9",
    "PINK": "D010B0",
    "CYAN": "20D0D0",
    "YELLOW": "F0E810",
    "PURPLE": "700074",
    "WHITE": "E0E0E0",
    "BRIGHT_BLUE": "2020FF",
    "NEON_GREEN": "00A000",
    "INFRARED": "400000",
    "ULTRAVIOLET": "100040",
    "BROWN": "406000",
}
TEAM_ITEMS = [(key, key.replace("_", " ").title(), f"#{rgb}") for key, rgb in TEAM_COLOURS.items()]
TILESET_ITEMS = [
    ("0", "Arizona", "The desert tileset, and the default for the others"),
    ("1", "Urban", "The city tileset"),
    ("2", "Rockies", "The mountain tileset"),
]

looks_changed, interpolate_changed, frame_time_changed = Hook(), Hook(), Hook()


def part_of(obj: Object) -> "PiePart":
    return getattr(obj, PROPERTY)


def is_model(obj: Object) -> bool:
    return bool(part_of(obj).role == "MODEL")


def is_imported(root: Object | None) -> bool:
    """Whether a model came from a file or the game, and was not made in Blender."""
    return root is not None and bool(part_of(root).source or part_of(root).folder)


def _refresh_looks(owner: PropertyGroup, _context: Context) -> None:
    # A root gets its role last, so nothing runs while a model is being built.
    if root := root_of(narrowed(owner.id_data, Object), is_model):
        looks_changed(root)


def _share(name: str) -> Callable[["PiePart", Context], None]:
    """A change that holds for all the models of an assembled unit."""

    def update(part: "PiePart", context: Context) -> None:
        _refresh_looks(part, context)
        if part.role == "MODEL":
            *_, main = filter(is_model, lineage(narrowed(part.id_data, Object)))
            for other in filter(is_model, (main, *main.children_recursive)):
                if is_ours_to_change(other) and getattr(part_of(other), name) != getattr(
                    part, name
                ):
                    setattr(part_of(other), name, getattr(part, name))

    return update


def _forget_image(texture: "PieTexture", context: Context) -> None:
    texture.image = texture.mask = None
    _refresh_looks(texture, context)


def _follow_interpolate(part: "PiePart", _context: Context) -> None:
    if root := root_of(narrowed(part.id_data, Object), is_model):
        interpolate_changed(root)


def _follow_frame_time(part: "PiePart", _context: Context) -> None:
    frame_time_changed(narrowed(part.id_data, Object))


def _flag(bit: int, name: str, description: str) -> Any:
    def get(part: "PiePart") -> bool:
        return bool(part.flags & bit)

    def put(part: "PiePart", value: bool) -> None:
        part.flags = part.flags & ~bit | bit * value

    return BoolProperty(name=name, description=description, get=get, set=put, options=set())


class PieTexture(PropertyGroup):
    kind: EnumProperty(
        name="Kind",
        description="What the game uses the picture for",
        items=[
            ("TEXTURE", "Texture", "The texture page"),
            ("TCMASK", "Team Mask", "Where the team's colour shows. Needs PIE 4"),
            ("NORMALMAP", "Normal Map", "Small bumps"),
            ("SPECULARMAP", "Specular Map", "Where the surface shines"),
        ],
        update=_forget_image,
    )
    tileset: EnumProperty(
        name="Tileset",
        description="Where this picture is used. Any but Arizona needs PIE 4",
        items=TILESET_ITEMS,
        update=_refresh_looks,
    )
    file: StringProperty(
        name="File", description="The name of a .png in the game's texpages", update=_forget_image
    )
    size: StringProperty(name="Size", description="Width and height, which only old games read")
    image: PointerProperty(name="Image", description="The picture that was found", type=Image)
    mask: PointerProperty(name="Mask", description="The mask named after the page", type=Image)


class PieEvent(PropertyGroup):
    kind: EnumProperty(
        name="Event",
        description="When the game shows the other model",
        items=[
            ("1", "Active", "While a unit moves or a structure works"),
            ("2", "Firing", "While it fires"),
            ("3", "Dying", "As it dies"),
        ],
    )
    file: StringProperty(name="Model", description="The .pie that the game shows in its place")


class PieMaterial(PropertyGroup):
    material: PointerProperty(name="Material", description="It takes team colour", type=Material)


class PieBake(PropertyGroup):
    size: IntProperty(name="Size", description="The page's width and height; 0 if never baked")
    normal_map: BoolProperty(name="Normal Map", description="Whether a normal map was baked")
    specular_map: BoolProperty(name="Specular Map", description="Whether a specular map was baked")
    team_materials: CollectionProperty(name="Team Materials", type=PieMaterial)


class PieSaving(PropertyGroup):
    """The options of the last export, which Save repeats."""

    version: StringProperty(name="Version", description="As export's", default="AUTO")
    shadows: BoolProperty(name="Shadow Meshes", description="As export's", default=True)
    pages: BoolProperty(name="Write Pages", description="As export's")
    folder: StringProperty(name="Folder", description="As the mod export's")


class PiePart(Part, PropertyGroup):
    role: EnumProperty(
        name="Role",
        description="What the object is in a PIE model",
        items=[
            (
                "NONE",
                "None",
                "Inside a model, a mesh counts as a level and an empty as a connector",
            ),
            ("MODEL", "Model", "The root of a model"),
            ("LEVEL", "Level", "A mesh of the model"),
            ("CONNECTOR", "Connector", "Where the game attaches another model"),
            ("SHADOW", "Shadow Mesh", "A simpler mesh that casts its level's shadow"),
            ("LEFT_OUT", "Left Out", "It hangs under the root, but is not exported"),
        ],
    )
    order: IntProperty(name="Order", description="Its place among its kind; 0 is last", min=0)

    # A model's
    version: IntProperty(
        name="Version", description="The PIE version that export keeps", default=4, min=2, max=4
    )
    scale: FloatProperty(
        name="Scale",
        description="Blender units per game unit. Halve it to export the model twice as large",
        default=DEFAULT_SCALE,
        min=1e-6,
        precision=6,
    )
    file_name: StringProperty(
        name="File Name", description="The model's file when several are exported at once"
    )
    source: StringProperty(name="Source", description="The file near which textures are sought")
    game_path: StringProperty(name="Game", description="Where textures are sought next")
    folder: StringProperty(
        name="Folder", description="Where the model lay in the game, and where a mod puts it"
    )
    saving: PointerProperty(name="Saving", description="How it was last written", type=PieSaving)
    events: CollectionProperty(name="Events", type=PieEvent)
    team: EnumProperty(
        name="Team Colour",
        description="The colour to show on the team mask, for the whole unit. Not exported",
        items=TEAM_ITEMS,
        update=_share("team"),
    )
    tileset: EnumProperty(
        name="Tileset",
        description="Whose textures to show, for the whole unit. Not exported",
        items=TILESET_ITEMS,
        update=_share("tileset"),
    )

    # A model's, which a level may override
    textures: CollectionProperty(name="Textures", type=PieTexture)
    flags: IntProperty(
        name="Type", description="All bits of TYPE", default=0x200, min=0, update=_refresh_looks
    )
    no_additive: _flag(0x1, "Never Additive", "Never blend additively, even as a projectile")
    additive: _flag(0x2, "Additive", "Add the model's light to what is behind it")
    premultiplied: _flag(0x4, "Premultiplied", "Blend with premultiplied alpha")
    roll_to_camera: _flag(0x10, "Roll to Camera", "Roll to face the camera, as a beam does")
    pitch_to_camera: _flag(0x20, "Face Camera", "Pitch and roll to face the camera, as a ball does")
    no_stretch: _flag(0x1000, "No Stretching", "Do not stretch the base down to the ground")
    team_mask: _flag(0x10000, "Team Mask", "Use the team mask that is named after the page")
    interpolate: EnumProperty(
        name="Interpolate",
        description="Whether the game blends between animation frames",
        items=[
            ("UNSET", "Default", "A level follows its model, and a model blends"),
            ("ON", "Blend", "Move smoothly from frame to frame"),
            ("OFF", "Step", "Jump from frame to frame"),
        ],
        update=_follow_interpolate,
    )

    # A level's
    own_flags: BoolProperty(
        name="Own Flags",
        description="Use these flags in place of the model's. Needs PIE 4",
        update=_refresh_looks,
    )
    frame_time: IntProperty(
        name="Frame Time",
        description="Milliseconds per frame in the game. 0 samples the scene's frames and rate",
        min=0,
        update=_follow_frame_time,
    )
    frame_step: FloatProperty(name="Frame Step", description="Scene frames per game frame")
    frame_count: IntProperty(name="Frames", description="How many frames the file had")
    cycles: IntProperty(
        name="Cycles", description="How often an event plays the animation; 0 is for ever", min=0
    )
    shown_page: StringProperty(name="Shown Page", description="The page of the level's material")
    bake: PointerProperty(name="Bake", description="How it was last baked", type=PieBake)
    comment: StringProperty(name="Comment", description="Written after LEVEL, in PIE 4")
    obsolete_lines: StringProperty(name="Obsolete Lines", description="MATERIALS and SHADERS")
    block_order: StringProperty(name="Block Order", description="The order after the polygons")


CLASSES = (PieTexture, PieEvent, PieMaterial, PieBake, PieSaving, PiePart)

"""The brushes' options. The header and the operators declare them from the same classes."""

from typing import Any

import bpy.utils.previews
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty
from bpy.types import Context, Object, PropertyGroup

from ....scene.blender.narrowing import known
from ....scene.roots import root_of
from ....scene.w3e.properties import is_terrain, part_of

PROPERTY = "wartable_brush"  # on the window manager, which undo leaves alone
SMALLEST, LARGEST = 0.125, 64.0


def settings_of(context: Context) -> "Settings":
    return getattr(context.window_manager, PROPERTY)


def terrain_in(context: Context) -> Object | None:
    """The active object's, else the first that is visible."""
    terrains = filter(is_terrain, known(context.view_layer).objects)
    visible = (obj for obj in terrains if obj.visible_get())
    return root_of(context.object, is_terrain) or next(visible, None)


class TipOptions:
    radius: FloatProperty(
        name="Radius",
        description="Of the brush, in tiles. F changes it",
        default=2,
        min=SMALLEST,
        max=LARGEST,
        soft_max=16,
        step=25,
    )
    shape: EnumProperty(
        name="Shape",
        description="Of the brush",
        items=[
            ("ROUND", "Round", "A round brush", "MESH_CIRCLE", 0),
            ("SQUARE", "Square", "A square brush, in line with the tiles", "MESH_PLANE", 1),
        ],
    )
    mirror: EnumProperty(
        name="Mirror",
        description="Repeat the stroke across the middle of the playable area",
        items=[
            ("NONE", "No Mirror", "Paint only under the cursor"),
            ("X", "Mirror X", "Repeat it east for west"),
            ("Y", "Mirror Y", "Repeat it north for south"),
            ("TURN", "Half a Turn", "Repeat it on the opposite side of the middle"),
        ],
    )


class TextureOptions:
    vary: BoolProperty(
        name="Random Variations",
        description="Give newly painted points random variations, as the World Editor does",
        default=True,
    )


class HeightOptions:
    mode: EnumProperty(
        name="Mode",
        description="What the brush does to the ground",
        items=[
            ("RAISE", "Raise", "Make a hill. Ctrl lowers"),
            ("LOWER", "Lower", "Make a hollow. Ctrl raises"),
            ("PLATEAU", "Plateau", "Spread the height at which the stroke starts"),
            ("SMOOTH", "Smooth", "Even out bumps. Ctrl roughens"),
            ("NOISE", "Noise", "Roughen the ground. Ctrl smooths"),
        ],
    )
    strength: FloatProperty(
        name="Strength",
        description="How much each dab does. At 1, Raise lifts by a quarter of a cliff",
        default=0.5,
        min=0,
        max=1,
        subtype="FACTOR",
    )


class CliffOptions:
    direction: EnumProperty(
        name="Direction",
        description="Which layer the stroke spreads, counted from where it starts",
        items=[
            ("UP", "Up", "One layer higher. Ctrl goes down"),
            ("DOWN", "Down", "One layer lower. Ctrl goes up"),
            ("LEVEL", "Level", "The same layer"),
        ],
    )


class WaterOptions:
    depth: EnumProperty(
        name="Depth",
        description="Of new water",
        items=[
            ("SHALLOW", "Shallow", "Units can wade through it"),
            ("DEEP", "Deep", "Only ships and fliers cross it"),
        ],
    )
    dig: BoolProperty(
        name="Dig",
        description="Lower the bed and bank up the shore. Else water fills a hollow as it is",
        default=True,
    )


class PlantOptions:
    spacing: FloatProperty(
        name="Spacing",
        description="Tiles between a new doodad and any other object. At 1, trees form a wall",
        default=1,
        min=1,
        soft_max=6,
    )


class PathingOptions:
    blocks: EnumProperty(
        name="Blocks",
        description="What the painted cells forbid; with Ctrl, allow. Shift-click for several",
        items=[
            ("WALK", "No Walking", "Shown in red. The colours mix"),
            ("FLY", "No Flying", "Shown in green. The colours mix"),
            ("BUILD", "No Building", "Shown in blue. The colours mix"),
        ],
        default={"WALK", "BUILD"},
        options={"ENUM_FLAG"},
    )
    erase: BoolProperty(
        name="Erase",
        description="Take your paint off, so that the ground and the doodads decide again",
        options={"SKIP_SAVE"},
    )


_kept: dict[str, Any] = {}  # Blender needs the strings and pictures of a changing list kept alive


def _textures(_settings: Any, context: Context | None) -> Any:
    terrain = terrain_in(context) if context else None
    entries = part_of(terrain).textures if terrain else ()
    _kept["textures"] = [
        (str(index), getattr(entry.material, "name", entry.tile_id), "", _thumbnail(entry), index)
        for index, entry in enumerate(entries)
    ]
    return _kept["textures"]


def _thumbnail(entry: Any) -> int:
    if "thumbnails" not in _kept:
        _kept["thumbnails"] = bpy.utils.previews.new()
    previews, key = _kept["thumbnails"], f"{entry.tile_id} {getattr(entry.image, 'name', '')}"
    if key not in previews:
        from ....scene.w3e.brushes.thumbnails import fill_preview

        fill_preview(previews.new(key), entry)
    return previews[key].icon_id


def forget_thumbnails() -> None:
    if "thumbnails" in _kept:
        bpy.utils.previews.remove(_kept.pop("thumbnails"))


def _active_texture(_settings: Any) -> int:
    terrain = terrain_in(bpy.context)
    count = len(part_of(terrain).textures) if terrain else 0
    return min(terrain.active_material_index or 0, count - 1) if terrain and count else 0


def _activate_texture(_settings: Any, index: int) -> None:
    if terrain := terrain_in(bpy.context):
        terrain.active_material_index = index


def _cliff_types(_settings: Any, context: Context | None) -> list[tuple[str, str, str]]:
    from ....formats.w3e import tiles

    terrain = terrain_in(context) if context else None
    ids: list[str] = [entry.tile_id for entry in part_of(terrain).cliffs] if terrain else []
    names = [tiles.ground(tiles.CLIFF_GROUNDS.get(own, own)).name for own in ids] or ["Plain"]
    _kept["cliffs"] = [(str(index), f"{name} Cliff", "") for index, name in enumerate(names)]
    return _kept["cliffs"]


class Settings(
    TipOptions,
    TextureOptions,
    HeightOptions,
    CliffOptions,
    WaterOptions,
    PathingOptions,
    PlantOptions,
    PropertyGroup,
):
    chosen_texture: EnumProperty(
        name="Texture",
        description="The ground texture to paint. Ctrl paints the first one",
        items=_textures,
        get=_active_texture,
        set=_activate_texture,
    )
    chosen_cliff: EnumProperty(
        name="Cliff Type", description="For the cliffs that the stroke touches", items=_cliff_types
    )


class StrokePoint(PropertyGroup):
    location: FloatVectorProperty(name="Location", description="In the world", subtype="XYZ")


CLASSES = (StrokePoint, Settings)

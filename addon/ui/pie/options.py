"""The options that every way of importing a model has, and every way of exporting one."""

from typing import TYPE_CHECKING, Any

from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import Context, Object

from ...scene.blender.narrowing import known
from ...scene.blender.ownership import is_ours_to_change
from ...scene.blender.versions import PATH_OPTIONS
from ...scene.pie.properties import TEAM_ITEMS, TILESET_ITEMS, part_of
from ..operators import scale_option

if TYPE_CHECKING:
    from ...scene.pie import saving
    from ...scene.pie.build import Options


def game_path_option(subtype: Any = "NONE") -> Any:
    options: Any = PATH_OPTIONS if subtype == "FILE_PATH" else set()
    return StringProperty(
        name="Game or Mod",
        description="A folder or .wz to search before the preferences and an installed game",
        subtype=subtype,
        options=options,
    )


class ModelOptions:
    scale: scale_option()
    team: EnumProperty(name="Team Colour", description="The colour to show", items=TEAM_ITEMS)
    tileset: EnumProperty(name="Tileset", description="Whose textures to show", items=TILESET_ITEMS)
    game_path: game_path_option()  # a file browser cannot open another

    def build_options(self, context: Context) -> "Options":
        from ...scene.pie.build import Options

        return Options(known(context.collection), self.scale, self.team, self.tileset)


def version_option(automatic: str) -> Any:
    return EnumProperty(
        name="Version",
        description="Which PIE to write. What an older one cannot hold is reported",
        items=[
            ("AUTO", "Automatic", automatic),
            ("2", "PIE 2", "For any version of the game"),
            ("3", "PIE 3", "For Warzone 2100 2.3 and later"),
            ("4", "PIE 4", "For Warzone 2100 4.4 and later"),
        ],
    )


class WritingOptions:
    shadows: BoolProperty(
        name="Shadow Meshes",
        description="Write the levels' shadow meshes. Warzone 2100 4.3 crashes on them",
        default=True,
    )
    scale: scale_option("Blender units per game unit, for meshes that are not part of a model")

    if TYPE_CHECKING:
        version: str

    def remember_options(self, root: Object | None, **others: Any) -> None:
        """For the Save button."""
        if root and is_ours_to_change(root):
            saving = part_of(root).saving
            for name, value in {"version": self.version, "shadows": self.shadows, **others}.items():
                setattr(saving, name, value)

    def saving_options(self) -> "saving.Options":
        from ...scene.pie import saving

        version = None if self.version == "AUTO" else int(self.version)
        return saving.Options(version, self.scale, self.shadows)

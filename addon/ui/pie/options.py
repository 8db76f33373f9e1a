"""The options that every way of importing a model has."""

from typing import TYPE_CHECKING

from bpy.props import EnumProperty, StringProperty
from bpy.types import Context

from ...scene.pie.properties import TEAM_ITEMS, TILESET_ITEMS
from ..operators import scale_option

if TYPE_CHECKING:
    from ...scene.pie.build import Options


class ModelOptions:
    scale: scale_option()
    team: EnumProperty(name="Team Colour", description="The colour to show", items=TEAM_ITEMS)
    tileset: EnumProperty(name="Tileset", description="Whose textures to show", items=TILESET_ITEMS)
    game_path: StringProperty(
        name="Game or Mod",
        description="A folder or .wz to search before the preferences and an installed game",
    )

    def build_options(self, context: Context) -> "Options":
        from ...scene.pie.build import Options

        return Options(context.collection, self.scale, self.team, self.tileset)

"""Terrains into and out of the scene of the `wartable` command."""

from pathlib import Path

import bpy
from bpy.types import Collection, Object

from ...formats.commands import Options
from ...formats.w3e.edited import Edited
from ...formats.w3e.maps import open_map
from ..commands import SceneCommands
from ..roots import choose_root
from .maps.opening import build_map
from .maps.saving import gather_map
from .properties import is_terrain


class TerrainCommands(SceneCommands[Edited]):
    def build(self, data: Edited, source: Path, collection: Collection, options: Options) -> Object:
        scale, textures = options["scale"], options["textures"]
        return build_map(open_map(source), data.terrain, collection, scale, textures)

    def gather(self, target: Path, options: Options) -> Edited:
        return gather_map(choose_root(bpy.context, is_terrain, "terrain"), target).edited


COMMANDS = TerrainCommands()

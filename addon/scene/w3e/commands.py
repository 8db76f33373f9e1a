"""Terrains into and out of the scene of the `wartable` command."""

from pathlib import Path

import bpy
from bpy.types import Collection, Object

from ...formats.commands import Options
from ...formats.w3e import Terrain
from ...formats.w3e.maps import open_map
from ..commands import SceneCommands
from ..roots import choose_root
from .build import build
from .gather import gather
from .properties import is_terrain


class TerrainCommands(SceneCommands[Terrain]):
    def build(
        self, data: Terrain, source: Path, collection: Collection, options: Options
    ) -> Object:
        scale, textures = options["scale"], options["textures"]
        return build(data, source.stem, collection, scale, open_map(source), textures)

    def gather(self, target: Path, options: Options) -> Terrain:
        return gather(choose_root(bpy.context, is_terrain, "terrain"))


COMMANDS = TerrainCommands()

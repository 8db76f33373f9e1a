"""Islands into and out of the scene of the `wartable` command."""

from pathlib import Path

import bpy
from bpy.types import Collection, Object

from ...formats.commands import Options
from ...formats.pew import Island
from ..commands import SceneCommands
from ..roots import choose_root
from .build import build
from .gather import gather
from .properties import is_island


class IslandCommands(SceneCommands[Island]):
    def build(self, data: Island, source: Path, collection: Collection, options: Options) -> Object:
        return build(data, source.stem, collection)

    def gather(self, target: Path, options: Options) -> Island:
        return gather(choose_root(bpy.context, is_island, "island")).island


COMMANDS = IslandCommands()

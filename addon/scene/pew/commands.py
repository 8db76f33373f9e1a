"""Islands into and out of the scene of the `wartable` command."""

from dataclasses import replace
from pathlib import Path

import bpy
from bpy.types import Collection, Object

from ...formats.commands import Options
from ...formats.pew import Island
from ..commands import SceneCommands
from ..roots import choose_root
from .build import build
from .gather import gather
from .properties import is_island, part_of
from .templates.dressing import project_of


class IslandCommands(SceneCommands[Island]):
    def build(self, data: Island, source: Path, collection: Collection, options: Options) -> Object:
        root = build(data, source.stem, collection)
        part_of(root).data_path = (
            str(Path(options["data_path"]).absolute()) if options["data_path"] else ""
        )
        return root

    def gather(self, target: Path, options: Options) -> Island:
        root = choose_root(bpy.context, is_island, "island")
        return replace(gather(root).island, project=project_of(root))


COMMANDS = IslandCommands()

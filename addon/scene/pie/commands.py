"""Models into and out of the scene of the `wartable` command."""

from pathlib import Path

import bpy
from bpy.types import Collection, Object

from ...formats.commands import Options
from ...formats.errors import WartableError
from ...formats.pie import Model
from ..blender.narrowing import known
from ..blender.objects import select_only
from ..commands import SceneCommands
from . import build, choice, gather
from .materials.looks import Library
from .properties import TEAM_COLOURS, is_model


class ModelCommands(SceneCommands[Model]):
    def build(self, data: Model, source: Path, collection: Collection, options: Options) -> Object:
        team = options["team"].upper().replace("-", "_").replace(" ", "_")
        if team not in TEAM_COLOURS:
            raise WartableError(f"--team must be one of {', '.join(TEAM_COLOURS).lower()}.")
        library = Library(str(source.absolute()), options["textures"])
        looks = build.Options(collection, options["scale"], team)
        return build.build(data, source.stem, looks, library).root

    def gather(self, target: Path, options: Options) -> Model:
        context = bpy.context
        if not any(map(is_model, known(context.scene).objects)):
            select_only(context, list(context.selected_objects or context.selectable_objects or ()))
        (source,) = choice.choose(context, target, collection="", several=False).values()
        return gather.gather(source, options["scale"])


COMMANDS = ModelCommands()

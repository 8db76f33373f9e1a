"""Models into and out of the scene of the `wartable` command."""

from collections.abc import Iterable
from pathlib import Path

import bpy
from bpy.types import Collection, Object

from ...formats.commands import Options
from ...formats.errors import WartableError
from ...formats.pie import Model
from ...formats.reporting import note
from ..blender.narrowing import known
from ..blender.objects import select_only
from ..commands import SceneCommands
from . import build, choice, gather, saving
from .baking import bake
from .description import MOD
from .materials.library import Library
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
        _select(every_model=False)
        (source,) = choice.choose(bpy.context, target, collection="", several=False).values()
        return gather.gather(source, options["scale"])

    def export(self, target: Path, options: Options) -> bool:
        is_mod = target.suffix.lower() in MOD.writes
        _select(every_model=is_mod)
        how = saving.Options(options["version"], options["scale"])
        if not is_mod:
            files = choice.choose(bpy.context, target, collection="", several=False)
            _bake_if_asked(files.values(), options)
            saving.save_models(files, how, pages=options["pages"] or options["bake"])
            return True
        sources = choice.choose_for_mod(bpy.context, name=target.stem)
        _bake_if_asked(sources.values(), options)
        path = target.with_suffix("") if options["unpacked"] else target
        note(f"Wrote {saving.save_mod(sources, path, options['folder'], how)} to {path}.")
        return True


def _select(*, every_model: bool) -> None:
    context = bpy.context
    roots = list(filter(is_model, known(context.scene).objects))
    if not roots:
        select_only(context, list(context.selected_objects or context.selectable_objects or ()))
    elif every_model:
        select_only(context, roots)


def _bake_if_asked(sources: Iterable[choice.Source], options: Options) -> None:
    for source in sources if options["bake"] else ():
        levels = [level.mesh for level in source.levels]
        bake.bake(levels, source.root, bake.last_recipe(levels))


COMMANDS = ModelCommands()

"""Moving files in and out of an empty Blender scene."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import bpy

from ..formats.commands import Options
from ..formats.description import Game
from ..formats.errors import WartableError
from ..formats.files import read_head, write_files
from ..formats.reporting import naming
from ..games import GAMES
from ..scene.blender import exchange
from ..scene.blender.narrowing import known
from ..scene.blender.objects import select_only
from ..scene.commands import SceneCommands
from . import inputs
from .blender import BLENDER_SUFFIXES, quietly


@contextmanager
def _blender_at_work(path: Path) -> Iterator[None]:
    try:
        with quietly():
            yield
    except RuntimeError as fault:  # how Blender's own operators refuse
        cause = str(fault).strip().splitlines()[-1].removeprefix("Error: ")
        raise WartableError(f"Blender says: {cause}", file=path.name) from fault


def commands_of(game: Game) -> SceneCommands[Any]:
    return import_module(f"..scene.{game.name}.commands", __package__).COMMANDS


def load(path: Path, options: Options) -> None:
    """Make the scene hold this file and nothing else."""
    with _blender_at_work(path):
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        if path.suffix.lower() in BLENDER_SUFFIXES:
            read_head(path, 1)  # for our own words on a missing file
            exchange.load(path.absolute())
            return
    found, collection = inputs.recognise(path), known(bpy.context.scene).collection
    data = found.load(options)
    with naming(path.name):
        root = commands_of(found.game).build(data, path, known(collection), options)
    select_only(bpy.context, [root])


def games_in_scene() -> list[Game]:
    def is_there(game: Game) -> bool:
        return any(getattr(obj, f"wartable_{game.name}").layout_version for obj in bpy.data.objects)

    return list(filter(is_there, GAMES))


def save(path: Path) -> None:
    """Write the scene as one of Blender's own formats, with any files that go with it."""
    with TemporaryDirectory() as folder:
        with _blender_at_work(path):
            exchange.save(Path(folder, path.name))
        write_files(
            {path.with_name(file.name): file.read_bytes() for file in Path(folder).iterdir()}
        )

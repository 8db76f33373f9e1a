"""Finding the files that a command is given, and the game that answers for each."""

import os
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from ..formats.commands import FileCommands, Options
from ..formats.description import FileType, Game
from ..formats.errors import WartableError
from ..formats.files import find_inside, read_head
from ..formats.kinds import HEAD_SIZE, identify
from ..games import GAMES
from .options import DEFAULTS

READERS = {ending: game for game in GAMES for ending in game.reads}
WRITERS = {ending: game for game in GAMES for ending in game.writes}


class Input(NamedTuple):
    path: Path
    game: Game
    ending: str  # that it should have, going by its content

    def load(self, options: Options = DEFAULTS) -> Any:
        return commands_of(self.game).load_as_told(self.path, self.ending, options)


def commands_of(game: Game) -> FileCommands[Any]:
    return import_module(f"..formats.{game.name}.commands", __package__).COMMANDS


def _folder_type(path: Path) -> tuple[Game, FileType] | None:
    """For a folder that counts as one file."""
    marked = ((game, own) for game in GAMES for own in game.file_types if own.folder_marker)
    return next((pair for pair in marked if find_inside(path, pair[1].folder_marker)), None)


def is_batch(path: Path) -> bool:
    """Whether it is a folder of files."""
    return os.path.isdir(path) and not _folder_type(path)  # noqa: PTH112 - never raises


def expand(paths: Iterable[Path], suffixes: Iterable[str] = READERS) -> list[Path]:
    """Files as they are, and for a folder, all the files in and below it that have a suffix."""
    files = []
    for path in paths:
        if not is_batch(path):
            files.append(path)
            continue
        found = sorted(
            Path(folder, name)
            for folder, _, names in os.walk(path)
            for name in names
            if name.lower().endswith(tuple(suffixes))
        )
        if not found:
            raise WartableError(f"holds no {', '.join(suffixes)} file.", file=str(path))
        files += found
    return files


def recognise(path: Path) -> Input:
    """Which game's file this is: by its content, else by its name, so that its reader objects."""
    if found := _folder_type(path):
        return Input(path, found[0], next(iter(found[1].reads)))
    head, named = read_head(path, HEAD_SIZE), path.suffix.lower()
    for ending in sorted(READERS, key=lambda ending: ending != named):
        if READERS[ending].reads[ending].matches(head):
            return Input(path, READERS[ending], ending)
    if named in READERS:
        return Input(path, READERS[named], named)
    kind = identify(head)
    what = kind.value if kind else "of no kind that Wartable knows"
    raise WartableError(f"this is {what}; expected a {', '.join(READERS)}.", file=path.name)


def writer_of(target: Path) -> Game | None:
    found = _folder_type(target)
    return found[0] if found else WRITERS.get(target.suffix.lower())

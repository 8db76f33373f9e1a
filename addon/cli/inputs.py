"""Finding and opening the files that a command is given."""

import os
from collections.abc import Iterable
from pathlib import Path

from ..formats import pew, pie, w3e
from ..formats.errors import WartableError
from ..formats.files import find_inside, read_head
from ..formats.kinds import HEAD_SIZE, Kind, identify
from ..formats.w3e.maps import open_map
from ..formats.w3e.maps.containers import TERRAIN

GAME_SUFFIXES = {
    ".pie": Kind.PIE,
    ".w3e": Kind.W3E,
    ".w3x": Kind.MAP,
    ".w3m": Kind.MAP,
    ".pew": Kind.PEW,
    ".wrp": Kind.WRP,
}
GameData = pie.Model | w3e.Terrain | pew.Island


def is_batch(path: Path) -> bool:
    """Whether it is a folder of files. A folder map counts as one file."""
    return os.path.isdir(path) and not find_inside(path, TERRAIN)  # noqa: PTH112 - never raises


def expand(paths: Iterable[Path], suffixes: Iterable[str] = GAME_SUFFIXES) -> list[Path]:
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


def kind_of(path: Path) -> Kind:
    """Which game's file this is: by its content, else by its name, so that its reader objects."""
    if os.path.isdir(path):  # noqa: PTH112
        return Kind.MAP
    found = identify(read_head(path, HEAD_SIZE))
    if found and found in GAME_SUFFIXES.values():
        return found
    if kind := GAME_SUFFIXES.get(path.suffix.lower()):
        return kind
    what = found.value if found else "of no kind that Wartable knows"
    raise WartableError(f"this is {what}; expected a {', '.join(GAME_SUFFIXES)}.", file=path.name)


def load(path: Path) -> GameData:
    kind = kind_of(path)
    if kind is Kind.PIE:
        return pie.read_path(path)
    if kind in (Kind.W3E, Kind.MAP):
        return open_map(path).terrain()
    return pew.read_path(path, (kind,))

"""Finding a tile's picture in a map, or in folders of files taken from the game."""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from ..maps.containers import FolderMap, Map
from ..tiles import Ground

_ENDINGS = (".dds", ".blp", ".png", ".tga", "_diffuse.dds", "_diffuse.png")
_GAME_ROOTS = ("", "war3.w3mod/", "_hd.w3mod/", "war3.w3mod/_hd.w3mod/")


def find(ground: Ground, source: Map | None, folders: list[Path]) -> tuple[str, bytes] | None:
    """The name and bytes of a picture. The map's own outranks the game's, as in the game."""
    for place, name in _candidates(ground, source, folders) if ground.path else ():
        for ending in _ENDINGS:
            if data := place.read(name + ending):
                return PurePosixPath(name).name + ending, data
    return None


def _candidates(
    ground: Ground, source: Map | None, folders: list[Path]
) -> Iterator[tuple[Map, str]]:
    if source:
        yield source, ground.path
    _, tileset, file = ground.path.split("/")
    names = [*(root + ground.path for root in _GAME_ROOTS), f"{tileset}/{file}", file]
    yield from ((FolderMap(folder), name) for folder in folders for name in names)

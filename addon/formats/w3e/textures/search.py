"""Finding a tile's picture in a map, or among the game's files."""

from pathlib import Path

from ..art.search_path import SearchPath
from ..maps import Map
from ..tiles import Ground


def find(ground: Ground, source: Map | None, folders: list[Path]) -> tuple[str, bytes] | None:
    """The name and bytes of a picture. For more than one, keep a `SearchPath`."""
    found = SearchPath(source, folders).picture(ground.path) if ground.path else None
    return (found.name, found.data) if found else None

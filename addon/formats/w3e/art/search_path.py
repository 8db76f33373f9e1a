"""One search for every file of the game: in the map, in folders, and in an install's archives."""

import mmap
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import cast

from ...errors import WartableError
from ...files import explaining, find_inside, read_file
from ...reporting import naming, warn
from ..maps import Map, mpq

PICTURE_ENDINGS = (".dds", ".blp", ".png", ".tga", "_diffuse.dds", "_diffuse.png")
_ARCHIVES = ("War3Patch.mpq", "War3xLocal.mpq", "War3x.mpq", "War3Local.mpq", "War3.mpq")
_EXTENSIONS = (".blp", ".dds", ".mdl", ".mdx", ".png", ".tga", ".tif")
# A folder may be a whole disk, so the search by file name alone goes only so far.
_MAX_DEPTH, _MAX_ENTRIES = 4, 20_000

Reader = Callable[[str], bytes | None]


@dataclass(frozen=True)
class Found:
    name: str  # without its folders
    data: bytes


class SearchPath:
    """The map outranks the folders, and an earlier folder a later one.

    A folder may be a classic install, or hold files taken from the game, in their own folders or
    in any others. Nothing is opened until it is needed, and archives are never read whole.
    """

    def __init__(
        self, source: Map | None = None, folders: Sequence[Path] = (), tileset: str = "L"
    ) -> None:
        self.source = source
        self.tileset = tileset
        self._folders = [_Folder(folder, tileset) for folder in folders]

    def read(self, name: str) -> bytes | None:
        """A file by its path in the game, in any letter case and with either slash."""
        found = self._first([_plain(name)])
        return found.data if found else None

    def picture(self, *names: str) -> Found | None:
        """One of the named pictures, in whichever format it is stored."""
        return self._first([stem(name) + end for name in names for end in PICTURE_ENDINGS])

    def model(self, *names: str) -> Found | None:
        return self._first([f"{stem(name)}.mdx" for name in names])

    def _first(self, names: list[str]) -> Found | None:
        for read in self._readers():
            for name in names:
                if data := read(name):
                    return Found(name.rpartition("/")[2], data)
        return None

    def _readers(self) -> Iterator[Reader]:
        if self.source:
            yield self.source.read
        for folder in self._folders:
            yield from folder.readers


def stem(name: str) -> str:
    """A path as tables and models spell it, without the extension, which is often wrong."""
    name = _plain(name)
    return name[:-4] if name.lower().endswith(_EXTENSIONS) else name


def _plain(name: str) -> str:
    return name.rpartition(":")[2].replace("\\", "/").strip("/ ")  # drops "_hd.w3mod:"


class _Folder:
    def __init__(self, path: Path, tileset: str) -> None:
        self._path = path
        self._tileset = tileset

    @cached_property
    def readers(self) -> list[Reader]:
        layers = [f"_tilesets/{self._tileset}.w3mod", "_locales/enus.w3mod", ""]
        layers += ["_deprecated.w3mod", "_hd.w3mod"]
        games = filter(None, [self._path, find_inside(self._path, "war3.w3mod")])
        roots = [find_inside(game, layer) if layer else game for game in games for layer in layers]
        readers: list[Reader] = [partial(_read_inside, root) for root in roots if root]
        for path in filter(None, (find_inside(self._path, name) for name in _ARCHIVES)):
            readers += _archive(path.name, partial(_mapped, path))
        name = f"{self._tileset}.mpq"
        own = _archive(name, lambda: next(filter(None, (read(name) for read in readers)), None))
        return [*own, *readers, self._read_by_file_name]

    def _read_by_file_name(self, name: str) -> bytes | None:
        """Of several files with that name, the one whose folders agree the furthest."""
        wanted = name.lower().split("/")[::-1]

        def agreement(path: Path) -> int:
            pairs = zip(wanted, reversed(path.parts), strict=False)
            return [*(ours == theirs.lower() for ours, theirs in pairs), False].index(False)

        paths = self._files.get(wanted[0])
        if not paths:
            return None
        return read_file(max(map(Path, paths), key=agreement), mpq.MAX_MEMBER_SIZE)

    @cached_property
    def _files(self) -> dict[str, list[str]]:
        """By lower-case name: the shallowest first, and a folder "1.32" before "1.27"."""
        files: dict[str, list[str]] = {}
        waiting, seen = deque([(str(self._path), 0)]), 0
        while waiting and seen < _MAX_ENTRIES:
            folder, depth = waiting.popleft()
            try:
                for entry in sorted(os.scandir(folder), key=lambda it: it.name, reverse=True):
                    seen += 1
                    if entry.is_file():
                        files.setdefault(entry.name.lower(), []).append(entry.path)
                    elif depth < _MAX_DEPTH and entry.name.lower() != "_tilesets":
                        waiting.append((entry.path, depth + 1))
            except OSError:
                continue
        return files


def _read_inside(folder: Path, name: str) -> bytes | None:
    path = find_inside(folder, name)
    return read_file(path, mpq.MAX_MEMBER_SIZE) if path and path.is_file() else None


def _mapped(path: Path) -> bytes:
    with explaining(path, "read"):
        if not (path.is_file() and path.stat().st_size):
            return b""
        with path.open("rb") as file:
            return cast(bytes, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))


def _archive(label: str, contents: Callable[[], bytes | None]) -> list[Reader]:
    """A reader for an archive, unless it is absent or damaged."""
    try:
        with naming(label):
            if (data := contents()) is None:
                return []
            archive = mpq.read(data)
    except WartableError as error:
        warn(f"{error} The game's files in it are not used.")
        return []

    def read(name: str) -> bytes | None:
        with naming(label):
            return archive.read(name.replace("/", "\\"))

    return [read]

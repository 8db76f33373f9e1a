"""Finding the files that an island names, which the tools look for on the P: drive."""

import os
import re
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from ...errors import WartableError
from ...files import read_file
from ...reporting import naming, warn

_Read = TypeVar("_Read")

_LEVELS_ABOVE = 5  # of the island's folder, each of which may be the P: drive
_PROJECT_LEVELS = 3  # the nearest of those, which may be a project that was moved off the drive
_SOURCE_FOLDER = re.compile(
    r"sources?|tb|terrain.?builder|templates?|(.*[-_ ]|template)?(libs|library|libraries)"
)
_NEAR_FOLDERS, _DRIVE_FOLDERS = 100, 3000  # how many are searched for libraries


class _Listing(NamedTuple):
    """Names as they are on the disk, under their lower case."""

    files: dict[str, str]
    folders: dict[str, str]


class Project:
    """The folders that stand for the P: drive, then those beside and above an island's file.

    Each part of a path is matched against a listing, so no path can lead out of them.
    """

    def __init__(self, island: Path | None, drives: Iterable[Path] = ()) -> None:
        self.island = Path(os.path.abspath(island)) if island else None  # noqa: PTH100 - keeps links
        self.drives = list(dict.fromkeys(drives))
        for drive in self.drives:
            if not os.path.isdir(drive):  # noqa: PTH112 - never raises
                warn(f"The data folder {drive} is not there.")
        self.near = list(self.island.parents)[: _LEVELS_ABOVE + 1] if self.island else []
        self._listings: dict[Path, _Listing] = {}
        self._homes: dict[str, list[Path]] = {}

    def find(
        self, path: str, endings: tuple[str, ...] = (), last_resort: Path | None = None
    ) -> Path | None:
        """In any letter case and with either slash; with one of `endings` in place of its own.

        `last_resort` is a folder in which its bare name will do.
        """
        folder, _, name = path.lower().replace("/", "\\").rpartition("\\")
        names = [re.sub(r"\.\w{1,5}$", "", name) + ending for ending in endings] or [name]
        if folder not in self._homes:
            self._homes[folder] = list(self._folders_for(folder, path.startswith("/")))
        for home in filter(None, [*self._homes[folder], last_resort]):
            files = self._listing(home).files
            if found := next((files[name] for name in names if name in files), None):
                return home / found
        return None

    def beside(self, ending: str) -> Path | None:
        """The file that has the island's name and this ending."""
        if self.island is None:
            return None
        name = self._listing(self.island.parent).files.get((self.island.stem + ending).lower())
        return self.island.with_name(name) if name else None

    def libraries(self) -> list[Path]:
        """Terrain Builder's template libraries, nearest first."""
        folders = self._sources(self.near[:_PROJECT_LEVELS])
        for drive in self.drives:
            folders += self._walk([drive], _DRIVE_FOLDERS)
        return self._files(folders, lambda name: name.endswith(".tml"))

    def legends(self, tiles: Path) -> list[Path]:
        """Each layers.cfg near the island, or near the folder of its tiles."""
        searched = [*self.drives, *self.near]
        above = [tiles, *tiles.parents][:_PROJECT_LEVELS]
        inside = [folder for folder in above if any(map(folder.is_relative_to, searched))]
        folders = self._sources([*inside, *self.near[:_PROJECT_LEVELS]])
        return self._files(folders, lambda name: name == "layers.cfg")

    def _folders_for(self, folder: str, is_absolute: bool) -> Iterator[Path]:
        """Where a folder of the P: drive may be. The more of its path fits, the earlier."""
        parts = [part for part in folder.removeprefix("p:").split("\\") if part not in ("", ".")]
        if ".." in parts or any(":" in part for part in parts):
            return
        near = [] if is_absolute else self.near
        for dropped in range(1 if is_absolute else len(parts) + 1):
            levels = None if not dropped else _PROJECT_LEVELS if dropped < len(parts) else 1
            for root in (*self.drives, *near[:levels]):
                if found := self._descend(root, parts[dropped:]):
                    yield found

    def _descend(self, folder: Path, parts: list[str]) -> Path | None:
        for part in parts:
            if not (name := self._listing(folder).folders.get(part)):
                return None
            folder /= name
        return folder

    def _sources(self, folders: list[Path]) -> list[Path]:
        """These folders, and what is under those in them that are named as a project's sources."""
        named = [
            folder / name
            for folder in folders
            for key, name in self._listing(folder).folders.items()
            if _SOURCE_FOLDER.fullmatch(key)
        ]
        return [*folders, *self._walk(named, _NEAR_FOLDERS)]

    def _walk(self, roots: list[Path], limit: int) -> list[Path]:
        """Shallow folders first, and those named as sources before the rest."""
        waiting, found = deque(roots), list[Path]()
        while waiting and len(found) < limit:
            found.append(folder := waiting.popleft())
            for key, name in self._listing(folder).folders.items():
                if not key.startswith("."):
                    add = waiting.appendleft if _SOURCE_FOLDER.fullmatch(key) else waiting.append
                    add(folder / name)
        return found

    def _files(self, folders: list[Path], is_wanted: Callable[[str], bool]) -> list[Path]:
        return [
            folder / name
            for folder in dict.fromkeys(folders)
            for key, name in self._listing(folder).files.items()
            if is_wanted(key)
        ]

    def _listing(self, folder: Path) -> _Listing:
        if folder not in self._listings:
            listing = self._listings[folder] = _Listing({}, {})
            with suppress(OSError), os.scandir(folder) as entries:
                for entry in sorted(entries, key=lambda entry: entry.name):
                    with suppress(OSError):
                        names = listing.folders if entry.is_dir() else listing.files
                        names[entry.name.lower()] = entry.name
        return self._listings[folder]


@contextmanager
def or_warning(path: Path) -> Generator[None, None, None]:
    """A damaged file of the project only spoils the looks, so its error becomes a warning."""
    with naming(path.name):
        try:
            yield
        except WartableError as error:
            warn(f"{error.cause} The file is passed over.", line=error.line, offset=error.offset)


def read_or_warn(path: Path, read: Callable[[bytes], _Read], limit: int) -> _Read | None:
    with or_warning(path):
        return read(read_file(path, limit))
    return None

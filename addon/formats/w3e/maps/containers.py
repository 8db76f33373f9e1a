"""The three places where a terrain can be: an archive, a folder map, or a file by itself."""

import os
import shutil
from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory

from ...errors import WartableError
from ...files import MEGABYTE, explaining, find_inside, read_file, read_head, write_files
from ...kinds import HEAD_SIZE, Kind, identify, wrong_kind
from ...reporting import naming
from .. import codec
from ..data import Terrain
from . import mpq, repack

TERRAIN = "war3map.w3e"
INFO = "war3map.w3i"
PATHING = "war3map.wpm"
DOODADS = "war3map.doo"
UNITS = "war3mapUnits.doo"
SHADOWS = "war3map.shd"
MINIMAP = "war3mapMap.blp"
ICONS = "war3map.mmp"
REGIONS = "war3map.w3r"
CAMERAS = "war3map.w3c"
SCRIPTS = ("war3map.j", "scripts\\war3map.j", "war3map.lua", "scripts\\war3map.lua")
SUFFIXES = (".w3x", ".w3m")
MAX_MAP_SIZE = 512 * MEGABYTE


class Map(ABC):
    """A terrain, and the files that come with it."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @abstractmethod
    def read(self, name: str) -> bytes | None:
        """A file of the map, whatever its letter case; None if there is none."""

    @abstractmethod
    def replace(self, files: Mapping[str, bytes]) -> list[Path]:
        """Give files that the map already has new contents: all or none. Returns the backups."""

    def copy_to(self, path: Path, files: Mapping[str, bytes]) -> None:
        """Write a copy of the map in which some files have new contents."""
        write_files({path: files.get(TERRAIN) or self.read(TERRAIN) or b""})

    @property
    def file(self) -> Path:
        """What to choose in a file browser to get this map."""
        return self.path

    def label(self, name: str) -> str:
        """What messages call a file of the map."""
        return f"{self.path.name}/{name}"

    def terrain(self) -> Terrain:
        data = self.read(TERRAIN)
        if data is None:
            raise WartableError(f"the map has no terrain ({TERRAIN}).", file=self.path.name)
        with naming(self.label(TERRAIN)):
            return codec.read(data)

    def _backup(self, name: str) -> Path:
        """Where to keep a file as it is now. The first backup is never written over."""
        backup = self.path.with_name(f"{name}.bak")
        return self.path.with_name(f"{name}.latest.bak") if backup.exists() else backup


class ArchiveMap(Map):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        with naming(path.name):
            self._archive = mpq.read(read_file(path, MAX_MAP_SIZE))

    def read(self, name: str) -> bytes | None:
        with naming(self.path.name):
            return self._archive.read(name)

    def replace(self, files: Mapping[str, bytes]) -> list[Path]:
        with naming(self.path.name):
            data = repack.replace_files(self._archive, files)
        backup = self._backup(self.path.name)
        write_files({backup: self._archive.data, self.path: data})
        return [backup]

    def copy_to(self, path: Path, files: Mapping[str, bytes]) -> None:
        with naming(self.path.name):
            data = repack.replace_files(self._archive, files) if files else self._archive.data
        write_files({path: data})


class FolderMap(Map):
    @property
    def file(self) -> Path:
        terrain = find_inside(self.path, TERRAIN)
        return terrain if terrain and find_inside(self.path, INFO) else self.path

    def read(self, name: str) -> bytes | None:
        found = find_inside(self.path, name)
        return read_file(found, mpq.MAX_MEMBER_SIZE) if found and found.is_file() else None

    def replace(self, files: Mapping[str, bytes]) -> list[Path]:
        # Backups go beside the folder: inside, they would be packed into the map.
        backups = {
            self._backup(f"{self.path.name}.{PureWindowsPath(name).name}"): self.read(name) or b""
            for name in files
        }
        write_files(backups | self._placed(files))
        return [*backups]

    def copy_to(self, path: Path, files: Mapping[str, bytes]) -> None:
        if path.resolve().is_relative_to(self.path.resolve()):
            raise WartableError("a copy of a folder map cannot go inside it.", file=str(path))
        with explaining(path, "written"), TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, path.name)
            # Not copytree, which would make the copy of a read-only map read-only too.
            for folder, _, names in os.walk(self.path, followlinks=True):
                (inside := draft / Path(folder).relative_to(self.path)).mkdir()
                for name in names:
                    shutil.copyfile(Path(folder, name), inside / name)
            write_files(FolderMap(draft)._placed(files))
            draft.rename(path)

    def _placed(self, files: Mapping[str, bytes]) -> dict[Path, bytes]:
        return {
            find_inside(self.path, name) or self.path / name: data for name, data in files.items()
        }


class LoneTerrain(Map):
    def read(self, name: str) -> bytes | None:
        return read_file(self.path, codec.MAX_FILE_SIZE) if name == TERRAIN else None

    def replace(self, files: Mapping[str, bytes]) -> list[Path]:
        write_files({self.path: files[TERRAIN]})
        return []

    def label(self, name: str) -> str:
        return self.path.name


def folder_map_of(path: Path) -> Path | None:
    """The folder map that `path` is, or whose terrain it is."""
    with explaining(path, "read"):
        if path.is_dir():
            return path.resolve()
        if path.name.lower() == TERRAIN and path.exists() and find_inside(path.parent, INFO):
            return path.parent.resolve()
    return None


def open_map(path: Path) -> Map:
    """Whatever holds a terrain at `path`, judged by its content."""
    if folder := folder_map_of(path):
        return FolderMap(folder)
    head = read_head(path, HEAD_SIZE)
    kind = identify(head)
    if kind is Kind.W3E:
        return LoneTerrain(path)
    if kind is Kind.MAP or (kind is None and path.suffix.lower() != ".w3e"):
        return ArchiveMap(path)
    with naming(path.name):
        raise wrong_kind(head, Kind.MAP if path.suffix.lower() in SUFFIXES else Kind.W3E)

"""Finding textures, models and stats in the game's folders and `.wz` archives."""

import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import BinaryIO

from ..cursor import Cursor
from ..errors import WartableError
from ..files import MEGABYTE, check_size, explaining, find_inside, read_file
from ..kinds import Kind, wrong_kind
from ..reporting import naming, warn

MAX_MEMBER_SIZE = 64 * MEGABYTE
MODEL_FOLDERS = (
    "structs",
    "misc",
    "effects",
    "components/prop",
    "components/weapons",
    "components/bodies",
    "features",
    "misc/micnum",
    "misc/minum",
    "misc/mivnum",
    "misc/researchimds",
)
_GAME_PARTS = ("mp", "base")  # the first outranks the second
_PLACES_IN_AN_INSTALLATION = ("", "data/", "Contents/Resources/data/", "share/warzone2100/")
_INSTALLATIONS = (
    "/usr/share/games/warzone2100",
    "/usr/share/warzone2100",
    "/usr/local/share/warzone2100",
    "/snap/warzone2100/current/usr/share/warzone2100",
    "/var/lib/flatpak/app/net.wz2100.wz2100/current/active/files",
    "~/.local/share/flatpak/app/net.wz2100.wz2100/current/active/files",
    "~/.local/share/Steam/steamapps/common/Warzone 2100",
    "/Applications/Warzone 2100.app",
    "${ProgramFiles}/Warzone 2100",
    "${ProgramFiles(x86)}/Warzone 2100",
    "${ProgramFiles(x86)}/Steam/steamapps/common/Warzone 2100",
    "${LOCALAPPDATA}/Programs/Warzone 2100",
)
# What zipfile raises for damage, and for features that it lacks.
_ZIP_FAULTS = (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError)
_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


@dataclass(frozen=True)
class Folder:
    """Loose game data: a folder that holds `texpages`, `stats` and so on."""

    path: Path

    def has(self, name: str) -> bool:
        found = find_inside(self.path, name)
        return found is not None and found.is_file()

    def read(self, name: str) -> bytes | None:
        found = find_inside(self.path, name)
        return read_file(found, MAX_MEMBER_SIZE) if found and found.is_file() else None

    def names(self, folder: str) -> list[str]:
        found = find_inside(self.path, folder)
        with explaining(self.path, "read"):
            entries = found.iterdir() if found and found.is_dir() else ()
            return [entry.name.lower() for entry in entries]


class Archive:
    """A `.wz` file, which is a zip. It is open only while it is being read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with explaining(path, "read"), path.open("rb") as file:
            try:
                with zipfile.ZipFile(file) as archive:
                    members = archive.infolist()
            except _ZIP_FAULTS as fault:
                file.seek(0)
                head = file.read(64)
                error = WartableError(f"the archive is damaged: {fault}.")
                error = error if head.startswith(b"PK") else wrong_kind(head, Kind.ZIP)
                error.file = path.name
                raise error from fault
        self._members = {member.filename.replace("\\", "/").lower(): member for member in members}

    def has(self, name: str) -> bool:
        return name.lower() in self._members

    def read(self, name: str) -> bytes | None:
        member = self._members.get(name.lower())
        if member is None:
            return None
        return _read_member(self.path, member)

    def names(self, folder: str) -> list[str]:
        parts = (name.rpartition("/") for name in self._members)
        return [name for parent, _, name in parts if parent == folder]


@lru_cache(maxsize=48)
def _read_member(archive: Path, member: zipfile.ZipInfo) -> bytes:
    """Hundreds of models share a few pages. A changed archive is listed anew, with new members."""
    place = f"{archive.name}/{member.filename}"
    check_size(member.file_size, MAX_MEMBER_SIZE, place)
    with explaining(archive, "read"), archive.open("rb") as file, naming(place):
        return _unpack(file, member)


def _unpack(file: BinaryIO, member: zipfile.ZipInfo) -> bytes:
    """Unlike `ZipFile.read`, this does not list the whole archive again, and has a bound."""
    if member.flag_bits & 1 or member.compress_type not in _ZIP_METHODS:
        raise WartableError("cannot be unpacked: it is encrypted, or neither stored nor deflated.")
    file.seek(min(max(member.header_offset, 0), os.fstat(file.fileno()).st_size))
    name_size, extra_size = Cursor(file.read(30)).unpack("26x2H", "its header")
    file.seek(name_size + extra_size, os.SEEK_CUR)
    data = file.read(min(member.compress_size, 2 * MAX_MEMBER_SIZE))
    if member.compress_type == zipfile.ZIP_DEFLATED:
        try:
            data = zlib.decompressobj(-zlib.MAX_WBITS).decompress(data, member.file_size + 1)
        except zlib.error as fault:
            raise WartableError(f"cannot be unpacked: {fault}.") from fault
    if len(data) != member.file_size or zlib.crc32(data) != member.CRC:
        raise WartableError("cannot be unpacked: its size or checksum is wrong.")
    return data


Source = Folder | Archive


class GameFiles:
    """Several sources seen as one tree, as the game sees them. The first hit wins."""

    def __init__(self, sources: Iterable[Source]) -> None:
        self.sources = list(dict.fromkeys(sources))

    def read(self, folder: str, name: str) -> bytes | None:
        return next(self.read_all(folder, name), None)

    def read_all(self, folder: str, name: str) -> Iterator[bytes]:
        for source in self.sources:
            if (data := source.read(f"{folder}/{name}")) is not None:
                yield data

    def texture(self, name: str) -> bytes | None:
        try:
            return self.read("texpages", name)
        except WartableError as error:  # a model is of use without its picture
            warn(str(error))
            return None

    def model(self, name: str) -> bytes | None:
        """A model by its bare name, or by its path such as `structs/blderik.pie`."""
        folder, _, name = self.model_path(name).rpartition("/")
        return self.read(folder, name) if name else None

    def model_path(self, name: str) -> str:
        """Where the game finds a model, such as `structs/blderik.pie`; empty if nowhere."""
        folder, _, name = name.lower().replace("\\", "/").rpartition("/")
        paths = (f"{place}/{name}" for place in ([folder] if folder else MODEL_FOLDERS))
        return next((path for path in paths if self.holder(path)), "")

    def holder(self, path: str) -> Source | None:
        """The source whose file the game would use."""
        return next((source for source in self.sources if source.has(path)), None)

    def names(self, folder: str) -> set[str]:
        """In lower case."""
        return {name for source in self.sources for name in source.names(folder)}

    def without_mods(self) -> "GameFiles":
        """What every player has."""
        return GameFiles(item for item in self.sources if item.path.stem.lower() in _GAME_PARTS)

    def model_paths(self) -> list[str]:
        paths = (f"{folder}/{name}" for folder in MODEL_FOLDERS for name in self.names(folder))
        return sorted(path for path in paths if path.endswith(".pie"))


def sources_at(path: Path, *, campaign: bool = False) -> list[Source]:
    """The sources in a `.wz`, a mod's folder or an installed game, multiplayer data first."""
    with explaining(path, "read"):
        if path.is_file():
            return [_archive(path), *_base_beside(path)]
        if not path.is_dir():
            raise WartableError("there is no such game folder or .wz archive.", file=str(path))
        if path.name.lower() == "texpages":
            return [Folder(path.parent)]
        sources: list[Source] = [Folder(path)]
        names = ("base.wz", "base") if campaign else ("mp.wz", "mp", "base.wz", "base")
        present = set(os.listdir(path))  # noqa: PTH208 - names are enough, and much faster
        for entry in (place + name for place in _PLACES_IN_AN_INSTALLATION for name in names):
            if entry.partition("/")[0] in present and (found := _below(path, entry)).exists():
                sources.append(_archive(found) if entry.endswith(".wz") else Folder(found))
        return sources + _base_beside(path)


@lru_cache(maxsize=64)
def _below(folder: Path, name: str) -> Path:
    """A new path costs more to spell out and hash than the system takes to look at it."""
    return folder / name


def _base_beside(path: Path) -> list[Source]:
    """The multiplayer data holds only what differs from the campaign's, and no page."""
    if path.name.lower() not in ("mp", "mp.wz"):
        return []
    found = filter(None, (find_inside(path.parent, name) for name in ("base.wz", "base")))
    return [_archive(base) if base.is_file() else Folder(base) for base in found]


def sources_around(model: Path) -> list[Source]:
    """The folders above and beside a model that hold `texpages`, nearest first."""
    places = _places_above(os.path.dirname(model.absolute()))  # noqa: PTH120 - faster
    return [folder for folder, names in places if any(os.access(name, os.F_OK) for name in names)]


@lru_cache(maxsize=16)
def _places_above(start: str) -> list[tuple[Folder, list[str]]]:
    """Each with the spellings of its `texpages`. Listing a large folder would take far longer."""
    folders: list[Path] = []
    for folder in (Path(start), *Path(start).parents):
        # A checkout of the game keeps the pages of `mp` models in `base`.
        folders += (folder, folder.parent / "base") if folder.name == "mp" else (folder,)
    spellings = ("texpages", "Texpages", "TexPages", "TEXPAGES")
    return [(Folder(folder), [str(folder / name) for name in spellings]) for folder in folders]


@cache
def installed_games() -> tuple[Path, ...]:
    places = (Path(os.path.expandvars(place)).expanduser() for place in _INSTALLATIONS)
    return tuple(place for place in places if place.is_absolute() and os.access(place, os.R_OK))


def _archive(path: Path) -> Archive:
    status = path.stat()
    return _cached_archive(path, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=32)
def _cached_archive(path: Path, _modified: int, _size: int) -> Archive:
    return Archive(path)

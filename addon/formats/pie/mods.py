"""Writing files into a mod: a `.wz` archive, or a folder with the same layout."""

import io
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..errors import WartableError
from ..files import MEGABYTE, check_size, explaining, find_inside, read_file, write_files
from ..reporting import naming
from .game import Archive, Folder, GameFiles
from .names import folder_of

MAX_MOD_SIZE = 1024 * MEGABYTE
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, OverflowError, EOFError)


def is_archive(path: Path) -> bool:
    return path.suffix.lower() in (".wz", ".zip") and not path.is_dir()


def open_mod(path: Path) -> GameFiles:
    """What a mod holds already, which for a new one is nothing."""
    with explaining(path, "read"):
        if not is_archive(path):
            if path.exists() and not path.is_dir():
                raise WartableError("a mod is a folder, or a file ending in .wz.", file=str(path))
            return GameFiles([Folder(path)])
        return GameFiles([Archive(path)] if path.is_file() and path.stat().st_size else [])


def write_mod(path: Path, files: Mapping[str, bytes]) -> None:
    """Add or replace files, given by their paths in the mod. All others stay as they are."""
    if is_archive(path):
        with naming(path.name):
            old = read_file(path, MAX_MOD_SIZE) if path.exists() else b""
            write_files({path: packed(files, old)})
    else:
        write_with_folders({path / name: data for name, data in files.items()}, path.parent)


def packed(files: Mapping[str, bytes], old: bytes = b"") -> bytes:
    """An archive of the files, and of those members of an old one that they do not replace."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        if old:
            try:
                _copy_members(old, archive, but={name.lower() for name in files})
            except _ZIP_FAULTS as fault:
                raise WartableError(f"its other files cannot be kept: {fault}.") from fault
        for name, data in files.items():
            member = zipfile.ZipInfo(name)  # undated, so that the same files give the same bytes
            member.external_attr = 0o100644 << 16
            is_packed = name.endswith(".png")
            archive.writestr(
                member, data, zipfile.ZIP_STORED if is_packed else zipfile.ZIP_DEFLATED
            )
    return buffer.getvalue()


def _copy_members(old: bytes, archive: zipfile.ZipFile, but: set[str]) -> None:
    with zipfile.ZipFile(io.BytesIO(old)) as source:
        members = {member.filename: member for member in source.infolist()}
        check_size(sum(member.file_size for member in members.values()), MAX_MOD_SIZE)
        archive.comment = source.comment
        for name, member in members.items():
            if name.replace("\\", "/").lower() not in but:
                with source.open(member) as file:
                    archive.writestr(member, file.read(member.file_size + 1))


def write_with_folders(contents: Mapping[Path, bytes], within: Path) -> None:
    """As `write_files`, but it makes the folders under `within`, and on failure takes them away."""
    needed = {folder for path in contents for folder in path.parents if within in folder.parents}
    made: list[Path] = []
    try:
        for folder in sorted(needed):
            with explaining(folder, "made"):
                if not folder.is_dir():
                    folder.mkdir()
                    made.append(folder)
        write_files(contents)
    except BaseException:
        for folder in reversed(made):
            with suppress(OSError):
                folder.rmdir()
        raise


def pages_folder(model: Path) -> Path:
    """Where a model's pages belong: in the mod that it lies in, or else beside it."""
    depth = len(Path(folder_of(str(model))).parts)
    home = model.absolute().parents[depth]
    found = find_inside(model.parent, "texpages") or find_inside(home, "texpages")
    return found or model.parent / "texpages"

"""Reading files within limits, and writing them whole or not at all."""

import os
import re
import shutil
import stat
import time
from collections.abc import Generator, Iterable, Mapping
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path

from .errors import WartableError
from .reporting import note

MEGABYTE = 1 << 20
_IS_WINDOWS = os.name == "nt"
DEVICES = r"con|prn|aux|nul|com\d|lpt\d"  # names that Windows cannot give to a file
_UNFIT_FOR_WINDOWS = re.compile(rf'(?i)^({DEVICES}) *(\.|$)|[<>:"|?*\x00-\x1f]|[. ]$')
_RETRY_WAITS = (0.02, 0.1, 0.4)  # seconds
_COARSEST_CLOCK = 2  # seconds, on FAT


@contextmanager
def explaining(path: Path, action: str) -> Generator[None]:
    """Turn the operating system's errors into ours."""
    try:
        yield
    except OSError as error:
        reason = error.strerror or str(error)
        raise WartableError(f"cannot be {action}: {reason}.", file=str(path)) from error


def read_head(path: Path, size: int) -> bytes:
    with explaining(path, "read"):
        _size_of_plain_file(path)
        with path.open("rb") as file:
            return file.read(size)


def read_file(path: Path, limit: int) -> bytes:
    """The bytes of a file of at most `limit` bytes."""
    with explaining(path, "read"):
        check_size(_size_of_plain_file(path), limit, path.name)
        return path.read_bytes()


def check_size(size: int, limit: int, file: str = "") -> None:
    if size > limit:
        raise WartableError(
            f"the file holds {size:,} bytes; Wartable's limit is {limit // MEGABYTE:,} MB.",
            file=file,
        )


def _size_of_plain_file(path: Path) -> int:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):  # a pipe or a device would never end
        found = "a folder" if stat.S_ISDIR(status.st_mode) else "a pipe or a device"
        raise WartableError(f"this is {found}, not a file.", file=str(path))
    return status.st_size


def find_inside(folder: Path, name: str) -> Path | None:
    """The entry at the relative path `name`, in any letter case and with either slash.

    Each part is matched against a listing, so no name can lead out of `folder`.
    """
    found = folder
    for part in name.replace("\\", "/").split("/"):
        try:
            entries = _listing(found)
        except OSError:
            return None
        if not (entry := entries.get(part) or entries.get(part.lower())):
            return None
        found /= entry
    return found


def _listing(folder: Path) -> dict[str, str]:
    """A folder's entries, each under its own name and its lower-case one."""
    modified = folder.stat().st_mtime
    # A folder that changed just now could change again within one tick of its clock.
    is_settled = time.time() - modified > _COARSEST_CLOCK
    return (_list if is_settled else _list.__wrapped__)(folder.absolute(), modified)


@lru_cache(maxsize=64)
def _list(folder: Path, _modified: float) -> dict[str, str]:
    names = os.listdir(folder)  # noqa: PTH208 - names are enough, and much faster
    return dict(zip([*map(str.lower, names), *names], names * 2, strict=True))


def write_file(path: Path, data: bytes) -> None:
    write_files({path: data})


def back_up(paths: Iterable[Path]) -> None:
    """Keep each file that exists as NAME.bak. The first backup is never written over."""
    for path in paths:
        backup = path.with_name(f"{path.name}.bak")
        if path.is_file() and not backup.exists():
            with explaining(path, "read"):
                write_file(backup, path.read_bytes())
            note(f"The file as it was is kept in {backup.name}.")


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Replace all of the files or, on any failure, none of them.

    Each is written in full beside its target first, so even a kill leaves every file whole.
    """
    drafts: dict[Path, Path] = {}
    spares: dict[Path, Path] = {}
    try:
        for path, data in contents.items():
            _check_name(path)
            with explaining(path, "written"):
                target = Path(os.path.realpath(path)) if path.is_symlink() else path
                drafts[target] = _temporary_beside(target)
                _write_draft(target, drafts[target], data)
                if len(contents) > 1 and target.exists():
                    spares[target] = _temporary_beside(target)
                    shutil.copy2(target, spares[target])
        _swap_in(drafts, spares)
    finally:
        for leftover in (*drafts.values(), *spares.values()):
            with suppress(OSError):
                leftover.unlink()


def _temporary_beside(target: Path) -> Path:
    return target.parent / f".wartable-{os.urandom(6).hex()}.tmp"


def _write_draft(target: Path, draft: Path, data: bytes) -> None:
    replacing = target.exists()
    if replacing:
        _size_of_plain_file(target)
        # Renaming over a read-only file would succeed on most systems.
        if not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
            raise WartableError("cannot be written: the file is read-only.", file=str(target))
    with draft.open("xb") as file:
        file.write(data)
        if replacing:  # the new bytes must be on the disk before the old ones go
            file.flush()
            os.fsync(file.fileno())
            shutil.copymode(target, draft)


def _replace(draft: Path, target: Path) -> None:
    """Windows refuses while the target is open: briefly in a virus scanner, or long in the game."""
    for wait in _RETRY_WAITS:
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(wait)
    try:
        draft.replace(target)
    except PermissionError as error:
        raise WartableError(
            f"cannot be replaced: {error.strerror}. If the game or its editor has it open, close "
            "it there and try again.",
            file=str(target),
        ) from error


def _check_name(path: Path) -> None:
    """Windows would write to a device, a hidden stream or another name, and report no error."""
    if _IS_WINDOWS and _UNFIT_FOR_WINDOWS.search(path.name):
        raise WartableError("Windows cannot give a file this name. Choose another.", file=str(path))


def _swap_in(drafts: dict[Path, Path], spares: dict[Path, Path]) -> None:
    done: list[Path] = []
    try:
        for target, draft in drafts.items():
            with explaining(target, "written"):
                _replace(draft, target)
            done.append(target)
    except BaseException:
        for target in done:
            with explaining(target, "restored"):
                if target in spares:
                    spares.pop(target).replace(target)
                else:
                    target.unlink()
        raise

"""File names that the game accepts."""

import re
import unicodedata
import zlib
from collections.abc import Iterable
from pathlib import PureWindowsPath

from ..errors import WartableError
from ..files import DEVICES
from ..reporting import quoted, warn
from .game import MODEL_FOLDERS

_LONGEST_STEM = 40
_NEW_PAGE_NUMBERS = range(1000, 1_000_000)  # the game's own are below


def fit_name(name: str, ending: str) -> str:
    """`Věž (old).JPG` as `vez_old.png`: lower case, and only letters, digits, '_', '-' and '.'."""
    stem = re.sub(r"\.[A-Za-z][A-Za-z0-9]{1,3}$", "", name)
    letters = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode().lower()
    fit = re.sub(r"[^a-z0-9_.-]+", "_", letters)
    if fit != stem.lower():
        fit = fit[:_LONGEST_STEM].strip("_.")
    if not fit or re.fullmatch(DEVICES, fit):
        fit = f"{fit or 'unnamed'}_{zlib.crc32(stem.encode(errors='replace')):08x}"
    return fit + ending


def page_number(name: str) -> int | None:
    match = re.match(r"page-(\d{1,9})", name)
    return int(match[1]) if match else None


def page_key(name: str) -> str:
    """All that Warzone 2100 4.3 tells pages apart by: it takes page-14-mine.png for page-14."""
    return name[:5] + name[5:].partition("-")[0]


def new_page_name(title: str, content: bytes, taken: Iterable[str]) -> str:
    """`page-N-title.png`, the only form that can have a team mask in every version.

    The number comes from the content, so that pages made apart seldom meet under one number.
    """
    used = set(map(page_number, taken))
    index = zlib.crc32(content, zlib.crc32(title.encode(errors="replace")))
    while (number := _NEW_PAGE_NUMBERS[index % len(_NEW_PAGE_NUMBERS)]) in used:
        index += 1
    return f"page-{number}-{re.sub(r'^page-[0-9]+-', '', fit_name(title, '.png'))}"


def map_name(page: str, kind: str) -> str:
    """The name of a numbered page's NORMALMAP or SPECULARMAP."""
    return f"page-{page_number(page)}_{'nm' if kind == 'NORMALMAP' else 'sm'}.png"


def fit_folder(typed: str) -> str:
    """A folder inside a mod, as the game spells it."""
    folder = typed.strip().replace("\\", "/").strip("/").lower()
    if not re.fullmatch(r"[a-z0-9_-]+(/[a-z0-9_-]+)*", folder):
        raise WartableError(
            f"{quoted(typed)} is not a folder inside a mod. Use one of {', '.join(MODEL_FOLDERS)}."
        )
    if folder not in MODEL_FOLDERS:
        warn(f"The game does not look for models in {folder}, only in {', '.join(MODEL_FOLDERS)}.")
    return folder


def folder_of(path: str) -> str:
    """Which of the game's model folders a file lies in, by its path; empty if in none."""
    parent = f"/{PureWindowsPath(path).parent.as_posix().lower()}"
    return next((folder for folder in MODEL_FOLDERS if parent.endswith(f"/{folder}")), "")

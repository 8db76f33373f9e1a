"""Warzone 2100 models: PIE 2, 3 and 4."""

from .advice import check_path
from .data import Animation, Level, Model, Settings, Shadow, Texture
from .reader import read, read_path
from .rules import check
from .versions import convert, oldest_version
from .writer import write

__all__ = [
    "Animation",
    "Level",
    "Model",
    "Settings",
    "Shadow",
    "Texture",
    "check",
    "check_path",
    "convert",
    "oldest_version",
    "read",
    "read_path",
    "write",
]

"""Reading the add-on's preferences, which do not exist when Wartable is used as a library."""

import os
import re
from pathlib import Path

import bpy

from .hooks import Hook

ADDON = __name__.removesuffix(".scene.blender.preferences")

paths_changed = Hook()  # called with every object, so that it can look for what it lacks


def absolute(path: str) -> Path:
    """A path as users type or paste it: with Blender's `//` or `~`, and in quotes or spaces."""
    if not os.path.lexists(path):
        path = re.sub(r"""^(["'])(.*)\1$""", r"\2", path.strip()).strip()
    return Path(bpy.path.abspath(path)).expanduser().absolute()


def search_paths(name: str) -> list[Path]:
    """The entries of one of the preferences' lists of paths."""
    addon = bpy.context.preferences.addons.get(ADDON)
    entries = getattr(addon.preferences, name, ()) if addon else ()
    return [absolute(entry.path) for entry in entries if entry.path]

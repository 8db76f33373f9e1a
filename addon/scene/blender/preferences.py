"""Reading the add-on's preferences, which do not exist when Wartable is used as a library."""

from pathlib import Path

import bpy

ADDON = __name__.removesuffix(".scene.blender.preferences")


def absolute(path: str) -> Path:
    """A path as users type it: it may begin with Blender's `//`, or with `~`."""
    return Path(bpy.path.abspath(path)).expanduser().absolute()


def search_paths(name: str) -> list[Path]:
    """The entries of one of the preferences' lists of paths."""
    addon = bpy.context.preferences.addons.get(ADDON)
    entries = getattr(addon.preferences, name, ()) if addon else ()
    return [absolute(entry.path) for entry in entries if entry.path]

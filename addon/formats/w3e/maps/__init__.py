"""Warcraft III maps: the archive, and the files in it that must agree with the terrain."""

from .containers import Map, open_map
from .saving import save_terrain

__all__ = ["Map", "open_map", "save_terrain"]

"""Warcraft III terrain: W3E 11 and 12, and the maps that hold it."""

from .codec import read, write
from .data import Terrain, blank
from .geometry import surface, water_surface
from .rules import check

__all__ = ["Terrain", "blank", "check", "read", "surface", "water_surface", "write"]

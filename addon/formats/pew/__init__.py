"""Arma islands: Visitor 3 projects (PEW 59 and 60), 8WVR terrains and Terrain Builder's files."""

from .data import Island, Layer, Material, Objects, Place, Template, blank
from .reader import read, read_path
from .writer import write

__all__ = [
    "Island",
    "Layer",
    "Material",
    "Objects",
    "Place",
    "Template",
    "blank",
    "read",
    "read_path",
    "write",
]

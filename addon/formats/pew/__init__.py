"""Arma islands: Visitor 3 projects (PEW 58 to 60), 8WVR terrains and Terrain Builder's files."""

from .data import Island, Layer, Material, Objects, Place, Template, blank
from .mending import check, mend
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
    "check",
    "mend",
    "read",
    "read_path",
    "write",
]

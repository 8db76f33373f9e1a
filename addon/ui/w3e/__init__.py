"""Warcraft III in the interface."""

from ...scene.w3e import properties
from ..interface import Interface
from . import brushes, files, panels, textures

INTERFACE = Interface(
    properties.W3ePart,
    (*properties.CLASSES, *files.CLASSES, *brushes.CLASSES, *textures.CLASSES, *panels.CLASSES),
    additions=(("mesh.w3e_add", "Warcraft III Terrain"),),
)

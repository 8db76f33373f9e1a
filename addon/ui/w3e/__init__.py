"""Warcraft III in the interface."""

from ...scene.w3e import properties
from ..interface import Interface
from ..placed.edit_mode import keys_for
from . import brushes, files, maps, objects, panels, selection, textures

INTERFACE = Interface(
    properties.W3ePart,
    (
        *properties.CLASSES,
        *files.CLASSES,
        *selection.CLASSES,
        *textures.CLASSES,
        *maps.CLASSES,
        *panels.CLASSES,
        *objects.CLASSES,
        *brushes.CLASSES,
    ),
    set_up=brushes.set_up,
    additions=(("mesh.w3e_add", "Warcraft III Terrain"),),
    keys=keys_for("w3e"),
    handlers=maps.HANDLERS,
)

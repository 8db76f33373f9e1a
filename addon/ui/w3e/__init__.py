"""Warcraft III in the interface."""

from ...scene.w3e import properties
from ..game import Game
from . import brushes, files, panels, textures

_TITLE = "Warcraft III Terrain (.w3e, .w3x, .w3m)"

GAME = Game(
    "wartable_w3e",
    properties.W3ePart,
    (*properties.CLASSES, *files.CLASSES, *brushes.CLASSES, *textures.CLASSES, *panels.CLASSES),
    imports=(("import_scene.w3e", _TITLE),),
    exports=(("export_scene.w3e", _TITLE),),
    additions=(("mesh.w3e_add", "Warcraft III Terrain"),),
)

"""Warzone 2100 in the interface."""

from ...scene.pie import properties
from ..interface import Interface
from . import baking, files, mods, panels, reactions, tools, units

INTERFACE = Interface(
    properties.PiePart,
    (
        *properties.CLASSES,
        *files.CLASSES,
        *units.CLASSES,
        *tools.CLASSES,
        *baking.CLASSES,
        *mods.CLASSES,
        *panels.CLASSES,
    ),
    imports=(
        ("import_scene.pie_from_game", "Warzone 2100 Model from the Game"),
        ("import_scene.pie_unit", "Warzone 2100 Unit or Structure"),
    ),
    reactions=reactions.REACTIONS,
)

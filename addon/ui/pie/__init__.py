"""Warzone 2100 in the interface."""

from ...scene.pie import properties
from ..game import Game
from . import files, panels, reactions, tools, units

GAME = Game(
    "wartable_pie",
    properties.PiePart,
    (*properties.CLASSES, *files.CLASSES, *units.CLASSES, *tools.CLASSES, *panels.CLASSES),
    imports=(
        ("import_scene.pie", "Warzone 2100 Model (.pie)"),
        ("import_scene.pie_from_game", "Warzone 2100 Model from the Game"),
        ("import_scene.pie_unit", "Warzone 2100 Unit or Structure"),
    ),
    exports=(("export_scene.pie", "Warzone 2100 Model (.pie)"),),
    reactions=reactions.REACTIONS,
)

"""Arma in the interface."""

from ...scene.pew import properties
from ..game import Game, Key
from . import files, grip, panels, reactions, tools

_PEW, _WRP = "Arma Visitor Project (.pew)", "Arma Terrain (.wrp)"

GAME = Game(
    "wartable_pew",
    properties.PewPart,
    (*properties.CLASSES, *files.CLASSES, *tools.CLASSES, *grip.CLASSES, *panels.CLASSES),
    imports=(("import_scene.pew", _PEW), ("import_scene.wrp", _WRP)),
    exports=(
        ("export_scene.pew", _PEW),
        ("export_scene.wrp", _WRP),
        ("export_scene.terrain_builder", "Arma Terrain Builder (.asc, .txt, .tml)"),
    ),
    additions=(("mesh.pew_add", "Arma Island"),),
    keys=(
        Key("Mesh", "R", "mesh.pew_turn"),
        Key("Mesh", "S", "mesh.pew_scale"),
        Key("Mesh", "D", "mesh.pew_duplicate", shift=True),
    ),
    reactions=reactions.REACTIONS,
    before_save=tools.settle_copies,
)

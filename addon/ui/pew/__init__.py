"""Arma in the interface."""

from ...scene.pew import properties
from ..interface import Interface
from ..placed.edit_mode import keys_for
from . import files, panels, reactions, tools

INTERFACE = Interface(
    properties.PewPart,
    (*properties.CLASSES, *files.CLASSES, *tools.CLASSES, *panels.CLASSES),
    additions=(("mesh.pew_add", "Arma Island"),),
    keys=keys_for("pew"),
    reactions=reactions.REACTIONS,
    handlers=(("save_pre", tools.settle_ids),),
)

"""Arma in the interface."""

from ...scene.pew import properties
from ..interface import Interface
from ..placed.edit_mode import keys_for
from . import files, focus, going, panels, reactions, terrain_builder, tools, views

INTERFACE = Interface(
    properties.PewPart,
    (
        *properties.CLASSES,
        *files.CLASSES,
        *terrain_builder.CLASSES,
        *tools.CLASSES,
        *going.CLASSES,
        *panels.CLASSES,
    ),
    additions=(("mesh.pew_add", "Arma Island"),),
    keys=keys_for("pew"),
    reactions=reactions.REACTIONS,
    handlers=(("save_pre", tools.settle_ids), ("depsgraph_update_post", focus.watch_active)),
    overlays=(views.draw_names,),
)

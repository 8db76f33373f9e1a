"""Terrains of layout 1, whose ramps were built by another rule."""

from contextlib import suppress

import numpy as np
from bpy.types import Object

from ...formats.arrays import Floats
from ...formats.errors import WartableError
from ...formats.reporting import collecting
from ...formats.w3e import Terrain, blank, geometry
from ..blender import attributes
from ..blender.evaluation import is_reshaped
from ..blender.narrowing import mesh_of
from ..blender.ownership import require_own_mesh
from ..terrain import grid
from .ground import fields
from .ground.view import LIVE_PAINT
from .properties import part_of

_WITH_NEW_RAMPS = 2


def is_due(obj: Object) -> bool:
    return part_of(obj).layout_version < _WITH_NEW_RAMPS


def missing_lift(obj: Object, terrain: Terrain) -> Floats | float:
    """What the mesh lacks of the terrain's surface, in game units, until it is migrated."""
    if not is_due(obj):
        return 0.0
    return geometry.ramp_lift(terrain) - geometry.layout_1_ramp_lift(terrain)


def migrate(obj: Object) -> None:
    """Move the vertices of ramps, so that they mean the same heights. Only in Object Mode."""
    part, mesh = part_of(obj), mesh_of(obj)
    if not is_due(obj):
        return
    require_own_mesh(obj)
    vertices = grid.match_vertices(mesh, fields.grid_of(part), obj.name)
    terrain = blank("L", part.columns - 1, part.rows - 1)
    terrain.ramp = vertices.to_grid(attributes.read_or_zeros(mesh, "w3e_ramp", "BOOLEAN", "POINT"))
    terrain.layer = vertices.to_grid(attributes.read_or_zeros(mesh, "w3e_layer", "INT", "POINT"))
    if np.any(lift := missing_lift(obj, terrain)):
        grid.raise_vertices(mesh, vertices.from_grid(np.asarray(lift)) * part.scale)
    part.layout_version = _WITH_NEW_RAMPS


def migrate_if_plain(obj: Object) -> None:
    """Modifiers would make something else of moved vertices, so those wait for an edit."""
    if obj.mode == "OBJECT" and not is_reshaped(obj, LIVE_PAINT):
        with suppress(WartableError), collecting():
            migrate(obj)

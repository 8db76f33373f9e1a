"""A Warcraft III terrain out of Blender."""

import numpy as np
from bpy.types import Object

from ...formats.errors import WartableError
from ...formats.reporting import warn
from ...formats.w3e import Terrain, geometry, rules
from ...formats.w3e.data import MAX_TEXTURES
from ..roots import check_layout, check_placement
from ..terrain.grid import as_shown
from . import migration, water
from .ground import fields, paint
from .ground.view import LIVE_PAINT
from .properties import part_of


def gather(obj: Object, *, clamp: bool = False) -> Terrain:
    """The terrain as it is seen. Heights out of range are refused, unless `clamp` is set."""
    part = part_of(obj)
    check_layout(obj, part)
    check_placement(obj)
    with as_shown(obj, fields.grid_of(part), LIVE_PAINT) as (mesh, vertices, z):
        terrain = fields.read_terrain(obj, mesh, vertices)
        paint.apply_paint(obj, mesh, terrain, vertices)
    if vertices.is_turned and geometry.unplayable_tiles(terrain).any():
        warn(
            f'"{obj.name}" was mirrored or turned. Edge and boundary flags act on the tile to the '
            "north-east of their point, so they may now be one tile off: use Refresh to see."
        )
    z = z.astype(np.float64) / part.scale + migration.missing_lift(obj, terrain)
    terrain.height = geometry.heights_for(terrain, z, clamp=clamp)
    water.apply_water_edits(obj, terrain, clamp=clamp)
    fit_version(terrain)
    for problem in rules.shape_problems(terrain):
        warn(problem.message)
    return terrain


def fit_version(terrain: Terrain) -> None:
    count = len(terrain.grounds)
    if count > MAX_TEXTURES[12]:
        raise WartableError(f"A terrain holds at most {MAX_TEXTURES[12]} textures. Remove one.")
    if count > MAX_TEXTURES[terrain.version]:
        terrain.version = 12
        warn(
            f"{count} textures need W3E version 12, so the terrain now uses that. "
            "Warcraft III and its editor read it from patch 2.0.3 on."
        )

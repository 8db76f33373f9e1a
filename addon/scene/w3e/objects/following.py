"""Keeping a terrain's objects on its ground while that is edited."""

import numpy as np
from bpy.types import Object

from ....formats.arrays import Floats
from ....formats.w3e.geometry import bilinear
from ...placed.following import lift
from ..ground.fields import grid_of
from ..properties import part_of
from .site import MapSite


def follow_ground(root: Object, rise: Floats, row: int = 0, column: int = 0) -> None:
    """Lift objects as the ground has risen, in game units, on a rectangle of points whose
    south-west one is given. The negative of `rise` takes it back. Only in Object Mode."""
    part = part_of(root)
    if not part.templates or not rise.any():
        return
    grid = grid_of(part)
    padded = np.pad(rise.astype(np.float64), 1) * part.scale  # the tiles around it tilt too
    west, south = np.add(grid.origin, np.multiply((column - 1, row - 1), grid.spacing)).tolist()
    up, across = (np.subtract(padded.shape, 1) * grid.spacing).tolist()

    def rise_at(x: Floats, y: Floats) -> Floats:
        return bilinear(padded, (x - west) / grid.spacing, (y - south) / grid.spacing)

    lift(MapSite(root), (west, south, west + across, south + up), rise_at)

"""The game folds each angle into -180..180 degrees, and blends across that seam the long way."""

import numpy as np

from ....formats.arrays import Floats
from ....formats.pie import Level, Model
from ....formats.reporting import warn
from ..geometry.axes import THOUSANDTHS

_HALF_TURN = 180 * THOUSANDTHS
_ALMOST_HALF = np.radians(179.999)


def folded(angles: Floats) -> Floats:
    """[frame, axis] in radians, as the game has them. A turn that only reaches the seam stays on
    the side that it came from."""
    result = (angles + np.pi) % (2 * np.pi) - np.pi
    for column in result.T:
        on_seam = np.abs(column) > _ALMOST_HALF
        others = np.flatnonzero(~on_seam)
        if on_seam.any() and len(others):
            before = others[(np.searchsorted(others, np.flatnonzero(on_seam)) - 1).clip(0)]
            column[on_seam] = np.copysign(_ALMOST_HALF, column[before])
    return result


def mend(model: Model, level: Level, *, is_sampled: bool) -> None:
    """Step a new model that would spin back, and warn of any."""
    angles = level.animation.rotations if level.animation else np.zeros((1, 3))
    if is_sampled:
        crosses = (np.abs(np.diff(angles, axis=0)) > _HALF_TURN).any()
    else:  # the keys blend from number to number, and the game does the same between folds
        crosses = np.diff((angles + _HALF_TURN) // (2 * _HALF_TURN), axis=0).any()
    if not crosses:
        return
    cause = f'"{level.name}" turns through 180 degrees, where the game blends the long way round.'
    if is_sampled and model.settings.interpolate is None and level.settings.interpolate is None:
        model.settings.interpolate = False
        warn(f"{cause} The model is written with INTERPOLATE 0, so that it steps instead.")
    else:
        warn(f"{cause} Set Interpolate to Step.")

"""Where a model's connectors are. In the game they never move."""

import numpy as np
from bpy.types import Object

from ....formats.arrays import Floats, Ints
from ....formats.errors import WartableError
from ....formats.reporting import warn
from ...blender.evaluation import IDENTITY, relative_matrix
from ...blender.objects import lineage
from .motion import Motion
from .movers import movers_of
from .playback import go_to, keeping_the_pose
from .span import span_of

_SAMPLES = 12  # over a connector's keys, to see whether it moves


def gather_connectors(
    empties: list[Object], motions: dict[Object, Motion], root: Object | None, scale: float
) -> Ints:
    """In whole game units, as at the start of their motion, wherever the playhead is."""
    positions = np.array([_place(empty, motions, root, scale) for empty in empties])
    whole = np.rint(positions)
    for empty, exact, rounded in zip(empties, positions, whole, strict=True):
        if not np.abs(exact).max() < 1e9:
            raise WartableError(f'The position of "{empty.name}" is not usable. Reset it (Alt+G).')
        if np.abs(exact - rounded).max() > 0.01:
            place = ", ".join(f"{value:.0f}" for value in rounded + 0.0)
            warn(
                f'The game needs connectors on whole numbers, so "{empty.name}" is rounded to '
                f"({place}). Move it there to see it as the game will."
            )
    return whole.astype(np.int64)


def _place(
    empty: Object, motions: dict[Object, Motion], root: Object | None, scale: float
) -> Floats:
    carrier = next((link for link in lineage(empty) if link in motions), None)
    rest = motions[carrier].rest_of_children if carrier else IDENTITY

    def place() -> Floats:
        return (rest @ relative_matrix(empty, carrier or root))[:3, 3] / scale

    movers = movers_of(empty, carrier or root) | ({empty} if empty.animation_data else set())
    if carrier and empty.parent_type.startswith("VERTEX"):
        movers |= movers_of(carrier, root)
    if not movers:
        return place()
    places = []
    with keeping_the_pose():
        for time in np.linspace(*span_of(movers)[:2], _SAMPLES).tolist():
            go_to(time)
            places.append(place())
    if np.ptp(places, axis=0).max() > 0.5:
        warn(
            f'"{empty.name}" moves, but a connector cannot. It is exported where its motion begins.'
        )
    return places[0]

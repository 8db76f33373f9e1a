"""war3map.mmp: the icons of gold mines, neutral buildings and starts, in pixels of the minimap."""

import numpy as np

from ...arrays import Array, Floats
from ...cursor import Cursor
from ..frames import Area
from .minimap import SIDE, square_around
from .objects.table import START

ICON = np.dtype([("kind", "<i4"), ("pixel", "<i4", 2), ("colour", "V4")])
_MINE, _BUILDING, _START = range(3)
_SLACK = 2.5  # pixels


def read(data: bytes) -> Array:
    cursor = Cursor(data)
    cursor.skip(4, "the version")
    return cursor.array(ICON, cursor.count("icons", ICON.itemsize), "the icons").copy()


def refresh(data: bytes, old_units: Array, units: Array, old: Area, new: Area) -> bytes:
    """Icons go with their units, which are heads of records, and with the playable area."""
    icons = read(data)
    was, now = (own["position"][:, :2].astype(np.float64) for own in (old_units, units))
    pixels = _pixels(was, old)
    kinds = np.select(
        [units["type"] == START, units["type"] == b"ngol"], [_START, _MINE], _BUILDING
    )
    # A creep may stand nearer to a shop's icon than the shop does, but not on the building grid.
    doubt = (was % 32 != 0).any(axis=1) * (kinds == _BUILDING) * 1.0
    square = square_around(old)
    scale = (square.right - square.left) / SIDE
    for icon in icons:
        distance = np.abs(pixels - icon["pixel"]).max(axis=1)
        # Maps have gold mines of their own types.
        fits = (kinds == icon["kind"]) | (kinds == _BUILDING) & (icon["kind"] == _MINE)
        ranks = np.where(
            fits & (distance < _SLACK), distance + doubt + (kinds != icon["kind"]), np.inf
        )
        if np.isfinite(ranks).any():
            unit = ranks.argmin()
            doubt[unit] += 0.5  # so that two on one spot get an icon each
            if old != new or (was[unit] != now[unit]).any():
                icon["pixel"] = _pixels(now[unit], new)
        elif old != new:
            x, y = icon["pixel"].tolist()
            place = [square.left + (x + 0.5) * scale, square.top - (y - 0.5) * scale]
            icon["pixel"] = _pixels(np.array(place), new)
    return data[:8] + icons.tobytes() + data[8 + icons.nbytes :]


def _pixels(places: Floats, playable: Area) -> Floats:
    left, _, right, top = square_around(playable)
    x, y = (places[..., 0] - left, top - places[..., 1])
    shares = [np.floor(SIDE * x / (right - left)), np.ceil(SIDE * y / (right - left))]
    return np.stack(shares, axis=-1).clip(-(1 << 20), 1 << 20)

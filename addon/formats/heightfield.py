"""Sampling any triangle mesh from above, onto a regular grid."""

from collections.abc import Iterator

import numpy as np

from .arrays import Floats, Ints

_SAMPLES_AT_ONCE = 1_000_000
_EDGE_SLACK = 1e-4  # in cells, so that a grid point on a shared edge is never missed


def rasterise(corners: Floats, shape: tuple[int, int]) -> Floats:
    """The highest surface over each grid point, [row, column]; NaN where there is none.

    `corners` is [triangle, corner, xyz], with x in columns and y in rows.
    """
    rows, columns = shape
    corners = corners[np.isfinite(corners).all(axis=(1, 2))].astype(np.float64)
    limits = np.array([columns, rows])
    low = np.clip(np.ceil(corners[..., :2].min(axis=1) - _EDGE_SLACK), 0, limits).astype(np.int64)
    high = np.clip(np.floor(corners[..., :2].max(axis=1) + _EDGE_SLACK), -1, limits - 1)
    span = np.maximum(high.astype(np.int64) - low + 1, 0)

    heights = np.full(rows * columns, -np.inf)
    for triangle, step in _samples(span[:, 0] * span[:, 1]):
        row, column = np.divmod(step, span[triangle, 0])
        row += low[triangle, 1]
        column += low[triangle, 0]
        z = _height_in_triangle(corners[triangle], column, row)
        np.maximum.at(heights, row * columns + column, z)
    return np.where(np.isinf(heights), np.nan, heights).reshape(shape)


def _samples(counts: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Batches of (triangle, number of a grid point in its bounding box)."""
    ends = np.cumsum(counts)
    total = int(counts.sum())
    for start in range(0, total, _SAMPLES_AT_ONCE):
        sample = np.arange(start, min(start + _SAMPLES_AT_ONCE, total))
        triangle = np.searchsorted(ends, sample, side="right")
        yield triangle, sample - (ends[triangle] - counts[triangle])


def _height_in_triangle(corners: Floats, x: Ints, y: Ints) -> Floats:
    """Z of each triangle at its own (x, y); minus infinity outside it."""
    origin = corners[:, 0]
    side, other = corners[:, 1] - origin, corners[:, 2] - origin
    east, north = x - origin[:, 0], y - origin[:, 1]
    area = side[:, 0] * other[:, 1] - side[:, 1] * other[:, 0]
    with np.errstate(divide="ignore", invalid="ignore"):  # upright triangles have no area
        u = (east * other[:, 1] - north * other[:, 0]) / area
        v = (north * side[:, 0] - east * side[:, 1]) / area
        inside = (u >= -_EDGE_SLACK) & (v >= -_EDGE_SLACK) & (u + v <= 1 + _EDGE_SLACK)
        return np.where(inside, origin[:, 2] + u * side[:, 2] + v * other[:, 2], -np.inf)


def cell_corners(heights: Floats, x: Floats, y: Floats) -> tuple[Floats, ...]:
    """For places in cells: heights south-west, south-east, north-west, north-east, then how far
    east and north each place lies in its cell. Places off the grid take its nearest edge."""
    rows, columns = heights.shape
    x = np.clip(np.nan_to_num(x), 0, columns - 1)
    y = np.clip(np.nan_to_num(y), 0, rows - 1)
    column = np.minimum(x.astype(np.int64), columns - 2)
    row = np.minimum(y.astype(np.int64), rows - 2)
    first, flat = row * columns + column, heights.ravel()
    corners = (flat[first + step].astype(np.float64) for step in (0, 1, columns, columns + 1))
    return (*corners, x - column, y - row)

"""Matrices to Euler angles and scales, and back, for a million objects at once."""

import numpy as np

from ...formats.arrays import Bools, Floats, batches

_ROUNDING = 2e-6  # what 32-bit angles and scales do to a matrix, relative to its scale


def decompose(axes: Floats) -> tuple[Floats, Floats]:
    """XYZ Euler angles and scales. Shear is lost."""
    rotations, scales = np.empty((2, len(axes), 3), np.float32)
    for batch in batches(len(axes)):
        rotations[batch], scales[batch] = _decompose(axes[batch])
    return rotations, scales


def _decompose(axes: Floats) -> tuple[Floats, Floats]:
    columns = np.ascontiguousarray(axes.transpose(2, 1, 0), np.float64)
    scales = np.sqrt((columns**2).sum(axis=1))
    mirrored = (np.cross(columns[0], columns[1], axis=0) * columns[2]).sum(axis=0) < 0
    scales[0, mirrored] *= -1
    right, forward, up = columns / np.where(scales == 0, 1, scales)[:, None]
    x = np.arctan2(forward[2], up[2])
    y = np.arctan2(-right[2], np.hypot(right[0], right[1]))
    # Taking Z from what X leaves over stays exact when the object points straight up or down.
    level = np.cos(x) * forward[:2] - np.sin(x) * up[:2]
    z = np.arctan2(-level[0], level[1])
    return np.column_stack([x, y, z]) + 0, scales.T


def compose(rotations: Floats, scales: Floats) -> Floats:
    axes = np.empty((len(rotations), 3, 3), np.float32)
    for batch in batches(len(axes)):
        axes[batch] = _compose(rotations[batch], scales[batch])
    return axes


def _compose(rotations: Floats, scales: Floats) -> Floats:
    angles = np.ascontiguousarray(rotations.T, np.float64)
    (cos_x, cos_y, cos_z), (sin_x, sin_y, sin_z) = np.cos(angles), np.sin(angles)
    rows = [
        [
            cos_y * cos_z,
            sin_x * sin_y * cos_z - cos_x * sin_z,
            cos_x * sin_y * cos_z + sin_x * sin_z,
        ],
        [
            cos_y * sin_z,
            sin_x * sin_y * sin_z + cos_x * cos_z,
            cos_x * sin_y * sin_z - sin_x * cos_z,
        ],
        [-sin_y, sin_x * cos_y, cos_x * cos_y],
    ]
    return np.asarray(np.array(rows) * scales.T).transpose(2, 0, 1)


def is_turned(axes: Floats, originals: Floats) -> Bools:
    """Whether each matrix is no longer what Blender made of its original."""
    turned = _differ(axes, originals)
    turned[turned] = _differ(axes[turned], compose(*decompose(originals[turned])))  # shear
    return turned


def _differ(first: Floats, second: Floats) -> Bools:
    gaps = (first - second).reshape(-1, 9)
    flat = second.reshape(-1, 9)
    squared_gap, squared_size = np.einsum("ij,ij->i", gaps, gaps), np.einsum("ij,ij->i", flat, flat)
    return np.asarray(~(squared_gap <= _ROUNDING**2 * squared_size))

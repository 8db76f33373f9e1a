"""The engine has Y up and Z north; Blender has them the other way round."""

import numpy as np

from ....formats.arrays import Floats

_SWAPPED = [0, 2, 1, 3, 8, 10, 9, 11, 4, 6, 5, 7]  # a 3x4 matrix with Y and Z exchanged


def from_engine(matrices: Floats) -> tuple[Floats, Floats]:
    """Blender's locations, and its 3x3 matrices of rotation and scale."""
    swapped = matrices.reshape(-1, 12)[:, _SWAPPED].reshape(-1, 3, 4)
    return swapped[:, :, 3], swapped[:, :, :3]


def to_engine(locations: Floats, axes: Floats) -> Floats:
    matrices = np.concatenate([axes, locations[:, :, None]], axis=2, dtype=np.float32)
    return matrices.reshape(-1, 12)[:, _SWAPPED].reshape(-1, 3, 4)

"""Short names for the array types that Wartable passes around, and a way through long ones."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Pixels: TypeAlias = NDArray[np.uint8]  # [row, column, RGBA], top row first

_BATCH = 16_384


def batches(count: int) -> list[slice]:
    """Slices over `count` rows, at least one. With millions of rows, arithmetic is twice as fast
    on pieces whose intermediate results stay in the processor's cache."""
    return [slice(start, start + _BATCH) for start in range(0, max(count, 1), _BATCH)]

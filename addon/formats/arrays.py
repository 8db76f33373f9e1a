"""Short names for the array types that Wartable passes around, and a way through long ones."""

from typing import Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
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


def gather_records(data: bytes, offsets: Ints, record: np.dtype[Any]) -> Array:
    """The records that begin at the given offsets."""
    if not len(offsets):
        return np.zeros(0, record)
    windows = sliding_window_view(np.frombuffer(data, np.uint8), record.itemsize)
    return np.asarray(windows[offsets].view(record)[:, 0])


def rows_of(keys: Ints, wanted: Ints) -> Ints:
    """Where each of `wanted` first stands in `keys`; -1 if nowhere."""
    if not len(keys):
        return np.full(len(wanted), -1)
    if np.array_equal(keys, wanted) and (np.diff(keys) > 0).all():
        return np.arange(len(keys))
    order = np.argsort(keys, kind="stable")
    rows = order.take(np.searchsorted(keys[order], wanted), mode="clip")
    rows[keys.take(rows) != wanted] = -1
    return rows

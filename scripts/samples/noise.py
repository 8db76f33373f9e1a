"""Rolling noise for ground."""

import numpy as np
from numpy.typing import NDArray


def rolling(size: int, seed: int, bumps: int, octaves: int = 4) -> NDArray[np.float64]:
    """A square of values around 0, mostly within 1, with about `bumps` of them to a side."""
    random = np.random.default_rng(seed)
    total = np.zeros((size, size))
    for octave in range(octaves):
        count = bumps * 2**octave
        place = np.linspace(0, count, size, endpoint=False)
        cell, share = place.astype(int), (1 - np.cos(place % 1 * np.pi)) / 2
        values = random.uniform(-1, 1, (count + 1, count + 1))
        for _ in range(2):
            values = (values[cell] + (values[cell + 1] - values[cell]) * share[:, None]).T
        total += values / 2**octave
    return total

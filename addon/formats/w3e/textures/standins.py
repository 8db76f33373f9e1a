"""Generated pictures for tiles whose real ones are not at hand, laid out as the game's are."""

from functools import cache

import numpy as np

from ...arrays import Floats, Ints, Pixels
from ..blending import CORNER_BITS
from ..tiles import Ground

CELL = 64  # pixels
_STYLES = {
    "paving": ("Brick", "Tile", "Marble", "Square"),
    "stones": ("Rock", "Stone", "Pebble", "Cobble", "Crack", "Chunk"),
    "smooth": ("Snow", "Ice", "Sand", "Desert", "Abyss", "Lava"),
    "growth": ("Grass", "Vine", "Leaves", "Crops", "Poison", "Blight"),
}


def stand_in(ground: Ground) -> Pixels:
    """An extended atlas in the tile's mean colour."""
    style = next((key for key, words in _STYLES.items() if any(map(ground.name.count, words))), "")
    shades = np.linspace(0, 2, 256)[:, None]
    # Highlights are a little warmer than shadows, which keeps a single colour from looking flat.
    colours = (np.array(ground.colour) * shades ** (1.1, 1.0, 0.85)).clip(0, 255)
    palette = np.column_stack([colours, np.zeros(256)]).astype(np.uint8).view("<u4")[:, 0]
    pixels = palette.take(_pattern(style))
    pixels |= _coverage()
    return pixels.view(np.uint8).reshape(4 * CELL, 8 * CELL, 4)


def _noise(seed: int, grain: float, count: int = 1) -> Floats:
    """Cells that repeat without a seam, with features about `grain` pixels wide and spread 1."""
    white = np.random.default_rng(seed).standard_normal((count, CELL, CELL))
    frequency = np.hypot(np.fft.fftfreq(CELL)[:, None], np.fft.rfftfreq(CELL))
    gain = np.exp(-((frequency * grain) ** 2)) * (frequency > 0)
    cells = np.fft.irfft2(np.fft.rfft2(white) * gain)
    return np.asarray(cells / cells.std(), np.float32)


def _centres() -> Floats:
    return ((np.arange(CELL) + 0.5) / CELL).astype(np.float32)


def _stones() -> Floats:
    seeds = np.random.default_rng(3).random((9, 2))
    x = (_centres()[:, None] - seeds[:, 0] + 0.5) % 1 - 0.5
    y = (_centres()[:, None] - seeds[:, 1] + 0.5) % 1 - 0.5
    distance = np.hypot(x[None], y[:, None])
    nearest, second = np.moveaxis(np.sort(distance)[..., :2], -1, 0)
    tone = np.linspace(-0.1, 0.1, len(seeds))[distance.argmin(axis=-1)]
    return np.asarray(tone - 0.3 * np.exp(-(second - nearest) * 25))


def _paving() -> Floats:
    rows = _centres()[:, None] * 4
    columns = _centres() * 2 + np.floor(rows) / 2
    joint = np.minimum(np.abs(rows - np.rint(rows)), 2 * np.abs(columns - np.rint(columns)))
    return np.asarray(-0.35 * np.exp(-joint * 14))


@cache
def _variety() -> Floats:
    """Four blotchy cells that fade out at their borders, so that any two can be neighbours."""
    window = np.sin(_centres() * np.pi)
    return np.asarray(_noise(2, 16, 4) * window * window[:, None])


@cache
def _pattern(style: str) -> Pixels:
    """Brightness over a whole atlas, with 128 as the tile's own colour."""
    grit, blotches = {"growth": (0.11, 0.07), "smooth": (0.02, 0.025)}.get(style, (0.05, 0.05))
    shared = grit * _noise(0, 2.5) + blotches * 0.6 * _noise(1, 7)
    if style in ("stones", "paving"):
        shared = shared + (_stones() if style == "stones" else _paving())
    cells = (shared - shared.mean() + 1 + blotches * _variety()) * 127.5
    varied = cells.clip(0, 255).astype(np.uint8)
    return np.block([[varied[(row + column) % 4] for column in range(8)] for row in range(4)])


@cache
def _coverage() -> Ints:
    """Alpha, as whole pixels. Each overlay cell raggedly covers the corners that it names."""
    east, north = _centres(), _centres()[::-1, None]
    weights = [(1 - east) * (1 - north), east * (1 - north), (1 - east) * north, east * north]
    ragged = 0.06 * _noise(4, 12)[0] + 0.035 * _noise(5, 3)[0]
    coverage = np.full((4 * CELL, 8 * CELL), 255, np.uint8)
    for cell in range(1, 15):
        share = sum(weight for weight, bit in zip(weights, CORNER_BITS, strict=True) if cell & bit)
        top, left = cell // 4 * CELL, cell % 4 * CELL
        alpha = ((share + ragged - 0.45) * 4 + 0.5).clip(0, 1)
        coverage[top : top + CELL, left : left + CELL] = alpha * 255
    return coverage.astype("<u4") << 24

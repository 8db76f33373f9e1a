"""A Warcraft III terrain. A point is a tile's corner."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Bools, Ints
from ..errors import WartableError
from .tiles import TILESETS

TILE = 128  # game units across a tile, and up one cliff layer
GROUND_ZERO = 8192
STEPS_PER_UNIT = 4
MAX_LEVEL = 0x3FFF  # of ground and water
BASE_LAYER = 2
MAX_LAYER = 15
MAX_LAYER_STEP = 2
NO_CLIFF = 15
MAX_TEXTURES = {11: 16, 12: 64}  # by version
MAX_TILES = 2048  # a side; the game stops at 480

# The largest value of each field that is a number, and the fields that are flags
NUMBER_FIELDS = {
    "height": 0xFFFF,
    "water_level": MAX_LEVEL,
    "texture": 63,
    "variation": 31,
    "cliff_variation": 7,
    "cliff_texture": 15,
    "layer": MAX_LAYER,
    "spare_bits": 127,
}
FLAG_FIELDS = ("edge", "ramp", "blight", "water", "boundary")


@dataclass
class Terrain:
    """Arrays are indexed [row, column], south-west first."""

    version: int
    tileset: str  # one letter
    custom_tileset: int
    grounds: list[str]  # four-letter IDs; later ones are drawn over earlier ones
    cliffs: list[str]
    offset: tuple[float, float]  # of the first point, in game units

    height: Ints  # quarter units; GROUND_ZERO is level ground
    water_level: Ints  # likewise, but with no layer added
    texture: Ints  # index into `grounds`
    variation: Ints
    cliff_variation: Ints
    cliff_texture: Ints  # index into `cliffs`, or NO_CLIFF
    layer: Ints  # cliff level
    spare_bits: Ints  # bits with no known meaning
    edge: Bools  # the unplayable margin
    ramp: Bools
    blight: Bools
    water: Bools
    boundary: Bools  # unplayable, painted by the mapper

    trailing: bytes = b""

    @property
    def shape(self) -> tuple[int, int]:
        """Points up and across."""
        rows, columns = self.height.shape
        return rows, columns

    @property
    def size_text(self) -> str:
        rows, columns = self.shape
        return f"{columns - 1}x{rows - 1}"


def blank(tileset: str, width: int, height: int) -> Terrain:
    """Flat ground of so many tiles, as the World Editor begins a map."""
    if tileset not in TILESETS:
        raise WartableError(f"There is no tileset {tileset!r}. Choose from {', '.join(TILESETS)}.")
    shape = (height + 1, width + 1)
    defaults = {
        "height": GROUND_ZERO,
        "water_level": GROUND_ZERO,
        "layer": BASE_LAYER,
        "cliff_texture": NO_CLIFF,
    }
    fields: dict[str, Array] = {
        name: np.full(shape, defaults.get(name, 0), np.uint16) for name in NUMBER_FIELDS
    }
    fields |= {name: np.zeros(shape, bool) for name in FLAG_FIELDS}
    lists = TILESETS[tileset]
    offset = (-float(TILE * (width // 2)), -float(TILE * (height // 2)))
    return Terrain(
        11, tileset, 0, [*lists.grounds], [*lists.cliffs], offset, **fields, trailing=b""
    )


def describe_points(mask: Bools) -> str:
    """`3 points, the first at column 4, row 7`."""
    row, column = np.argwhere(mask)[0]
    count = int(mask.sum())
    start = "1 point, at" if count == 1 else f"{count:,} points, the first at"
    return f"{start} column {column}, row {row}"

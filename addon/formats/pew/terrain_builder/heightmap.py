"""Heights as a 16-bit grey PNG, north up. A .pbl beside it says what black and white stand for."""

from dataclasses import dataclass

import numpy as np

from ... import png
from ...errors import WartableError
from ...reporting import warn
from .. import config
from ..data import MAX_METRES, MAX_SIDE, Island
from .heights import Grid

_WHITE = 65_535


@dataclass
class Scale:
    """In metres."""

    cell_size: float = 10.0
    lowest: float = 0.0
    highest: float = 100.0


def read_scale(data: bytes) -> Scale:
    top = config.read(data)
    settings = next(iter(top.classes.values()), top)
    return Scale(*(settings.number(name) for name in ("squareSize", "minHeight", "maxHeight")))


def read(data: bytes, scale: Scale) -> Grid:
    if not (1e-3 <= scale.cell_size <= 1e5 and -MAX_METRES <= scale.lowest <= scale.highest):
        raise WartableError(
            f"cells of {scale.cell_size:g} m, with black at {scale.lowest:g} m and white at "
            f"{scale.highest:g} m, make no terrain."
        )
    pixels = png.read(data, MAX_SIDE)
    grey = pixels[::-1, :, 0]
    if min(grey.shape) < 2:
        raise WartableError("a heightmap needs at least 2 pixels a side.")
    if pixels.shape[2] > 2 and (pixels[..., 1:3] != pixels[..., :1]).any():
        raise WartableError("this picture has colours, but a heightmap is grey.")
    step = (scale.highest - scale.lowest) / np.iinfo(grey.dtype).max
    if grey.itemsize == 1:
        warn(f"the picture has only 8 bits, so the ground rises in steps of {step:.2g} m.")
    heights = scale.lowest + grey.astype(np.float64) * step
    return Grid(heights.astype(np.float32), float(np.float32(scale.cell_size)))


def write(island: Island, name: str) -> tuple[bytes, bytes]:
    """The PNG called `name`, and its .pbl."""
    heights = island.heights[::-1].astype(np.float64)
    lowest, highest = heights.min(), max(heights.max(), heights.min() + 1)
    if (step := (highest - lowest) / _WHITE) > 0.02:
        warn(f"16 bits hold these heights only to within {step / 2:.2g} m. An .asc holds them all.")
    grey = np.rint((heights - lowest) / step).astype(np.uint16)
    numbers = {"squareSize": island.header.cell_size, "originX": 0, "originY": 0}
    numbers |= {"minHeight": lowest, "maxHeight": highest}
    lines = [f"PNGfilename={config.string(name)}", *(f"{k}={v:.9g}" for k, v in numbers.items())]
    settings = "class cfg\n{\n" + "".join(f"\t{line};\n" for line in lines) + "};\n"
    return png.write_strips([grey[..., None]]), settings.encode()

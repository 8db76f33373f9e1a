"""The colours of the surface mask.

In a tile, black, red, green and three blues stand for that tile's own surfaces, so one colour
means different things across the map. layers.cfg has the colour that each surface was painted in.
"""

from functools import partial

import numpy as np

from ...arrays import Pixels
from ...errors import WartableError
from .. import config
from ..project.search import Project, read_or_warn
from .joining import Recolour
from .tiles import Mosaic, Tile

_SLOTS = 6

Legend = dict[int, list[float]]  # red, green and blue, by the surface's number


def read(data: bytes) -> Legend:
    top = config.read(data)
    colours, names = top.inner("Legend").inner("Colors"), top.inner("Layers").classes
    legend = {n: colours.numbers(name, 3) for n, name in enumerate(names) if name in colours.values}
    if not legend:
        raise WartableError("class Legend gives no colour to any surface of class Layers.")
    return legend


def find(project: Project, mask: Mosaic) -> Recolour | None:
    """What gives a tile the legend's colours; None unless a legend covers the mask's surfaces."""
    used = {surface for tile in mask.tiles for surface in tile.surfaces.values()}
    for path in project.legends(mask.tiles[0].path.parent) if used else ():
        legend = read_or_warn(path, read, config.MAX_FILE_SIZE)
        if legend and used <= legend.keys():
            return partial(_recoloured, legend=legend)
    return None


def _recoloured(pixels: Pixels, tile: Tile, legend: Legend) -> Pixels:
    first = tile.surfaces[min(tile.surfaces)]
    colours = [[*legend[tile.surfaces.get(slot, first)], 255] for slot in range(_SLOTS)]
    red, green, blue, alpha = np.moveaxis(pixels, -1, 0)
    blues = 3 + (alpha < 192).astype(np.int64) + (alpha < 64)
    slots = np.select([blue > 127, green > 127, red > 127], [blues, 2, 1], 0)
    return np.asarray(np.clip(colours, 0, 255).astype(np.uint8)[slots])

"""Joining tiles into one picture of the whole map, north up."""

from collections.abc import Callable, Iterator
from functools import partial
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from ... import png
from ...arrays import Ints, Pixels
from ...errors import WartableError
from ...files import MEGABYTE, read_file, read_head
from ...reporting import progress
from ..project.search import or_warning, read_or_warn
from . import paa
from .tiles import Mosaic, Tile

MAX_SIDE = 65_536
MAX_FILE_SIZE = 1024 * MEGABYTE
_MAX_TILE_PIXELS = 2**30
_MAX_STRIP_PIXELS = 2**28

Recolour = Callable[[Pixels, Tile], Pixels]


class Picture:
    """A mosaic at its full size, or halved until it fits `largest`. Gaps are transparent."""

    def __init__(
        self, mosaic: Mosaic, decode: paa.Decoder, recolour: Recolour | None, largest: int = 0
    ) -> None:
        self.mosaic, self.decode, self.recolour = mosaic, decode, recolour
        measured = [(tile, _width_of(tile)) for tile in mosaic.tiles]
        self.tiles = [tile for tile, width in measured if width]
        self.used = 0
        # A tile of one colour is stored as 4x4, so the finest one tells the scale.
        self.density = max((width / tile.frame[2] for tile, width in measured), default=0)
        self.is_full = not largest or max(mosaic.size) * self.density < largest + 1
        while largest and max(mosaic.size) * self.density >= largest + 1:
            self.density /= 2
        self.width, self.height = (max(round(side * self.density), 1) for side in mosaic.size)
        strip = self.width * min(mosaic.step * self.density, self.height)
        if max(self.width, self.height) > MAX_SIDE or (
            strip > _MAX_STRIP_PIXELS and not self.whole
        ):
            raise WartableError(
                f"The tiles make a picture of {self.width:,}x{self.height:,} pixels in rows of "
                f"{strip:,.0f}; Wartable's limits are {MAX_SIDE:,} and {_MAX_STRIP_PIXELS:,}."
            )

    @property
    def whole(self) -> Tile | None:
        """The one PNG that is the picture already."""
        east, north = self.mosaic.size
        tile = self.tiles[0] if len(self.tiles) == 1 else None
        is_whole = tile and tile.frame == (0, north, east, north) and not tile.surfaces
        return tile if tile and is_whole and tile.path.suffix.lower() == ".png" else None

    def pixels(self) -> Pixels:
        return np.concatenate(list(self.strips()))

    def as_png(self) -> bytes:
        """Gaps are black. Only a row of tiles is in memory at a time."""
        if self.whole:
            self.used = 1
            return read_file(self.whole.path, MAX_FILE_SIZE)
        return png.write_strips(strip[..., :3] for strip in self.strips())

    def strips(self) -> Iterator[Pixels]:
        self.used = 0
        step = self.mosaic.step * self.density
        by_row: dict[int, list[Tile]] = {}
        for tile in self.tiles:
            by_row.setdefault(tile.row, []).append(tile)
        count = ceil(self.mosaic.size[1] / self.mosaic.step)
        for row in range(count):
            rows = _range(row, step, self.height)
            if row == count - 1:
                rows = np.arange(round(row * step), self.height)
            strip = np.zeros((len(rows), self.width, 4), np.uint8)
            for tile in by_row.get(row, ()):
                columns = _range(tile.column, step, self.width)
                if len(rows) and len(columns) and (part := self._part(tile, rows, columns)).size:
                    strip[:, columns[0] : columns[-1] + 1] = part
                    self.used += 1
            progress((row + 1) / count)
            yield strip

    def _part(self, tile: Tile, rows: Ints, columns: Ints) -> Pixels:
        """Some pixels of the picture, from their tile; none if it cannot be read."""
        west, north, width, height = tile.frame
        largest = max(round(max(width, height) * self.density), 1)
        pixels = read_or_warn(tile.path, partial(self._pixels, largest=largest), MAX_FILE_SIZE)
        if pixels is None:
            return np.empty(0, np.uint8)
        u = ((columns + 0.5) / self.density - west) / width
        v = ((rows + 0.5) / self.density - self.mosaic.size[1] + north) / height
        pixels = _sampled(_sampled(pixels, v, 0), u, 1)
        if self.recolour and tile.surfaces:
            pixels = self.recolour(pixels, tile)
        pixels[..., 3] = 255
        return pixels

    def _pixels(self, data: bytes, largest: int) -> Pixels:
        if data.startswith(png.SIGNATURE):
            return self.decode(data, largest)
        return paa.read(data, self.decode, largest)


def _sampled(pixels: Pixels, shares: ArrayLike, axis: int) -> Pixels:
    """The nearest rows or columns to some shares of the way across."""
    return pixels.take(np.multiply(shares, pixels.shape[axis]).astype(np.int64), axis, mode="clip")


def _range(number: int, step: float, end: int) -> Ints:
    return np.arange(round(number * step), min(round((number + 1) * step), end))


def _width_of(tile: Tile) -> int:
    """0 for a file that is no usable picture."""
    with or_warning(tile.path):
        head = read_head(tile.path, 4096)
        if not head.startswith(png.SIGNATURE):
            return next(paa.levels(head)).width
        width, height = png.size_of(head)
        if width * height > _MAX_TILE_PIXELS:
            raise WartableError(f"the picture is {width:,}x{height:,}, which is too large to show.")
        return width
    return 0

"""From what Cycles drew to the pictures that the game wants."""

import numpy as np

from ....formats.arrays import Bools, Floats, Ints, Pixels
from ..materials.pictures import as_bytes
from .glow import CHOSEN_MASK
from .oven import Layers, Recipe

_MARGIN = 16  # texels
_LUMA = (0.299, 0.587, 0.114)
_MIDDLE_GREY = 128


def pictures_of(layers: Layers, recipe: Recipe) -> dict[str, Pixels]:
    """By kind of texture."""
    covered = layers.colour[..., 3] > 0
    shares = layers.shares
    if shares is None:
        shares = np.zeros_like(layers.colour)
        shares[..., 0] = 1
    opacity = shares[..., :1]
    divisor = np.maximum(opacity, 1e-6)
    seen, nearest = _spread(covered & (opacity[..., 0] > 0.01)), _spread(covered)

    colour = _taken(layers.colour / divisor, seen)
    colour[..., 3:] = _taken(opacity, nearest)
    mask, shine = np.moveaxis(_taken(shares[..., 1:3] / divisor, seen), -1, 0)
    page = as_bytes(colour, is_linear=True)
    _make_grey(page, (mask[::-1] > 1.01) & covered[::-1], mask[::-1] > 1.01)
    pictures = {"TEXTURE": page}
    if mask.any():
        share = np.where(mask > 1.01, mask / CHOSEN_MASK, mask)
        pictures["TCMASK"] = as_bytes(np.dstack([share] * 4), is_linear=False)
    if layers.normals is not None:
        pictures["NORMALMAP"] = _opaque(_taken(layers.normals[..., :3], nearest))
    if recipe.specular_map:
        pictures["SPECULARMAP"] = _opaque(np.dstack([shine] * 3))
    return pictures


def is_drawn(layers: Layers, uvs: Floats) -> Bools:
    """Whether a face was drawn at each place, or at least next to it."""
    covered = layers.colour[..., 3] > 0
    columns, rows = (uvs * len(covered)).astype(np.int64).clip(0, len(covered) - 1).T
    return _nearest(covered, 1)[rows, columns] >= 0


def _nearest(filled: Bools, reach: int) -> Ints:
    """The number of a filled texel near each texel, or -1 if there is none within reach."""
    source = np.where(filled, np.arange(filled.size, dtype=np.int32).reshape(filled.shape), -1)
    for _ in range(reach):
        for view in (source, source.T):
            for to, start in ((view[1:], view[:-1]), (view[:-1], view[1:])):
                np.copyto(to, start, where=to < 0)
    return source


def _spread(filled: Bools) -> Ints:
    """Islands grow a margin, so that smoothing and small copies of the page show no seam."""
    return _nearest(filled, _MARGIN)


def _taken(values: Floats, sources: Ints) -> Floats:
    """What lies beyond every margin gets the mean of the rest."""
    result = values.reshape(sources.size, -1)[sources]
    if (sources >= 0).any():
        result[sources < 0] = result[sources >= 0].mean(axis=0)
    return result


def _make_grey(page: Pixels, faces: Bools, with_margins: Bools) -> None:
    """The game adds the team's colour less a middle grey, so only that grey gives it truly.
    The material's pattern stays, as lighter and darker."""
    if faces.any():
        luma = page[..., :3] @ np.array(_LUMA, np.float32)
        grey = luma[with_margins] - luma[faces].mean() + _MIDDLE_GREY
        page[with_margins, :3] = np.rint(grey).clip(0, 255)[:, None]


def _opaque(rgb: Floats) -> Pixels:
    return as_bytes(np.pad(rgb, ((0, 0), (0, 0), (0, 1)), constant_values=1), is_linear=False)

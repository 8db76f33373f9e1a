"""A small picture of a ground texture, to pick it by."""

from typing import Any

import numpy as np
from bpy.types import ImagePreview

from ....formats.w3e import tiles
from ....formats.w3e.textures.standins import stand_in
from ...blender.images import pixels_of
from ..ground.fields import as_letters

_PICTURE, _ICON = 96, 32  # pixels


def fill_preview(preview: ImagePreview, entry: Any) -> None:
    """From the first of the 4x4 cells of the entry's picture, which is a whole tile."""
    real = pixels_of(entry.image) if entry.image else None
    atlas = stand_in(tiles.ground(as_letters(entry.tile_id))) if real is None else real
    for kind, size in (("image", _PICTURE), ("icon", _ICON)):
        samples = np.arange(size) * (len(atlas) // 4) // size
        pixels = np.ascontiguousarray(atlas[np.ix_(samples[::-1], samples)])
        pixels[..., 3] = 255
        setattr(preview, f"{kind}_size", (size, size))
        getattr(preview, f"{kind}_pixels").foreach_set(pixels.view(np.int32).ravel())

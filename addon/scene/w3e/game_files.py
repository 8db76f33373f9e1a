"""Where a terrain looks for the game's files, and its pictures as Blender images."""

import bpy
import numpy as np
from bpy.types import Image, Object

from ...formats.arrays import Pixels
from ...formats.errors import WartableError
from ...formats.reporting import naming
from ...formats.w3e.art.search_path import Found, SearchPath
from ...formats.w3e.maps import Map
from ...formats.w3e.textures import blp
from ..blender import images
from ..blender.narrowing import numbers
from ..blender.preferences import absolute, search_paths
from .properties import part_of


def search_path(obj: Object, source: Map | None, tileset: str) -> SearchPath:
    """The map, then the terrain's own folder, then those in the preferences."""
    own = part_of(obj).texture_path
    folders = [absolute(own)] if own else []
    return SearchPath(source, folders + search_paths("warcraft_paths"), tileset)


def load_picture(found: Found, smallest: int = 1) -> tuple[Image, Pixels | None]:
    """The image, and its pixels if they came by the way."""
    with naming(found.name):
        if found.data.startswith(b"BLP"):
            pixels = _decode(found.data)
            if min(pixels.shape[:2]) >= smallest:
                return images.image_of_pixels(found.name, pixels), pixels
        else:
            image = images.packed_image(found.name, found.data)
            if min(numbers(image.size)) >= smallest:
                return image, None
            if not image.users:
                bpy.data.images.remove(image)
        raise WartableError("Blender cannot read this picture.")


def _decode(data: bytes) -> Pixels:
    """Blender's JPEG decoder is some fifty times as fast as ours."""
    if not (wrapped := blp.as_tiff(data)):
        return blp.read(data)
    tiff, has_alpha = wrapped
    image = images.packed_image("Decoding.tif", tiff)
    try:
        width, height = numbers(image.size)
        if not width * height:
            return blp.read(data)
        values = np.empty((height, width, 4), np.float32)
        image.pixels.foreach_get(values.ravel())
    finally:
        bpy.data.images.remove(image)
    values *= 255
    values += 0.5
    pixels = values[::-1].astype(np.uint8)
    pixels[..., 0], pixels[..., 2] = pixels[..., 2], pixels[..., 0].copy()
    if not has_alpha:
        pixels[..., 3] = 255
    return pixels

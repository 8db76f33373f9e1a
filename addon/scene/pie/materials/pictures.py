"""Blender's images as the game's PNG files."""

from pathlib import Path, PurePath

import bpy
import numpy as np
from bpy.types import Image

from ....formats import png
from ....formats.arrays import Floats, Pixels
from ....formats.errors import WartableError
from ....formats.files import read_file
from ....formats.pie.game import MAX_MEMBER_SIZE
from ....formats.reporting import warn
from ...blender import images
from ...blender.narrowing import known, numbers
from .tags import FOUND_SIZE

_RGB, _GREY_AND_ALPHA, _RGBA = 2, 4, 6  # a PNG's colour types
_COLOUR_TYPE_OFFSET = 25


class Pictures:
    """The images behind the texture names of an export."""

    def __init__(self, *, are_written: bool = False) -> None:
        self.are_written = are_written
        self.images: dict[str, Image] = {}  # by lower-case name
        self.masks: dict[str, Image] = {}  # that a flag asks for, by their page's lower-case name

    def name_of(self, image: Image) -> str:
        """Its file's name. A different picture of the same name gets another, if it is written."""
        first = name = file_name(image)
        number = 1
        while (other := self.images.setdefault(name.lower(), image)) != image:
            if png_of(other) == png_of(image):
                break
            if not self.are_written:
                warn(
                    f'The images "{other.name}" and "{image.name}" differ, but both are {name} to '
                    "the game. Rename one, or export with Write Pages."
                )
                break
            number += 1
            name = f"{PurePath(first).stem}_{number}.png"
        return name


def file_name(image: Image) -> str:
    name = images.file_name(image)
    return name if "." in name else f"{name}.png"  # painted, and not yet saved


def is_readable(image: Image) -> bool:
    return all(numbers(image.size))


def was_found(image: Image) -> bool:
    """Whether it came from the game or a mod."""
    return FOUND_SIZE in image


def is_repainted(image: Image) -> bool:
    """Whether it has changed since it was found."""
    packed = image.packed_file
    return image.is_dirty or packed is None or packed.size != image.get(FOUND_SIZE)


def png_of(image: Image, *, is_mask: bool = False) -> bytes | None:
    """Its own file if the game takes that, or else its pixels. None if Blender has neither."""
    data = _file_of(image)
    if _is_png(data) and not (is_mask and data[_COLOUR_TYPE_OFFSET] in (_RGB, _GREY_AND_ALPHA)):
        return data
    pixels = _pixels_of(image)
    if pixels is not None and is_mask and not has_alpha(image):
        pixels[..., 3] = pixels[..., 0]
    return None if pixels is None else png.write(pixels)


def has_alpha(image: Image) -> bool:
    """From the PNG's header if it can, since asking Blender decodes the whole picture."""
    data = _file_of(image, even_if_old=True)
    return png_has_alpha(data) if _is_png(data) else image.depth in (16, 32, 64, 128)


def png_has_alpha(data: bytes) -> bool:
    if not _is_png(data):
        return False
    has_channel = data[_COLOUR_TYPE_OFFSET] in (_GREY_AND_ALPHA, _RGBA)
    return has_channel or data.find(b"tRNS", 0, data.find(b"IDAT")) >= 0


def has_holes(image: Image) -> bool:
    """Whether the game would cut anything out of it."""
    pixels = images.pixels_of(image) if has_alpha(image) else None
    return pixels is not None and bool(pixels[..., 3].min() < 128)


def as_bytes(values: Floats, *, is_linear: bool) -> Pixels:
    """Blender's rows of RGBA as a file's. Linear colours become sRGB."""
    values = np.nan_to_num(values[::-1]).clip(0, 1)
    if is_linear:
        rgb = values[..., :3]
        rgb[:] = np.where(rgb <= 0.0031308, rgb * 12.92, 1.055 * rgb ** (1 / 2.4) - 0.055)
    return np.rint(values * 255).astype(np.uint8)


def values_of(image: Image) -> Floats:
    width, height = numbers(image.size)
    values = np.empty((height, width, 4), np.float32)
    image.pixels.foreach_get(values.ravel())
    return values


def _pixels_of(image: Image) -> Pixels | None:
    if not is_readable(image):
        return None
    settings = known(image.colorspace_settings)
    is_linear = not settings.is_data and (image.is_float or settings.name.startswith("Linear"))
    return as_bytes(values_of(image), is_linear=is_linear)


def _is_png(data: bytes) -> bool:
    return data.startswith(b"\x89PNG") and len(data) > _COLOUR_TYPE_OFFSET


def _file_of(image: Image, *, even_if_old: bool = False) -> bytes:
    if image.source != "FILE" or (image.is_dirty and not even_if_old):
        return b""
    if image.packed_file:
        return image.packed_file.data
    try:
        path = Path(bpy.path.abspath(image.filepath_raw, library=image.library))
        return read_file(path, MAX_MEMBER_SIZE)
    except WartableError:
        return b""

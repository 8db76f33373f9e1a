"""Images that live inside the .blend, so that it keeps working when their files move."""

import re
import struct
import zlib
from collections.abc import Sequence
from pathlib import PureWindowsPath

import bpy
import numpy as np
from bpy.types import Image

from ...formats.arrays import Pixels, batches
from .narrowing import numbers

_KEY = "wartable_content"


def packed_image(name: str, data: bytes, *, is_colour: bool = True, crc: int = 0) -> Image:
    """The image of a file's bytes. The same file gives the same image. `crc` saves time."""
    key = f"{name.lower()} {len(data)} {crc or zlib.crc32(data):08x} {is_colour}"
    for image in bpy.data.images:
        if image.get(_KEY) == key and image.packed_file and not image.is_dirty:
            return image
    image = _new_packed(name, data, is_colour)
    image[_KEY] = key
    return image


def _new_packed(name: str, data: bytes, is_colour: bool = True) -> Image:
    image = bpy.data.images.new(name, 1, 1, is_data=not is_colour)
    image.pack(data=data, data_len=len(data))
    image.source = "FILE"
    image.filepath_raw = f"//textures/{PureWindowsPath(name).name}"
    image.alpha_mode = "CHANNEL_PACKED"  # the games use colour where alpha is 0
    return image


def image_of_pixels(name: str, pixels: Pixels, *, is_shared: bool = True) -> Image:
    """Packed as an uncompressed TGA, which takes no time to make. If it `is_shared`, the same
    pixels give the same image, at the cost of a checksum."""
    height, width, _ = pixels.shape
    parts = [struct.pack("<2xB9x2H2B", 2, width, height, 32, 0x28)]  # top row first
    rgba = np.ascontiguousarray(pixels).reshape(-1).view("<u4")
    for batch in batches(len(rgba)):
        words = rgba[batch]
        red_and_blue = words & 0x00FF00FF
        parts.append((words ^ red_and_blue | red_and_blue << 16 | red_and_blue >> 16).tobytes())
    return (packed_image if is_shared else _new_packed)(f"{name}.tga", b"".join(parts))


def pixels_of(image: Image) -> Pixels | None:
    """None if Blender cannot read the image."""
    width, height = numbers(image.size)
    if not width * height:
        return None
    values = np.empty((height, width, 4), np.float32)
    image.pixels.foreach_get(values.ravel())
    if image.is_float:
        values[..., :3] = values[..., :3].clip(0) ** (1 / 2.2)
    return np.rint(values[::-1].clip(0, 1) * 255).astype(np.uint8)


def file_name(image: Image) -> str:
    name = image.filepath_raw.replace("\\", "/").rpartition("/")[2]
    return name or re.sub(r"\.\d{3}$", "", image.name)


def linear(colour: Sequence[int]) -> tuple[float, ...]:
    """An sRGB colour of bytes as Blender's opaque linear RGBA."""
    shares = [value / 255 for value in colour[:3]]
    return (*(x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in shares), 1.0)

"""The satellite picture and the mask: from their tiles into the .blend, and out as whole PNGs."""

from pathlib import Path

import bpy
from bpy.types import Image, Object

from ....formats import png
from ....formats.arrays import Pixels
from ....formats.errors import WartableError
from ....formats.pew import Island
from ....formats.pew.pictures import legend, tiles
from ....formats.pew.pictures.joining import Picture
from ....formats.pew.project.search import Project
from ....formats.pew.terrain_builder.pictures import picture_files, picture_path
from ....formats.reporting import warn
from ...blender.images import image_of_pixels, pixels_of
from ...blender.narrowing import numbers
from ..properties import part_of

# Per picture: the island's property that holds it, and its longest side in the viewport
_SHOWN = {tiles.SATELLITE: ("satellite", 4096), tiles.MASK: ("mask", 2048)}


def decode(data: bytes, largest: int) -> Pixels:
    """Blender's reading of a picture file."""
    image = bpy.data.images.new(".Tile", 1, 1)
    try:
        image.pack(data=data, data_len=len(data))
        image.source, image.alpha_mode = "FILE", "CHANNEL_PACKED"
        width, height = numbers(image.size)
        if (share := largest / max(width, height, 1)) < 1:
            image.scale(max(round(width * share), 1), max(round(height * share), 1))
        if (pixels := pixels_of(image)) is None:
            raise WartableError("the picture is damaged.")
        return pixels
    finally:
        bpy.data.images.remove(image)


def load(root: Object, island: Island, project: Project) -> list[str]:
    """Give the island the pictures whose tiles are found. Returns how many those were."""
    part, found = part_of(root), []
    for kind, mosaic in tiles.find(island, project, part.code_page).items():
        name, largest = _SHOWN[kind]
        used = 0
        if mosaic.tiles:
            recolour = legend.find(project, mosaic) if kind == tiles.MASK else None
            try:
                picture = Picture(mosaic, decode, recolour, largest)
            except WartableError as error:
                warn(error.cause)
                continue
            pixels = picture.pixels()
            if used := picture.used:
                setattr(part, name, image_of_pixels(f"{root.name} {name.title()}", pixels))
        if used or (mosaic.wanted and kind == tiles.SATELLITE):
            found.append(f"{used:,} of {mosaic.wanted:,} {name} tiles")
    return found


def files(root: Object, island: Island, project: Project, path: Path) -> dict[Path, bytes]:
    """NAME_sat.png and NAME_mask.png, from the tiles or, if those are gone, from the .blend."""
    part = part_of(root)
    contents = picture_files(tiles.find(island, project, part.code_page), project, path, decode)
    for kind, (name, _) in _SHOWN.items():
        image: Image | None = getattr(part, name)
        target = picture_path(path, kind)
        if image and target not in contents and (pixels := pixels_of(image)) is not None:
            warn(f'The tiles were not found, so {target.name} is "{image.name}", at its size.')
            contents[target] = png.write(pixels[..., :3])
        elif image and image.is_dirty:
            warn(
                f'{target.name} is joined from the tiles, without your painting on "{image.name}".'
            )
    return contents

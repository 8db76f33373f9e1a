"""`wartable render`: a picture of a file, or a contact sheet of a folder."""

from argparse import Namespace
from math import ceil, sqrt
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ..formats import png
from ..formats.arrays import Pixels
from ..formats.commands import Options
from ..formats.errors import WartableError
from ..formats.files import write_file
from ..formats.reporting import naming
from . import batch, inputs
from .blender import quietly, require_blender
from .options import chosen

_PICTURE_SIZE, _TILE_SIZE = (1024, 768), (256, 192)


def run(options: Namespace) -> int:
    if options.target.suffix.lower() != ".png":
        raise WartableError("the picture's name must end in .png.", file=str(options.target))
    require_blender()
    is_sheet = inputs.is_batch(options.source)
    shared = {
        "size": options.size or (_TILE_SIZE if is_sheet else _PICTURE_SIZE),
        "top": options.top,
        "options": chosen(options),
        "captioned": is_sheet,
    }
    with TemporaryDirectory() as folder:
        jobs = [
            {"source": str(path), "target": str(Path(folder, f"{number}.png")), **shared}
            for number, path in enumerate(inputs.expand([options.source]))
        ]
        outcomes = batch.run_all(render_file, jobs, options.jobs)
        pictures = [Path(outcome.value) for outcome in outcomes if not outcome.error]
        if pictures:
            data = png.write(_sheet(pictures)) if is_sheet else pictures[0].read_bytes()
            write_file(options.target, data)
    return int(len(pictures) < len(jobs))


def render_file(
    source: str, target: str, size: list[int], top: bool, captioned: bool, options: Options
) -> str:
    require_blender()

    from ..scene.blender import studio
    from . import stage

    path = Path(source)
    stage.load(path, options)
    views = {game.view for game in stage.games_in_scene()}
    view = "top" if top else "land" if "land" in views else "model"
    with naming(path.name), quietly():
        studio.set_up(view, (size[0], size[1]), caption=path.name if captioned else "")
        studio.render(Path(target))
    return target


def _sheet(pictures: list[Path]) -> Pixels:
    import bpy

    from ..scene.blender.images import pixels_of

    tiles = []
    for picture in pictures:
        image = bpy.data.images.load(str(picture))
        if (pixels := pixels_of(image)) is not None:
            tiles.append(np.pad(pixels[..., :3], ((1, 1), (1, 1), (0, 0))))
        bpy.data.images.remove(image)
    across = ceil(sqrt(len(tiles)))
    tiles += [np.zeros_like(tiles[0])] * (-len(tiles) % across)
    sheet = np.vstack([np.hstack(tiles[at : at + across]) for at in range(0, len(tiles), across)])
    return np.pad(sheet, ((0, 0), (0, 0), (0, 1)), constant_values=255)

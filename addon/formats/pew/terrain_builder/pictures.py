"""The satellite picture and the mask, each as the one PNG that Terrain Builder cuts into tiles."""

from pathlib import Path

from ...reporting import warn
from ..pictures import legend
from ..pictures.joining import Picture
from ..pictures.paa import Decoder
from ..pictures.tiles import MASK, Mosaic
from ..project.search import Project
from .writer import stem_of


def picture_path(path: Path, kind: str) -> Path:
    """NAME_sat.png or NAME_mask.png, for an export to `path`."""
    return path.with_name(f"{stem_of(path)}_{kind}.png")


def picture_files(
    mosaics: dict[str, Mosaic], project: Project, path: Path, decode: Decoder
) -> dict[Path, bytes]:
    """At full size, north up, for each mosaic of which anything can be read."""
    contents: dict[Path, bytes] = {}
    for kind, mosaic in mosaics.items():
        if not mosaic.tiles:
            continue
        recolour = legend.find(project, mosaic) if kind == MASK else None
        picture, target = Picture(mosaic, decode, recolour), picture_path(path, kind)
        data = picture.as_png()
        if not picture.used:
            continue
        contents[target] = data
        if gaps := mosaic.wanted - picture.used:
            warn(f"{target.name} lacks {gaps:,} of {mosaic.wanted:,} tiles, and is black there.")
        if kind == MASK and not recolour and not picture.whole:
            warn(
                f"No layers.cfg with this island's surfaces was found, so {target.name} keeps the "
                "tiles' own colours, which stand for other surfaces in each tile."
            )
    return contents

"""war3mapMap.blp: the playable area from above, as the World Editor paints it."""

import re
from functools import cache

import numpy as np

from ...arrays import Array, Floats
from ...errors import WartableError
from ...reporting import warn
from .. import blending, geometry, tiles
from ..data import TILE, Terrain
from ..frames import Area
from ..textures import blp
from . import blp_writer, pathing
from .objects import footprints
from .objects.footprints import NONE, Footprint
from .objects.records import type_id
from .objects.table import ObjectTypes

SIDE = 256
_WATER = {  # RGBA
    "D": (128, 0, 0, 64),
    "I": (0, 128, 192, 64),
    "J": (0, 128, 128, 64),
    "K": (0, 128, 100, 96),
    "O": (0, 0, 0, 128),
}
_USUAL_WATER = (0, 0, 192, 64)
_CLIFF, _BOUNDARY_LIGHT = 128, 0.15
# Without the game's tables, trees are known by their IDs, which begin with a tileset's letter.
_TREE = re.compile(r".T(tr|tw|tc|lt|ct|sh|st)")
_TREE_COLOURS = {
    "A": (0, 54, 0),
    "B": (155, 110, 30),
    "C": (45, 54, 20),
    "D": (155, 70, 60),
    "F": (110, 60, 10),
    "G": (60, 124, 150),
    "I": (42, 85, 112),
    "K": (135, 75, 70),
    "N": (32, 48, 32),
    "O": (170, 92, 90),
    "W": (80, 160, 185),
    "Z": (88, 124, 36),
}
_USUAL_TREE = (32, 90, 32)
_BLUR = np.array([1, 4, 8, 4, 1]) / 18


def square_around(playable: Area) -> Area:
    """What the picture covers: the longer side fills it."""
    left, bottom, right, top = playable
    x, y, half = (left + right) / 2, (bottom + top) / 2, max(right - left, top - bottom) / 2
    return Area(x - half, y - half, x + half, y + half)


def render(terrain: Terrain, playable: Area, doodads: Array, types: ObjectTypes | None) -> Floats:
    """[row from the north, column, RGB]. `doodads` are the heads of their records."""
    square = square_around(playable)
    steps = (np.arange(SIDE) + 0.5) / SIDE * (square.right - square.left)
    x, y = square.left + steps, (square.top - steps)[:, None]
    rows, columns = (
        ((place - start) / TILE * pathing.CELLS_PER_TILE).astype(int).clip(0, count - 1)
        for place, start, count in zip(
            (y, x), terrain.offset[::-1], pathing.cell_shape(terrain), strict=True
        )
    )
    tile = rows // pathing.CELLS_PER_TILE, columns // pathing.CELLS_PER_TILE
    picture = _tile_colours(terrain)[tile]
    numbers, colours = _doodad_colours(terrain, doodads, types)
    painted = numbers[rows, columns]
    picture[painted > 0] = colours[painted[painted > 0] - 1]
    picture[terrain.boundary[tile]] *= _BOUNDARY_LIGHT
    return np.asarray(_blurred(picture) * playable.holds(x, y)[..., None])


def refresh(data: bytes, before: Floats, after: Floats, *, whole: bool) -> bytes:
    """The file, painted anew where two renders differ, or all over."""
    changed = np.abs(after - before).max(axis=2) > 0.5
    if not (whole or changed.any()):
        return data
    if data.startswith(b"BLP0"):
        raise WartableError("this minimap is in a beta's format, which Wartable does not write.")
    stored = blp.read(data)[..., :3].astype(np.float64)
    height, width, _ = stored.shape
    if (height, width) != (SIDE, SIDE):
        nearest = [np.arange(SIDE) * side // SIDE for side in (height, width)]
        stored = stored[np.ix_(*nearest)]
    if not _resembles(stored, before):
        warn("the minimap looks like a picture of the mapper's own, so it is left as it is.")
        return data
    share = 1 if whole else np.maximum(_blurred(changed[..., None] * 1.0), changed[..., None])
    picture = np.rint(stored + (after - stored) * share).astype(np.uint8)
    return blp_writer.write(picture, like=data)


def _resembles(stored: Floats, ours: Floats) -> bool:
    if np.abs(stored - ours).mean() < 35 or stored.std(axis=(0, 1)).max() < 8:
        return True
    theirs, ours = (picture - picture.mean(axis=(0, 1)) for picture in (stored, ours))
    return bool((theirs * ours).sum() > 0.5 * np.sqrt((theirs**2).sum() * (ours**2).sum()))


def _tile_colours(terrain: Terrain) -> Floats:
    """Each tile goes by its south-west point."""
    grounds = [*map(tiles.ground, terrain.grounds), tiles.tileset(terrain.tileset).blight]
    cover = blending.covering_textures(terrain)
    shown = np.where(cover == blending.NOT_COVERED, terrain.texture, cover)[:-1, :-1]
    colours = np.array([ground.colour[:3] for ground in grounds], np.float64)[shown]
    cliffs = geometry.cliff_tiles(terrain)
    colours[cliffs] = (colours[cliffs] + _CLIFF) / 2
    *water, alpha = _WATER.get(terrain.tileset, _USUAL_WATER)
    depth = pathing.depths(terrain)[:-1, :-1]
    for wet in (depth > 0, depth > pathing.WADING_DEPTH):
        colours[wet] += (water - colours[wet]) * alpha / 255
    return np.asarray(colours)


def _doodad_colours(
    terrain: Terrain, doodads: Array, types: ObjectTypes | None
) -> tuple[Array, Floats]:
    """Per cell: a number that counts from 1 in the list of colours, or 0."""
    colours: list[tiles.Colour] = []

    @cache
    def footprint(stored_type: bytes) -> Footprint:
        kind = types.get(type_id(stored_type), is_unit=False) if types else None
        colour: tiles.Colour | None
        if kind is None or kind.pathing is None:
            name = type_id(stored_type)
            colour = _TREE_COLOURS.get(name[0], _USUAL_TREE) if _TREE.fullmatch(name) else None
            shape = None
        else:
            colour, shape = kind.minimap_colour, footprints.rectangle(kind)
        if colour is None or len(colours) == 255:
            return NONE
        colours.append(colour)
        across, up, _ = shape or (4, 4, "")
        return footprints.filled(across, up, len(colours))

    numbers = footprints.stamp(doodads, footprint, terrain, np.maximum)
    return numbers, np.array(colours, np.float64).reshape(-1, 3)


def _blurred(picture: Floats) -> Floats:
    for _ in range(2):
        padded = np.pad(picture, ((2, 2), (0, 0), (0, 0)), mode="edge")
        shifted = [weight * padded[at : at + SIDE] for at, weight in enumerate(_BLUR)]
        picture = np.sum(shifted, axis=0).swapaxes(0, 1)
    return picture

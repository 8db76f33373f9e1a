"""A scout tank with a turning radar, and its texture page and team mask."""

import numpy as np
from numpy.typing import NDArray

from wartable.formats import pie

from .noise import rolling

PAGE, MASK = "page-900-scout.png", "page-900_tcmask.png"
ARMOUR, TRACK, STEEL, TEAM = (0, 0), (0.5, 0), (0, 0.5), (0.5, 0.5)  # quarters of the page
_QUADS = [(4, 5, 6, 7), (3, 2, 1, 0), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]

Floats = NDArray[np.float64]
Block = tuple[Floats, tuple[float, float]]


def block(
    centre: tuple[float, ...], size: tuple[float, ...], top: tuple[float, ...] = (1, 1)
) -> Floats:
    """The corners of a box with Z up, whose top is scaled by `top`."""
    ring = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    corners = np.column_stack([np.vstack([ring, ring * top]), np.repeat([-1, 1], 4)])
    return np.asarray(corners * size / 2 + centre).round(2)


def level(blocks: list[Block]) -> pie.Level:
    fans = [[0, 2, 1], [0, 3, 2]]  # clockwise
    square = np.array([(0.01, 0.49), (0.49, 0.49), (0.49, 0.01), (0.01, 0.01)])
    triangles = np.array(_QUADS)[:, fans].reshape(-1, 3)
    count = len(blocks) * len(triangles)
    return pie.Level(
        points=np.vstack([corners for corners, _ in blocks])[:, [0, 2, 1]],
        triangles=np.vstack([triangles + 8 * index for index in range(len(blocks))]),
        flags=np.full(count, 0x200),
        uvs=np.vstack([np.tile(square[fans], (6, 1, 1)) + quarter for _, quarter in blocks]),
        texture_animation=np.zeros((count, 4)),
    )


def scout() -> pie.Model:
    hull = level(
        [
            (block((0, 0, 16), (40, 76, 16), (0.85, 0.75)), ARMOUR),
            *((block((x, 0, 8), (13, 66, 16), (1, 1.25)), TRACK) for x in (-26, 26)),
            *((block((x, 0, 17.5), (15, 84, 3), (0.9, 0.92)), TEAM) for x in (-26, 26)),
            (block((0, -4, 30), (28, 32, 12), (0.7, 0.7)), TEAM),
            (block((0, -19, 30), (9, 10, 7)), ARMOUR),
            (block((0, -38, 30), (3.5, 32, 3.5)), STEEL),
            (block((0, -55, 30), (6, 6, 5)), STEEL),
            (block((0, 22, 26), (22, 10, 4), (0.9, 0.7)), STEEL),
        ]
    )
    hull.connectors = np.array([(0, -4, 36), (0, -58, 30)])
    radar = level(
        [(block((0, 0, 5), (2, 2, 10)), STEEL), (block((0, 0, 12), (18, 2, 6), (1.2, 1)), ARMOUR)]
    )
    sweep = np.rint(np.sin(np.linspace(0, 2 * np.pi, 16, endpoint=False)) * 60).astype(int) * 1000
    positions = np.tile((0, 0, 36000), (16, 1))
    radar.animation = pie.Animation(125, 0, positions, sweep[:, None] * (0, 0, 1), np.ones((16, 3)))
    return pie.Model(
        3, pie.Settings(0x10200, None, [pie.Texture("TEXTURE", 0, PAGE)]), [hull, radar]
    )


def pages() -> dict[str, NDArray[np.uint8]]:
    down, across = np.mgrid[:64, :64]
    border = np.minimum(np.minimum(across, 63 - across), np.minimum(down, 63 - down))
    rivets = (
        (border == 6) & ((across % 10 == 6) | (across == 57)) & ((down % 10 == 6) | (down == 57))
    )
    plate = (1 + 0.07 * rolling(64, 1, 6) - 0.3 * (border < 3) - 0.35 * rivets)[..., None]
    treads = (0.6 + 0.4 * (across % 8 < 5))[..., None] * plate
    top = np.hstack([plate * (150, 142, 116), treads * (72, 70, 68)])
    colour = np.vstack([top, np.hstack([plate * (98, 102, 108), plate * (138, 138, 138)])])
    mask = np.zeros((128, 128))
    mask[64:, 64:] = 230 * (border > 2)
    return {
        PAGE: np.dstack([colour, np.full((128, 128), 255)]).astype(np.uint8),
        MASK: np.dstack([np.full((128, 128, 3), 255), mask]).astype(np.uint8),
    }

"""Write the toolbar's icons again. Blender's are coloured triangles on a grid of 255 by 255."""

from math import cos, sin, tau
from pathlib import Path

Point = tuple[float, float]
Shape = tuple[tuple[int, int, int], list[Point]]  # a colour, and a convex outline

FOLDER = Path(__file__).parents[1] / "addon/ui/w3e/brushes/icons"
GRASS, EARTH, ROCK, WATER = (132, 204, 110), (214, 170, 110), (190, 190, 190), (110, 180, 240)
WHITE, DARK, RED, BLIGHT = (235, 235, 235), (110, 110, 110), (240, 110, 110), (180, 130, 220)


def box(west: float, south: float, east: float, north: float) -> list[Point]:
    return [(west, south), (east, south), (east, north), (west, north)]


def disc(x: float, y: float, across: float, up: float, share: float = 1) -> list[Point]:
    angles = (tau * share * step / 24 for step in range(25))
    return [(x + across * cos(angle), y + up * sin(angle)) for angle in angles]


def tiles(*colours: tuple[int, int, int]) -> list[Shape]:
    """Three rows of three, from the top."""
    corners = ((44 + 58 * (index % 3), 160 - 58 * (index // 3)) for index in range(9))
    pairs = zip(colours, corners, strict=True)
    return [(colour, box(x, y, x + 52, y + 52)) for colour, (x, y) in pairs]


ICONS: dict[str, list[Shape]] = {
    "texture": [
        (GRASS, box(40, 40, 190, 130)),
        (EARTH, disc(105, 85, 42, 30)),
        (WHITE, [(100, 82), (140, 100), (220, 205), (200, 220), (116, 122)]),
    ],
    "fill": [
        (GRASS, box(40, 40, 215, 80)),
        (WHITE, [(50, 155), (105, 100), (170, 165), (115, 220)]),
        (GRASS, [(168, 115), (186, 160), (204, 115)]),
        (GRASS, disc(186, 112, 18, 18)),
    ],
    "height": [
        (GRASS, disc(128, 50, 92, 75, 0.5)),
        (WHITE, box(118, 138, 138, 180)),
        (WHITE, [(94, 178), (162, 178), (128, 220)]),
    ],
    "cliff": [
        (ROCK, [(40, 50), (150, 50), (130, 170), (40, 170)]),
        (GRASS, box(40, 170, 134, 195)),
        (GRASS, [(150, 50), (215, 50), (215, 75), (146, 75)]),
    ],
    "ramp": [
        (ROCK, [(40, 50), (215, 50), (90, 170), (40, 170)]),
        (GRASS, box(40, 170, 90, 195)),
        (EARTH, [(90, 170), (215, 50), (215, 78), (90, 195)]),
    ],
    "water": [(WATER, disc(128, 100, 60, 60)), (WATER, [(76, 130), (180, 130), (128, 220)])],
    "blight": [
        (GRASS, box(44, 44, 212, 212)),
        (BLIGHT, disc(115, 115, 56, 56)),
        (BLIGHT, disc(160, 160, 36, 36)),
    ],
    "doodads": [
        (EARTH, box(118, 36, 138, 70)),
        (GRASS, [(60, 70), (196, 70), (128, 160)]),
        (GRASS, [(80, 130), (176, 130), (128, 220)]),
    ],
    "boundary": tiles(DARK, DARK, DARK, DARK, GRASS, GRASS, DARK, GRASS, GRASS),
    "pathing": tiles(WHITE, RED, RED, WHITE, WHITE, WATER, RED, WHITE, WHITE),
}


def icon(shapes: list[Shape]) -> bytes:
    corners = [
        (point, colour)
        for colour, outline in shapes
        for index in range(1, len(outline) - 1)
        for point in (outline[0], outline[index], outline[index + 1])
    ]
    places = bytes(round(value) for point, _ in corners for value in point)
    colours = bytes(value for _, colour in corners for value in (*colour, 255))
    return b"VCO\0\xff\xff\0\0" + places + colours


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, shapes in ICONS.items():
        (FOLDER / f"{name}.dat").write_bytes(icon(shapes))

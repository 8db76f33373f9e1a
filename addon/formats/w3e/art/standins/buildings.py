"""Buildings, and the mark of a player's start."""

from .figure import (
    DARK_STONE,
    DARK_WOOD,
    FLAME,
    GOLD,
    HOLE,
    IRON,
    PLASTER,
    STONE,
    STRAW,
    WOOD,
    Figure,
    Point,
)
from .props import flag


def house(it: Figure) -> None:
    it.box(DARK_STONE, (0, 0, -20), (158, 218, 50))
    it.box(PLASTER, (0, 0, 30), (150, 210, 90))
    it.roof(PLASTER, (0, 0, 112), (150, 236, 84))
    it.roof(it.colour, (0, 0, 108), (196, 232, 106))
    for x in (-74, 74):
        for y in (-104, -36, 36, 104):
            it.box(DARK_WOOD, (x, y, 30), (10, 10, 82))
        for y in (-70, 70):
            it.box(FLAME, (x, y, 62), (5, 24, 28))
    it.box(WOOD, (78, 0, 0), (8, 44, 88))
    it.box(STONE, (-30, 62, 140), (30, 30, 96), top=0.85)


def _turret(it: Figure, at: Point, radius: float, height: float, roof: tuple[int, ...]) -> None:
    shaft = [(1.2, -20), (1, height * 0.25), (0.92, height * 0.8), (1.15, height * 0.86)]
    it.lathe(STONE, [*shaft, (1.15, height)], at, size=(radius, radius, 1))
    cone = [(0, 0), (1.42, 0), (0.6, 0.95), (0, 2.2)]
    it.lathe(roof, cone, (*at[:2], at[2] + height), size=(radius, radius, radius))
    it.box(HOLE, (at[0] + radius * 0.88, at[1], at[2] + height * 0.55), (8, radius / 4, radius / 2))


def tower(it: Figure) -> None:
    _turret(it, (0, 0, 0), 56, 240, it.colour)
    it.box(WOOD, (56, 0, 0), (12, 32, 62))


def hut(it: Figure) -> None:
    it.lathe(WOOD, [(76, -10), (70, 66)], sides=10)
    for radius, foot in ((104, 56), (70, 96)):
        it.lathe(STRAW, [(0, foot + 9), (radius, foot), (0, foot + 84)], sides=16, frill=0.1)
    it.box(HOLE, (68, 0, 0), (14, 38, 54))
    for _, turn in it.around(3, 0):
        it.spike(DARK_WOOD, (0, 0, 155), 5, 62, 22, turn)


def tent(it: Figure) -> None:
    it.lathe(PLASTER, [(112, -10), (104, 92)], light=(0.6, 1))
    it.lathe(it.colour, [(128, 72), (130, 92), (52, 146), (0, 212)], sides=16, frill=0.06)
    it.box(HOLE, (98, 0, 0), (14, 60, 74))
    it.box(it.colour, (104, 0, 84), (6, 104, 74), lean=100)
    for side in (-1, 1):
        it.pole(DARK_WOOD, (170, 48 * side, -5), 4, 82)
        it.box(WOOD, (96, 104 * side, 0), (40, 40, 38), turn=25 * side)
    flag(it, (0, 0, 195), 90, GOLD)


def mine(it: Figure) -> None:
    it.boulder(it.colour, (-30, 0, 0), 165, 235)
    for x, y, radius, height in ((35, 130, 92, 140), (35, -130, 92, 155), (-125, 90, 88, 120)):
        it.boulder(it.colour, (x, y, 0), radius, height)
    it.boulder(it.colour, (-120, -95, 0), 90, 135)
    it.box(HOLE, (108, 0, 0), (110, 104, 116))
    it.box(WOOD, (112, 0, 116), (124, 150, 22))
    for side in (-1, 1):
        it.box(WOOD, (162, 60 * side, -10), (22, 22, 128))
        it.box(DARK_WOOD, (110, 58 * side, -10), (90, 12, 128))
        it.box(IRON, (205, 20 * side, 0), (110, 5, 7))
        it.boulder(GOLD, (178, 112 * side, 0), 34, 36)
    for x in (175, 208, 241):
        it.box(DARK_WOOD, (x, 0, 0), (12, 66, 4))
    veins = it.around(5, 108, 150) + it.around(2, 40, 205) + it.around(5, 170, 50)
    for (forward, aside, z), _ in veins:
        if forward < 110 or abs(aside) > 90:  # not in the doorway
            it.boulder(GOLD, (forward - 25, aside, z), it.between(32, 44), 58)


def start(it: Figure) -> None:
    """A keep on a ring as wide as a town hall."""
    it.lathe(it.team, [(262, -12), (254, 12), (216, 12), (208, -12)], sides=24, light=(1, 1))
    it.box(STONE, (0, 0, -20), (190, 190, 150))
    it.box(DARK_STONE, (0, 0, 130), (202, 202, 16))
    it.box(WOOD, (94, 0, 0), (10, 58, 86))
    for x in (-95, 95):
        for y in (-95, 95):
            _turret(it, (x, y, 0), 36, 170, it.team)
    _turret(it, (0, 0, 130), 56, 120, it.team)
    flag(it, (0, 0, 350), 110, it.team)

"""Units, and the items that they carry."""

from .figure import BONE, DARK_WOOD, GOLD, IRON, STONE, WOOD, Figure


def unit(it: Figure) -> None:
    """A warrior, whose tunic and shield are the player's."""
    for side in (-1, 1):
        it.pole(DARK_WOOD, (0, 11 * side, 0), 9, 40)
        it.ball(STONE, (0, 25 * side, 80), (13, 13, 11), sides=6)
        it.pole(it.colour, (0, 27 * side, 76), 7, 32, 145, 20 * side)
    it.lathe(it.team, [(24, 32), (17, 52), (26, 80), (0, 92)], size=(0.75, 1, 1))
    it.ball(it.colour, (3, 0, 99), (13, 12, 14))
    it.lathe(STONE, [(15, 102), (11, 113), (0, 120)], (2, 0, 0))
    it.lathe(it.team, [(0, -2), (22, 0), (0, 7)], (22, 28, 55), lean=90, turn=25)
    it.pole(WOOD, (19, -33, 0), 2.6, 128)
    it.spike(BONE, (19, -33, 124), 7, 28)


def creep(it: Figure) -> None:
    """A hunched brute with a club."""
    for side in (-1, 1):
        it.pole(it.colour, (0, 16 * side, 0), 12, 40)
        it.ball(it.colour, (6, 31 * side, 82), (16, 15, 15), sides=6)
        it.pole(it.colour, (6, 35 * side, 78), 10, 48, 152, 25 * side)
        it.spike(BONE, (24, 9 * side, 102), 5, 24, 38, 70 * side)
    it.lathe(it.team, [(29, 22), (25, 46)], size=(0.85, 1, 1), sides=10, frill=0.15)
    it.ball(it.colour, (3, 0, 68), (27, 31, 34), 0.06)
    it.ball(it.colour, (25, 0, 96), (14, 13, 13), sides=6)
    it.lathe(DARK_WOOD, [(0, -8), (4, -8), (12, 58), (0, 68)], (26, -44, 36), sides=6, lean=35)


def critter(it: Figure) -> None:
    it.ball(it.colour, (0, 0, 30), (29, 20, 19), 0.08)
    it.ball(IRON, (30, 0, 38), (12, 8, 9), sides=5)
    for x in (-14, 14):
        for y in (-9, 9):
            it.pole(IRON, (x, y, 0), 3.5, 20)


def item(it: Figure) -> None:
    """A chest."""
    it.box(WOOD, (0, 0, 0), (34, 50, 26))
    it.box(WOOD, (0, 0, 27), (36, 52, 12), top=0.75)
    for y in (-15, 15):
        it.box(GOLD, (0, y, 0), (38, 6, 40), top=0.85)
    it.box(GOLD, (18, 0, 18), (4, 9, 12))


def unknown(it: Figure) -> None:
    """A boundary stone."""
    it.box(it.colour, (0, 0, -5), (44, 44, 52), top=0.7)
    it.box(it.colour, (0, 0, 47), (38, 38, 18), top=0.1)

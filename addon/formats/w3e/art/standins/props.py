"""Things that people have made and left about."""

from .figure import (
    BONE,
    DARK_STONE,
    DARK_WOOD,
    FLAME,
    IRON,
    MAGIC,
    ORIGIN,
    STRAW,
    WATER,
    WOOD,
    Figure,
    Point,
)


def _flame(it: Figure, at: Point, size: float) -> None:
    profile = [(0.5, 0), (1, 0.7), (0.45, 1.7), (0, 3)]
    it.lathe(FLAME, profile, at, sides=5, size=(size, size, size), rough=0.2, light=(1.6, 0.8))


def column(it: Figure) -> None:
    it.box(DARK_STONE, (0, 0, -10), (66, 66, 30))
    it.lathe(it.colour, [(27, 20), (22, 190)], sides=16, frill=0.12)
    it.box(it.colour, (0, 0, 188), (46, 46, 20), top=1.35)


def obelisk(it: Figure) -> None:
    it.box(DARK_STONE, (0, 0, -10), (84, 84, 34), top=0.85)
    it.lathe(it.colour, [(38, 24), (25, 200), (0, 236)], sides=4)
    it.box(MAGIC, (23, 0, 90), (4, 9, 56), lean=-3)


def statue(it: Figure) -> None:
    it.box(DARK_STONE, (0, 0, -10), (90, 90, 60), top=0.85)
    it.lathe(it.colour, [(32, 50), (20, 125), (33, 168), (9, 184)], size=(0.75, 1, 1))
    it.ball(it.colour, (2, 0, 197), (15, 15, 18))
    it.pole(it.colour, (14, 38, 50), 5, 185)


def arch(it: Figure) -> None:
    for side in (-1, 1):
        it.box(it.colour, (0, 150 * side, -10), (70, 70, 230), top=0.8)
        it.box(it.colour, (0, 150 * side, 205), (56, 52, 125), turn=-90 * side, lean=52)
    it.box(DARK_STONE, (0, 0, 258), (62, 130, 56), top=1.15)


def gate(it: Figure) -> None:
    for side in (-1, 1):
        it.box(it.colour, (0, 215 * side, -10), (90, 90, 260), top=0.85)
        it.box(DARK_STONE, (0, 215 * side, 250), (96, 96, 46), top=0.1)
    for plank in range(-3, 4):
        it.box(WOOD, (0, 51 * plank, 0), (20, 48, 215 - 8 * abs(plank)))
    for z in (45, 145):
        it.box(IRON, (0, 0, z), (26, 350, 14))


def wall(it: Figure) -> None:
    it.box(it.colour, (0, 0, -10), (54, 256, 120))
    for y in (-96, -32, 32, 96):
        it.box(it.colour, (0, y, 110), (60, 40, 26))


def fence(it: Figure) -> None:
    for y in (-58, 0, 58):
        it.pole(DARK_WOOD, (0, y, -5), 6, it.between(66, 76), it.between(-4, 4))
    for z in (22, 48):
        it.box(WOOD, (5, 0, z), (4, 136, 9))


def bridge(it: Figure) -> None:
    for plank in range(-7, 8):
        rise = 60 - plank**2
        it.box(WOOD, (0, 46 * plank, rise), (250, 43, 14))
        for x in (-120, 120) if plank % 2 else ():
            it.pole(DARK_WOOD, (x, 46 * plank, rise - 90), 10, 160)


def crate(it: Figure) -> None:
    for at, side in (((-12, -16, 0), 46), ((22, 24, 0), 34), ((-10, -14, 46), 28)):
        turn = it.between(0, 90)
        it.box(WOOD, at, (side, side, side), turn)
        for z in (0, side - 6):
            it.box(DARK_WOOD, (*at[:2], at[2] + z), (side + 3, side + 3, 5), turn)


def barrel(it: Figure) -> None:
    it.lathe(WOOD, [(21, 0), (27, 20), (27, 40), (21, 60), (0, 57)], sides=10)
    for z in (15, 40):
        it.lathe(IRON, [(27.6, z), (27.6, z + 5)], sides=10)


def hay(it: Figure) -> None:
    it.lathe(STRAW, [(46, -4), (41, 24), (24, 50), (0, 62)], sides=12, rough=0.08, frill=0.1)


def cart(it: Figure) -> None:
    it.box(WOOD, (0, 0, 26), (92, 54, 28), top=1.15)
    for side in (-1, 1):
        it.pole(DARK_WOOD, (-8, 32 * side, 24), 26, 7, 90, 90 * side)
        it.pole(DARK_WOOD, (42, 20 * side, 32), 3.5, 70, 112)
    it.ball(STRAW, (0, 0, 55), (42, 25, 16), 0.1)


def boat(it: Figure) -> None:
    hull = [(0, -10), (26, -6), (42, 30), (36, 30), (24, 8), (0, 8)]
    it.lathe(WOOD, hull, size=(2.4, 1, 1), turn=0, light=(0.7, 1.2, 0.5))
    for x in (-32, 28):
        it.box(DARK_WOOD, (x, 0, 20), (16, 66, 5))


def torch(it: Figure) -> None:
    it.pole(DARK_WOOD, (0, 0, -5), 6, 100)
    it.lathe(IRON, [(5, 88), (18, 108), (0, 104)], sides=6)
    _flame(it, (0, 0, 104), 13)


def fire(it: Figure) -> None:
    for at, _ in it.around(7, 32):
        it.boulder(DARK_STONE, at, 12, 14)
    _flame(it, ORIGIN, 21)


def flag(it: Figure, at: Point, height: float, colour: tuple[int, ...]) -> None:
    x, y, z = at
    it.pole(DARK_WOOD, at, height / 45, height)
    cloth = (height / 60, height * 0.32, height * 0.24)
    it.box(colour, (x, y + height * 0.17, z + height * 0.72), cloth)


def banner(it: Figure) -> None:
    flag(it, (0, 0, -5), 200, it.colour)


def post(it: Figure) -> None:
    it.pole(DARK_WOOD, (0, 0, -5), 6, 115)
    it.box(WOOD, (6, 0, 72), (5, 58, 20))
    it.ball(BONE, (0, 0, 116), (10, 9, 10))


def grave(it: Figure) -> None:
    it.ball(DARK_WOOD, (14, 0, 0), (44, 24, 13), 0.08)
    it.box(it.colour, (-34, 0, -5), (12, 38, 58), lean=it.between(-9, 5), top=0.8)


def fountain(it: Figure) -> None:
    it.lathe(it.colour, [(128, -10), (122, 40), (102, 40), (100, 20)], sides=12)
    it.lathe(WATER, [(104, 28), (0, 28)], sides=12, light=(0.8, 1.2))
    it.lathe(it.colour, [(28, 20), (15, 85), (56, 112), (0, 106)])
    it.lathe(MAGIC, [(44, 110), (8, 122), (14, 160), (0, 176)])


def portal(it: Figure) -> None:
    it.lathe(DARK_STONE, [(190, -10), (172, 16), (0, 16)], sides=12)
    it.lathe(MAGIC, [(90, 18), (0, 20)], sides=12)
    for at, turn in it.around(4, 140):
        it.box(it.colour, at, (48, 60, 230), turn, lean=-9, top=0.5)

"""Trees, and what grows under them."""

from functools import partial

from ...tiles import Colour
from .figure import BONE, DARK_WOOD, ORIGIN, STRAW, WOOD, Figure, Point

_SNOW = (236, 242, 248)
_STEM = (62, 124, 44)
_PETALS = ((240, 226, 90), (232, 120, 170), (244, 244, 236), (150, 120, 230), (230, 84, 60))


def _trunk(it: Figure, radius: float, height: float, colour: Colour = DARK_WOOD) -> None:
    profile = [(radius * 1.7, -15), (radius, 25), (radius * 0.7, height)]
    it.lathe(colour, profile, sides=6, rough=0.12)


def fir(it: Figure, snow: bool = False) -> None:
    height, width = it.between(270, 370), it.between(90, 108)
    lean, towards = it.between(2, 6), it.between(0, 360)  # which breaks up the rows of a wood
    _trunk(it, 14, 90)
    for tier in range(5):
        radius, foot = width * (1 - 0.175 * tier), height * (0.15 + 0.155 * tier)
        tip = foot + height * (0.3 - 0.015 * tier)
        at = (it.between(-4, 4), it.between(-4, 4), 0)
        turn = towards + it.between(-25, 25)
        cone = partial(it.lathe, at=at, sides=12, lean=lean, turn=turn)
        glow = 0.85 + 0.11 * tier
        profile = [(0, foot + 22), (radius, foot), (0, tip)]
        light = (0.3, 1.2 * glow, 0.55 * glow if tier < 4 else 1.3)
        cone(it.colour, profile, frill=0.26, rough=0.08, light=light)
        if snow:
            cap = [(radius * 0.8, foot + (tip - foot) * 0.26), (0, tip + 4)]
            cone(_SNOW, cap, frill=0.2, light=(1, 0.9))


def snowy_fir(it: Figure) -> None:
    fir(it, snow=True)


def tree(it: Figure) -> None:
    height = it.between(190, 235)
    _trunk(it, 17, height)
    for at, _ in it.around(5, 50, height - 30):
        radius = it.between(46, 58)
        it.ball(it.colour, (at[0], at[1], at[2] + it.between(-22, 18)), (radius, radius, 44), 0.13)
    it.ball(it.colour, (0, 0, height + 35), (64, 64, 56), 0.13)


def canopy(it: Figure) -> None:
    height = it.between(360, 420)
    _trunk(it, 26, height)
    for at, turn in it.around(5, 105, height - 15):
        it.pole(DARK_WOOD, (0, 0, height - 130), 10, 150, 42, turn)
        it.ball(it.colour, at, (88, 88, 42), 0.13)
    it.ball(it.colour, (0, 0, height + 35), (110, 110, 52), 0.12)


def dead_tree(it: Figure) -> None:
    height = it.between(250, 320)
    it.lathe(it.colour, [(34, -15), (18, 35), (12, height / 2), (0, height)], sides=6, rough=0.25)
    for step in range(12):
        foot, turn = (0, 0, height * (0.24 + 0.052 * step)), step * 137 + it.between(-20, 20)
        it.leaf(it.colour, foot, 125 - 6 * step, 19 - step, it.between(35, 55), turn)


def palm(it: Figure) -> None:
    height, (sway, _) = it.between(210, 290), it.around(1, 1)[0]
    top = ORIGIN
    for step in range(5):
        drift = 1.6 * step**2
        at = (sway[0] * drift, sway[1] * drift, height * step / 5 - 10)
        it.lathe(WOOD, [(12 - step, 0), (17 - step, height / 5 + 4), (0, height / 5)], at, sides=6)
        top = (at[0], at[1], height - 12)
    for count, length, lean in ((7, 135, 62), (5, 110, 22)):
        for _, turn in it.around(count, 0):
            it.leaf(it.colour, top, length, 46, lean + it.between(-8, 8), turn)


def _mushroom(it: Figure, at: Point, height: float, radius: float) -> None:
    stalk = [(radius * 0.32, -5), (radius * 0.17, height / 2), (radius * 0.22, height)]
    it.lathe(BONE, stalk, at, sides=6, light=(0.8, 0.5))
    cap = [(0, 0), (1, -0.12), (0.88, 0.2), (0.5, 0.46), (0, 0.54)]
    it.lathe(it.colour, cap, (*at[:2], height), sides=9, size=(radius, radius, radius), rough=0.05)


def toadstool(it: Figure) -> None:
    _mushroom(it, ORIGIN, it.between(190, 250), 92)
    for at, _ in it.around(2, 48):
        _mushroom(it, at, it.between(70, 140), it.between(38, 54))


def mushrooms(it: Figure) -> None:
    for at, _ in it.around(4, 22):
        _mushroom(it, at, it.between(16, 38), it.between(11, 20))


def bush(it: Figure) -> None:
    for at, _ in it.around(3, 20, 16):
        radius = it.between(20, 28)
        it.ball(it.colour, at, (radius, radius, radius * 0.9), 0.18, sides=6)
    for at, turn in it.around(8, 16, 8):
        it.leaf(it.colour, at, it.between(45, 62), 20, it.between(15, 45), turn)


def flowers(it: Figure) -> None:
    petals = _PETALS[int(it.between(0, len(_PETALS)))]
    for at, turn in it.around(5, 24) + it.around(2, 8):
        it.leaf(_STEM, at, 34, 12, 25, turn)
        head = [(0, -7), (9, 0), (0, 2)]
        it.lathe(petals, head, (*at[:2], it.between(22, 40)), sides=5, light=(0.8, 1.1))


def reeds(it: Figure) -> None:
    for at, turn in it.around(7, 20) + it.around(4, 8):
        it.leaf(it.colour, at, it.between(60, 105), 9, it.between(-8, 10), turn)
    for at, _ in it.around(3, 12):
        height = it.between(70, 95)
        it.spike(it.colour, at, 2.5, height + 30)
        it.pole(DARK_WOOD, (*at[:2], height), 3.5, 18)


def crop(it: Figure) -> None:
    for at, turn in it.around(10, 42) + it.around(6, 18):
        it.leaf(STRAW, at, it.between(65, 90), 11, it.between(-10, 5), turn)


def lily(it: Figure) -> None:
    for at, _ in it.around(4, 30, 3):
        it.lathe(it.colour, [(it.between(13, 23), 0), (0, 1)], at, light=(1.1, 0.8))
    it.lathe(_PETALS[1], [(0, 2), (10, 12), (0, 7)], sides=10, frill=0.4, light=(1, 1.2))


def cactus(it: Figure) -> None:
    height = it.between(90, 140)
    it.lathe(it.colour, [(13, -5), (17, height - 18), (10, height - 4), (0, height)], frill=0.15)
    for at, turn in it.around(2, 32, height * 0.42):
        it.pole(it.colour, (0, 0, at[2] - 6), 9, 36, 75, turn)
        it.lathe(it.colour, [(0, -6), (10, 0), (10, 40), (0, 50)], at, sides=6)


def coral(it: Figure) -> None:
    for at, turn in it.around(7, 12):
        it.pole(it.colour, at, 7, it.between(35, 75), it.between(8, 42), turn)


def stump(it: Figure) -> None:
    it.lathe(DARK_WOOD, [(48, -8), (31, 16), (28, 52)], rough=0.1)
    it.lathe(WOOD, [(29, 47), (0, 48)], light=(1.1, 1.4))


def log(it: Figure) -> None:
    it.pole(DARK_WOOD, (-65, 0, 10), 17, 130, lean=90)
    it.pole(DARK_WOOD, (10, 0, 15), 6, 36, 40, 60)

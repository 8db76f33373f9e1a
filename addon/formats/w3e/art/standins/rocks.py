"""Stone and ice, as nature left them."""

from .figure import BONE, ORIGIN, Figure


def rock(it: Figure) -> None:
    it.boulder(it.colour, ORIGIN, it.between(42, 58), it.between(45, 85))
    for at, _ in it.around(3, 46):
        it.boulder(it.colour, at, it.between(14, 30), it.between(16, 38))


def rubble(it: Figure) -> None:
    for at, _ in it.around(5, 38) + it.around(2, 12):
        it.boulder(it.colour, at, it.between(10, 22), it.between(10, 26))


def spire(it: Figure) -> None:
    for at, height in [(ORIGIN, 260), *((at, 130) for at, _ in it.around(3, 42))]:
        profile = [(1, -0.05), (0.75, 0.3), (0.62, 0.55), (0.3, 0.93), (0, 1)]
        size = (height / 5, height / 5, height * it.between(0.75, 1.1))
        it.lathe(it.colour, profile, at, sides=6, size=size, rough=0.1, light=(0.6, 1.2))


def crystal(it: Figure) -> None:
    for lean, (at, turn) in zip((4, 26, 32, 22, 38), it.around(5, 16, -8), strict=True):
        height = it.between(130, 170) - 2 * lean
        profile = [(16, 0), (23, height * 0.72), (0, height)]
        it.lathe(it.colour, profile, at, sides=5, lean=lean, turn=turn, light=(0.6, 1.3))


def floe(it: Figure) -> None:
    it.lathe(it.colour, [(80, -14), (86, 6), (70, 13), (0, 14)], sides=7, rough=0.06)


def bones(it: Figure) -> None:
    it.pole(BONE, (-45, 0, 4), 4, 80, lean=90)
    for x in (-30, -12, 6, 24):
        for side in (-1, 1):
            it.leaf(BONE, (x, 26 * side, 0), 48, 7, -8, -90 * side)
    it.ball(BONE, (50, 4, 10), (15, 12, 12))

"""What stand-ins for cliffs and rocks are made of."""

from ..tiles import Colour

_TEMPERATE = (142, 126, 106)
_COLOURS = {
    "B": (170, 124, 84),
    "O": (150, 84, 60),
    "K": (110, 76, 66),
    "Z": (140, 142, 116),
    **dict.fromkeys("NIW", (134, 146, 160)),
    **dict.fromkeys("ACDG", (108, 114, 118)),
}
_MASONRY = ("sq", "lb", "rb")  # how the IDs of built cliffs end


def stone_colour(tileset: str) -> Colour:
    return _COLOURS.get(tileset, _TEMPERATE)


def is_masonry(cliff_id: str) -> bool:
    return cliff_id.endswith(_MASONRY)

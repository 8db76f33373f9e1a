"""Simple shapes that stand for an island's models. As in the game, the origin is the centre."""

import re

import numpy as np
from bpy.types import Mesh

from ....formats.pew import Template
from ....formats.pew.data import DEFAULT_COLOUR, TemplateKind
from ...placed.stand_ins import lathe, stand_in_mesh

# Per shape: its sides, its outline as (share of the width, share of the height) from the ground
# up, its width, length and height in metres where the template gives none, and its colour.
_SHAPES = {
    "tree": (6, [(0.1, 0), (0.1, 0.15), (1, 0.2), (0, 1)], (4, 4, 2), (36, 84, 38)),
    "rock": (5, [(1, 0), (0.8, 0.6), (0, 1)], (5, 5, 2.5), (130, 126, 120)),
    "house": (4, [(1, 0), (1, 0.7), (0, 1)], (5, 5, 1.5), (196, 122, 96)),
    "wall": (4, [(1, 0), (1, 1), (0, 1)], (4, 0.4, 1.2), (160, 152, 138)),
    "pole": (4, [(1, 0), (0.8, 1), (0, 1)], (0.5, 0.5, 2), (92, 76, 60)),
    "road": (4, [(1, 0), (1, 1), (0, 1)], (6, 12, 0.3), (58, 58, 62)),
    "forest": (4, [(1, 0), (0.9, 0.9), (0, 1)], (50, 50, 15), (28, 66, 34)),
}
_BY_WORD = {"pole": rb"pole|lamp|sign|mast", "wall": rb"wall|fenc", "rock": rb"rock|stone"}
_WIDTH_BY_HEIGHT = {"tree": 0.45, "house": 1.4, "rock": 1.5}
_BY_KIND: dict[int, str] = {
    TemplateKind.NATURAL: "tree",
    TemplateKind.ROAD: "road",
    TemplateKind.ROAD_2: "road",
    TemplateKind.FOREST: "forest",
}


def proxy_mesh(name: str, template: Template, *, use_colour: bool) -> Mesh:
    shape = _shape_of(template)
    sides, outline, (width, length, height), colour = _SHAPES[shape]
    east, up, north = template.centre
    if shape == "road":
        length = _road_length(template.name) or length
    elif up > 0.25:
        height = 2 * up
        if shape in _WIDTH_BY_HEIGHT:
            width = length = min(max(_WIDTH_BY_HEIGHT[shape] * height, 1), 12)
    if all(0 < side < 1000 for side in template.bounds):
        width, length = template.bounds
    if use_colour and template.colour != DEFAULT_COLOUR:
        colour = (template.colour[0], template.colour[1], template.colour[2])

    points, triangles = lathe(sides, np.array(outline))
    points = points * (width, length, height) - (east, north, up)
    return stand_in_mesh(name, points, triangles, colour)


def _shape_of(template: Template) -> str:
    shape = _BY_KIND.get(template.kind, "house")
    name = template.name.lower()
    named = (key for key, words in _BY_WORD.items() if re.search(words, name))
    return next(named, shape) if shape in ("tree", "house") else shape


def _road_length(name: bytes) -> float:
    """Straight pieces are named for their length, and curves for their angle and radius."""
    match = re.search(rb"(?<!\d)(?:(\d\d?) )?(\d{1,3})$", name)
    if match is None:
        return 0
    return int(match[2]) * (np.radians(int(match[1])) if match[1] else 1.04)

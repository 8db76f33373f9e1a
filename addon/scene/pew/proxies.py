"""Simple shapes that stand for an island's models. As in the game, the origin is the centre."""

import re

import numpy as np
from bpy.types import Mesh

from ...formats.arrays import Floats, Ints
from ...formats.pew import Template
from ...formats.pew.data import DEFAULT_COLOUR, TemplateKind
from ..blender import meshes
from . import materials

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

    points, triangles = _lathe(sides, np.array(outline))
    mesh = meshes.face_mesh(name, points * (width, length, height) - (east, north, up), triangles)
    mesh.shade_flat()
    mesh.materials.append(materials.plain(colour))
    return mesh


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


def _lathe(sides: int, outline: Floats) -> tuple[Floats, Ints]:
    """A solid one unit across, whose last ring is a single point."""
    angles = (np.arange(sides) + 0.5) * 2 * np.pi / sides
    ring = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(sides)])
    ring /= 2 * np.abs(ring).max()
    rings = [ring * width + (0, 0, height) for width, height in outline[:-1]]
    here = np.arange(sides * len(rings))
    beside = here - here % sides + (here + 1) % sides
    tip = len(here)
    above, across = np.minimum(here + sides, tip), np.minimum(beside + sides, tip)
    upper = np.column_stack([here, across, above])[above < tip]
    triangles = np.concatenate([np.column_stack([here, beside, across]), upper])
    return np.concatenate([*rings, [(0, 0, outline[-1, 1])]]), triangles

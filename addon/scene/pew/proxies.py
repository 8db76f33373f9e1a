"""Simple shapes that stand for an island's models. As in the game, the origin is the centre."""

import re

import numpy as np
from bpy.types import Mesh

from ...formats.arrays import Floats, Ints
from ...formats.pew import Template
from ...formats.pew.data import DEFAULT_COLOUR, TemplateKind
from .. import meshes
from . import materials

# Per shape: its sides, its outline as (share of the width, share of the height) from the ground
# up, its width, length and height in metres where the template gives none, and its colour.
_SHAPES = {
    "tree": (6, [(0.1, 0), (0.1, 0.15), (1, 0.2), (0, 1)], (4, 4, 2), (36, 84, 38)),
    "rock": (5, [(1, 0), (0.8, 0.6), (0, 1)], (5, 5, 2.5), (130, 126, 120)),
    "house": (4, [(1, 0), (1, 0.7), (0, 1)], (5, 5, 1.5), (196, 122, 96)),
    "road": (4, [(1, 0), (1, 1), (0, 1)], (6, 12, 0.3), (58, 58, 62)),
    "forest": (4, [(1, 0), (0.9, 0.9), (0, 1)], (50, 50, 15), (28, 66, 34)),
}
_BY_KIND = {
    TemplateKind.NATURAL: "tree",
    TemplateKind.ROAD: "road",
    TemplateKind.ROAD_2: "road",
    TemplateKind.FOREST: "forest",
}


def proxy_mesh(name: str, template: Template, *, use_colour: bool) -> Mesh:
    shape = _BY_KIND.get(template.kind, "house")
    if shape == "tree" and re.search(rb"(?i)rock|stone", template.path):
        shape = "rock"
    sides, outline, (width, length, height), colour = _SHAPES[shape]
    east, up, north = template.centre
    if shape != "road" and up > 0.25:
        height = 2 * up
        width = length = min(max(0.45 * height if shape == "tree" else 1.2 * height, 1), 12)
    if all(0 < side < 1000 for side in template.bounds):
        width, length = template.bounds
    if use_colour and template.colour != DEFAULT_COLOUR:
        colour = tuple(template.colour[:3])

    points, triangles = _lathe(sides, np.array(outline))
    mesh = meshes.face_mesh(name, points * (width, length, height) - (east, north, up), triangles)
    mesh.shade_flat()
    mesh.materials.append(materials.plain(colour))
    return mesh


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

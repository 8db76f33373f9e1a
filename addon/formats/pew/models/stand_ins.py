"""Simple shapes that read as the trees, bushes, houses, walls and roads that they stand for.

They are in Blender's axes, Z up. As in the game, the origin is the model's centre.
"""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...arrays import Floats, Ints
from ..data import Template, TemplateKind
from .data import Measure

Colour = tuple[int, ...]
Outline = list[tuple[float, float, float]]  # from the ground up: width, length, height; all to 1


@dataclass(frozen=True)
class Shape:
    size: tuple[float, float, float]  # width, length and height where nothing is known
    parts: list[tuple[int, Outline, Colour]]  # each begins with its number of sides
    spread: float = 0.0  # width by height, where only the height is known


def _round(*rings: tuple[float, float]) -> Outline:
    return [(width, width, height) for width, height in rings]


_TRUNK = (5, _round((0.08, 0), (0.05, 0.3)), (84, 66, 50))
_CROWN = _round((0, 0.2), (0.7, 0.27), (1, 0.48), (0.9, 0.72), (0.5, 0.92), (0, 1))
_TIERS = _round((0, 0.14), (1, 0.14), (0.42, 0.46), (0.7, 0.44), (0.22, 0.74), (0.4, 0.72), (0, 1))
_CLUMP = _round((0.6, 0), (1, 0.4), (0.7, 0.82), (0, 1))
_CRAG = _round((1, 0), (0.85, 0.55), (0.4, 0.92), (0, 1))
_TURRET = _round((1, 0), (0.85, 0.85), (1, 0.85), (0, 1))
_BLOCK = _round((1, 0), (1, 1), (0, 1))
_WALLS: Outline = [(0.92, 0.92, 0), (0.92, 0.92, 0.6), (0, 0.92, 0.97)]
_ROOF: Outline = [(1, 1, 0.58), (0, 1, 1)]
SHAPES = {
    "tree": Shape((6, 6, 9), [_TRUNK, (8, _CROWN, (70, 104, 44))], 0.6),
    "conifer": Shape((5, 5, 12), [_TRUNK, (7, _TIERS, (36, 78, 44))], 0.4),
    "bush": Shape((2.5, 2.5, 2), [(7, _CLUMP, (88, 116, 50))], 1.2),
    "rock": Shape((5, 5, 2.5), [(5, _CRAG, (130, 126, 120))], 1.5),
    "house": Shape((7, 9, 5), [(4, _WALLS, (208, 198, 178)), (4, _ROOF, (160, 82, 62))], 1.2),
    "tower": Shape((5, 5, 14), [(8, _TURRET, (176, 170, 158))], 0.4),
    "wall": Shape((4, 0.4, 1.5), [(4, _BLOCK, (160, 152, 138))]),
    "fence": Shape((4, 0.12, 1.3), [(4, _BLOCK, (122, 100, 74))]),
    "pole": Shape((0.3, 0.3, 3), [(5, _BLOCK, (92, 76, 60))]),
    "block": Shape((2, 2, 1.5), [(4, _BLOCK, (142, 138, 130))], 1.2),
    "road": Shape((6, 12, 0.15), [(4, _BLOCK, (66, 66, 70))]),
    "track": Shape((4, 12, 0.15), [(4, _BLOCK, (128, 108, 80))]),
    "water": Shape((20, 20, 0.05), [(4, _BLOCK, (52, 92, 108))]),
    "forest": Shape((50, 50, 15), [(4, _round((1, 0), (0.9, 0.9), (0, 1)), (28, 66, 34))]),
}
# The first that fits a model's name; failing that, its whole path. Czech is common in both.
_WORDS = {
    "conifer": rb"picea|pinus|larix|abies|(?<![a-z])(?:pine|fir)(?![a-z])|spruce|smrk|borovic",
    "bush": rb"^[bpc]_|bush|shrub|hedge|krovi|(?<![a-z])ker(?![a-z])|clutter|grass|stump",
    "tree": rb"^t_|^str[_ ]|(?<!s)tree|plants",
    "pole": rb"pole|lamp|sign|mast(?!er)|sloup",
    "fence": rb"fenc|fnc|_fen|gate|plot|wall_wood",
    "wall": rb"wall|(?<![a-z])z[ie]d",
    "rock": rb"rock(?!et)|stone|boulder|skala|kamen",
    "tower": rb"tower|lighthouse|silo|chimney|bergfrit|donjon|bastion|majak",
    "water": rb"pond|lake|rybnik",
    "block": rb"pier|bridge|wreck|crate|box|barrel|container|bench|misc",
    "house": rb"house|barn|shed|church|hangar|barrack|dum|building",
}
_GROWING = ("conifer", "bush", "tree")
_PATTERNS = {shape: re.compile(words) for shape, words in _WORDS.items()}
_NO_ROAD = re.compile(rb"(?:^|\\)(?:plants|rocks|walls|houses|signs)\d?\\")  # whatever its kind
_TRACK = re.compile(rb"mud|dirt|path|cesta|grav")
_ROADS = ("road", "track")
_POLE_RADIUS = 0.2  # its box takes in the arms


@dataclass
class StandIn:
    name: str  # of its shape
    points: Floats
    triangles: Ints
    part_of: Ints  # each triangle's place in `colours`
    colours: list[Colour]


def shape_of(template: Template) -> str:
    name, path = template.name.lower(), template.path.lower()
    if template.kind == TemplateKind.FOREST:
        return "forest"
    if template.kind in (TemplateKind.ROAD, TemplateKind.ROAD_2) and not _NO_ROAD.search(path):
        return "track" if _TRACK.search(name) else "road"
    if name.startswith(b"rock_") or b"\\rocks" in path:  # some are called walls
        return "rock"
    for text in (name, path):
        fitting = [shape for shape, words in _PATTERNS.items() if words.search(text)]
        if "house" in fitting:  # a stone house, a tree house
            fitting = [shape for shape in fitting if shape not in (*_GROWING, "rock")]
        if fitting:
            return fitting[0]
    return "tree" if template.kind == TemplateKind.NATURAL else "house"


def stand_in(template: Template) -> StandIn:
    shape, measure = shape_of(template), template.measure
    low, high = _measured_box(shape, measure) if measure else _guessed_box(shape, template)
    if shape in _ROADS and high[2] - low[2] < 1:  # the game bends it to the ground; this is rigid
        length = min((high - low)[:2].max(), 30)
        low[2], high[2] = low[2] - 0.06 * length, low[2] + 0.15 + 0.015 * length
    points, triangles, part_of = _unit_shape(shape)
    size = high - low
    if shape == "house" and size[0] > size[1]:  # the ridge runs the long way
        points = points[:, [1, 0, 2]] * (-1, 1, 1)
    east, up, north = measure.centre if measure else template.centre
    foot = ((low[0] + high[0]) / 2 - east, (low[1] + high[1]) / 2 - north, low[2] - up)
    placed = points * size + foot
    if shape in ("house", *_GROWING) and low[2] < 0 < high[2]:  # only the base goes underground
        above = points[:, 2] > 0
        placed[above, 2] = points[above, 2] * high[2] - up
    return StandIn(
        shape, placed, triangles, part_of, [colour for *_, colour in SHAPES[shape].parts]
    )


def _measured_box(shape: str, measure: Measure) -> tuple[Floats, Floats]:
    low, high = (np.array([x, z, y]) for x, y, z in (measure.low, measure.high))
    sides = high[:2] - low[:2]
    if shape == "pole" and high[2] - low[2] > 2 * sides.max():
        low[:2], high[:2] = np.clip([low[:2], high[:2]], -_POLE_RADIUS, _POLE_RADIUS)
    return low, np.maximum(high, low + 0.02)


def _guessed_box(shape: str, template: Template) -> tuple[Floats, Floats]:
    width, length, height = SHAPES[shape].size
    east, up, north = template.centre
    if shape in (*_ROADS, "water"):
        length = _road_length(template.name) or length
    elif up > 0.25:
        height = 2 * up
        if spread := SHAPES[shape].spread:
            widest = min(max(spread * height, 1), 12)
            width, length = widest, widest * length / width
    if all(0 < side < 1000 for side in template.bounds):
        width, length = template.bounds
    low = np.array([east - width / 2, north - length / 2, 0])
    return low, low + np.array([width, length, height])


def _road_length(name: bytes) -> float:
    """Straight pieces are named for their length, and curves for their angle and radius."""
    match = re.search(rb"(?<!\d)(?:(\d\d?) )?(\d{1,3})$", name)
    if match is None:
        return 0
    return int(match[2]) * (np.radians(int(match[1])) if match[1] else 1.04)


@cache
def _unit_shape(shape: str) -> tuple[Floats, Ints, Ints]:
    """Points in a box of 1 that stands on the origin, triangles, and the part of each."""
    solids = [lathe(sides, outline) for sides, outline, _ in SHAPES[shape].parts]
    starts = np.cumsum([0, *(len(points) for points, _ in solids)])
    if shape == "house":  # the roof is open at its ends, where the gables show
        points, faces = solids[-1]
        solids[-1] = points, faces[np.ptp(points[faces, 1], axis=1) > 0]
    return (
        np.concatenate([points for points, _ in solids]),
        np.concatenate([faces + start for (_, faces), start in zip(solids, starts, strict=False)]),
        np.repeat(np.arange(len(solids)), [len(faces) for _, faces in solids]),
    )


def lathe(sides: int, outline: Outline) -> tuple[Floats, Ints]:
    """Points and triangles of rings, one above the other."""
    angles = (np.arange(sides) + 0.5) * 2 * np.pi / sides
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    ring = (ring - ring.min(axis=0)) / np.ptp(ring, axis=0) - 0.5
    rings = np.column_stack([ring, np.ones(sides)]) * np.array(outline)[:, None]
    points, merged = np.unique(rings.reshape(-1, 3).round(6) + 0.0, axis=0, return_inverse=True)
    here = np.arange(sides * (len(outline) - 1))
    beside = here - here % sides + (here + 1) % sides
    corners = [here, beside, beside + sides, here, beside + sides, here + sides]
    triangles = merged.ravel()[np.column_stack(corners).reshape(-1, 3)]
    return points, triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]

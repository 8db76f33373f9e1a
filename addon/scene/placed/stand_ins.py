"""Simple shapes and colours, for objects whose models are not at hand."""

import numpy as np
from bpy.types import Material, Mesh

from ...formats.arrays import Floats, Ints
from ..blender import meshes
from ..blender.images import linear
from ..blender.nodes import shared_material


def plain_material(colour: tuple[int, ...]) -> Material:
    name, shown = f"Plain {bytes(colour[:3]).hex()}", linear(colour)
    return shared_material(name, shown, lambda graph: graph.matte(shown))


def stand_in_mesh(name: str, points: Floats, triangles: Ints, colour: tuple[int, ...]) -> Mesh:
    mesh = meshes.face_mesh(name, points, triangles)
    mesh.shade_flat()
    mesh.materials.append(plain_material(colour))
    return mesh


def lathe(sides: int, outline: Floats) -> tuple[Floats, Ints]:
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

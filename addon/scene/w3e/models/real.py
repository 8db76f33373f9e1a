"""The game's models as meshes."""

import zlib
from functools import lru_cache, partial

import bpy
import numpy as np
from bpy.types import Mesh

from ....formats.w3e.art import mdx
from ....formats.w3e.art.object_types import ObjectType
from ....formats.w3e.art.players import player_colour
from ....formats.w3e.art.search_path import Found, SearchPath, stem
from ....formats.w3e.tiles import Colour
from ...blender import attributes, meshes
from .materials import TINT, Coat, coats_of, material_of
from .sharing import shared
from .stand_ins import outline

_read = lru_cache(maxsize=1)(mdx.read)  # a type's variations and players come one after another


def real_mesh(
    found: Found, object_type: ObjectType, search: SearchPath, variation: int, player: int | None
) -> Mesh:
    geosets = _read(found.data).geosets
    team = player_colour(player)
    coated = [(item, coats_of(item.layers, object_type, search, team)) for item in geosets]
    coated = [(geoset, coats) for geoset, coats in coated if coats]
    tint = object_type.tint(variation)
    look = zlib.crc32(found.data), tint, [coats for _, coats in coated]
    make = partial(_mesh, coated, tint) if coated else outline
    return shared(bpy.data.meshes, stem(found.name), look, make)


def _mesh(coated: list[tuple[mdx.Geoset, tuple[Coat, ...]]], tint: Colour, name: str) -> Mesh:
    geosets = [geoset for geoset, _ in coated]
    sizes = [len(geoset.positions) for geoset in geosets]
    firsts = np.cumsum([0, *sizes[:-1]])
    triangles = np.concatenate(
        [item.triangles.astype(int) + first for item, first in zip(geosets, firsts, strict=True)]
    )
    looks = list(dict.fromkeys(coats for _, coats in coated))
    slots = np.repeat([looks.index(coats) for _, coats in coated], sizes)
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]

    mesh = meshes.face_mesh(name, np.concatenate([item.positions for item in geosets]), triangles)
    uvs = np.concatenate([geoset.uvs for geoset in geosets]) * (1, -1) + (0, 1)
    attributes.write(mesh, "UVMap", "FLOAT2", "CORNER", uvs[triangles])
    attributes.write(mesh, "material_index", "INT", "FACE", slots[triangles[:, 0]])
    colours = np.array([(*geoset.colour, geoset.alpha) for geoset in geosets], float)
    colours[:, :3] = (colours[:, :3] * tint / 255) ** 2.2  # the game multiplies in sRGB
    attributes.write(mesh, TINT, "FLOAT_COLOR", "POINT", colours.repeat(sizes, axis=0))
    normals = np.concatenate([geoset.normals for geoset in geosets]).astype(np.float64)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-9)
    mesh.normals_split_custom_set_from_vertices(normals.tolist())
    for coats in looks:
        mesh.materials.append(material_of(coats))
    return mesh

"""A Warcraft III terrain into Blender."""

import numpy as np
from bpy.types import Collection, Object

from ...formats.arrays import Floats
from ...formats.w3e import Terrain, surface
from ...formats.w3e.maps import Map
from ..blender import meshes
from ..blender.narrowing import mesh_of
from ..blender.objects import add_object
from ..layout import LAYOUT_VERSION
from ..roots import DEFAULT_SCALE
from ..terrain.grid import Vertices
from . import water
from .ground import fields, materials, paint, view
from .properties import part_of


def build(
    terrain: Terrain,
    name: str,
    collection: Collection,
    scale: float = DEFAULT_SCALE,
    source: Map | None = None,
    texture_path: str = "",
) -> Object:
    """The terrain's object. Real textures are sought in the `source` map, then in the folder."""
    scale = float(np.float32(scale))  # as it will be stored
    grid = fields.grid_for(terrain.shape, terrain.offset, scale)
    z = surface(terrain)
    obj = add_object(name, meshes.grid_mesh(name, grid.positions(z * scale)), collection)
    part = part_of(obj)
    part.role, part.layout_version, part.scale = "TERRAIN", LAYOUT_VERSION, scale
    part.source, part.texture_path = str(source.path) if source else "", texture_path
    materials.store_textures(obj, terrain, source)
    store(obj, terrain, Vertices(grid), z)
    view.add_live_paint(obj)
    return obj


def store(obj: Object, terrain: Terrain, vertices: Vertices, z: Floats) -> None:
    """Write all but the heights and materials. `z` is the surface, in game units."""
    fields.store_header(part_of(obj), terrain)
    fields.store_points(mesh_of(obj), terrain, vertices)
    faces = vertices.faces_of(mesh_of(obj))
    paint.store_slots(mesh_of(obj), terrain, faces)
    view.store_view(mesh_of(obj), terrain, vertices, faces)
    water.store_water(obj, terrain, z)
    mesh_of(obj).update()

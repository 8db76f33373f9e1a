"""What the sidebar does to a model."""

import bmesh
import numpy as np
from bpy.types import Object
from mathutils import Matrix, Vector

from ...formats.errors import WartableError
from ...formats.pie import Settings, Texture
from ...formats.reporting import warn
from ..blender import attributes, meshes
from ..blender.evaluation import final_mesh, world_matrix
from ..blender.objects import home_of, lineage
from ..roots import root_of
from . import build
from .geometry import level_mesh
from .materials import pages
from .properties import is_model, part_of
from .settings import store_settings
from .structure import LevelObjects, assign, in_order, level_with, levels_of, number, scene_family


def make_model(objects: list[Object], name: str, scale: float) -> Object:
    """Put ordinary meshes under a new root at the world's origin."""
    root = build.add_root(name, home_of(objects[0]), scale)
    with final_mesh(objects[0]) as mesh:
        textures = pages.textures_of(objects[0], mesh)
    shared = Settings(textures=[Texture(kind, 0, file) for kind, file in textures.items()])
    store_settings(shared, part_of(root))
    for obj in objects:
        *_, top = lineage(obj)  # a rig comes along whole
        if top != root:
            top.parent = root
            top.matrix_parent_inverse = Matrix.Identity(4)
    number(in_order(objects), "LEVEL")
    assign(root, "MODEL")
    return root


def _level_of(obj: Object) -> LevelObjects:
    root = root_of(obj, is_model)
    if root is None:
        raise WartableError(f'"{obj.name}" is not part of a model. Use Make Model first.')
    level = level_with(obj, levels_of(root, scene_family()))
    if level is None:
        raise WartableError(f'"{root.name}" has no level. Parent a mesh to it.')
    return level


def add_connector(obj: Object, location: Vector) -> Object:
    """A new last connector, on the whole game unit nearest to a place in the world."""
    level = _level_of(obj)
    root = root_of(obj, is_model)
    scale = part_of(root).scale
    number(level.connectors, "CONNECTOR")
    count = len(level.connectors)
    connector = build.add_connector(level.mesh, count + 1, home_of(level.mesh), scale)
    place = np.linalg.pinv(world_matrix(root)) @ (*location, 1)
    place[:3] = np.rint(place[:3] / scale) * scale
    connector.location = (np.linalg.pinv(world_matrix(level.mesh)) @ world_matrix(root) @ place)[:3]
    return connector


def reorder(obj: Object, step: int) -> None:
    """Move a level or a connector earlier or later among its kind."""
    level = _level_of(obj)
    if obj in level.connectors:
        siblings, role = level.connectors, "CONNECTOR"
    else:
        levels = levels_of(root_of(obj, is_model), scene_family())
        obj, siblings, role = level.mesh, [item.mesh for item in levels], "LEVEL"
    index = siblings.index(obj)
    siblings.insert(max(index + step, 0), siblings.pop(index))
    number(siblings, role)


def make_shadow(obj: Object, method: str) -> Object:
    """Give a level a shadow mesh: its convex HULL, or a COPY to simplify."""
    level = _level_of(obj)
    if level.shadows:
        raise WartableError(f'"{level.mesh.name}" has a shadow mesh already. Delete that first.')
    shape = bmesh.new()
    with final_mesh(level.mesh) as mesh:
        positions = attributes.positions(mesh)
        triangles = attributes.corner_vertices(mesh)[meshes.triangle_corners(mesh)[0]]
    if method == "HULL":
        for position in np.unique(positions, axis=0):
            shape.verts.new(position)
        bmesh.ops.convex_hull(shape, input=shape.verts[:])
        shape.verts.index_update()
        hull = np.array([[vertex.index for vertex in face.verts] for face in shape.faces])
        if len(hull):
            used, triangles = np.unique(hull, return_inverse=True)
            positions = np.array([vertex.co for vertex in shape.verts])[used]
    shape.free()
    if not len(triangles):
        raise WartableError(f'"{level.mesh.name}" has no faces to cast a shadow.')
    mesh = meshes.face_mesh(f"{level.mesh.name} Shadow", positions, triangles.reshape(-1, 3))
    return build.add_shadow(level.mesh, mesh, home_of(level.mesh))


def animate_texture(obj: Object, frames: int, rate: int, size: tuple[float, float]) -> None:
    """Give the selected faces a texture animation; with 0 frames, take it away."""
    mesh = obj.data
    selected = attributes.selected(mesh, "FACE")
    if not selected.any():
        raise WartableError(f'No face of "{obj.name}" is selected. Select some in Edit Mode.')
    timing = level_mesh.texture_animation(mesh)
    timing[selected] = (frames, rate, *size) if frames else 0
    others = (timing[:, 0] > 0) & (timing[:, :2] != (frames, rate)).any(axis=1)
    if frames and others.any():
        timing[others, :2] = (frames, rate)
        warn("A level has one timing, so its other animated faces got these frames and rate too.")
    level_mesh.store_texture_animation(mesh, timing)
    mesh.update()

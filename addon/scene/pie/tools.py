"""What the sidebar does to a model."""

from contextlib import suppress

import bmesh
import numpy as np
from bpy.types import Object
from mathutils import Matrix, Vector

from ...formats.errors import WartableError
from ...formats.pie import Settings, Texture
from ...formats.reporting import collecting, note, warn
from ..blender import attributes, meshes
from ..blender.evaluation import world_matrix
from ..blender.narrowing import known, mesh_of
from ..blender.objects import Family, home_of, lineage
from ..blender.ownership import require_ours, require_own_mesh
from ..roots import root_of
from . import build
from .animation.movers import movers_of
from .geometry import level_mesh
from .geometry.pieces import points_of, shown_pieces, triangles_of
from .materials import looks, pages
from .materials.pictures import Pictures
from .properties import is_model, part_of
from .settings import store_settings
from .structure import (
    LevelObjects,
    assign,
    in_order,
    is_level,
    level_with,
    levels_of,
    number,
    scene_family,
)


def make_model(objects: list[Object], name: str, scale: float) -> Object:
    """Put ordinary meshes under a new root at the world's origin."""
    family = scene_family()
    tops = {_top_to_take(obj, set(objects), family) for obj in objects}
    taken = [link for top in tops for link in (top, *family.descendants(top, stop_at=is_model))]
    require_ours(home_of(objects[0]), *tops, *filter(is_level, taken))
    root = build.add_root(name, home_of(objects[0]), scale)
    with collecting(), suppress(WartableError), shown_pieces(objects[0]) as pieces:
        # What is amiss with the materials is for export to say, if no bake mends it before.
        surface = pages.surface_of(objects[0], pieces, Pictures())
        looks.store_images(surface.images, part_of(root))
        if surface.names and not surface.images:
            page = Texture("TEXTURE", 0, surface.names["TEXTURE"])
            store_settings(Settings(textures=[page]), part_of(root))
    for other in taken:
        if is_level(other) and other not in objects:
            assign(other, "LEFT_OUT")
            note(f'"{other.name}" moves along with the model, but is left out of it.')
    for top in [top for top in tops if tops.isdisjoint(lineage(top.parent))]:
        _take(top, root)
    number(in_order(objects), "LEVEL")
    assign(root, "MODEL")
    return root


def _top_to_take(obj: Object, chosen: set[Object], family: Family) -> Object:
    """A rig comes along whole. A parent that only groups a mesh with others stays behind."""
    top = obj
    for parent in lineage(obj.parent):
        members = (parent, *family.descendants(parent, stop_at=is_model))
        is_shared = any(is_level(member) and member not in chosen for member in members)
        moves = parent.animation_data or parent.type == "ARMATURE" or movers_of(parent, None)
        if is_shared and not moves and top.parent_type == "OBJECT":
            break
        top = parent
    return top


def _take(obj: Object, root: Object) -> None:
    """It stays where it is, and its keys mean what they meant."""
    place = Matrix(world_matrix(obj.parent).tolist()) @ obj.matrix_parent_inverse
    was_child, obj.parent = obj.parent is not None, root
    obj.matrix_parent_inverse = place if was_child else Matrix.Identity(4)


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
    root = root_of(obj, is_model) or obj
    level = _level_of(root)  # the first, since the game uses no other's connectors
    require_ours(level.mesh, home_of(level.mesh), *level.connectors)
    scale = part_of(root).scale
    number(level.connectors, "CONNECTOR")
    count = len(level.connectors)
    connector = build.add_connector(level.mesh, count + 1, home_of(level.mesh), scale)
    place = np.linalg.pinv(world_matrix(root)) @ (*location, 1)
    place[:3] = np.rint(place[:3] / scale) * scale
    local = np.linalg.pinv(world_matrix(level.mesh)) @ world_matrix(root) @ place
    connector.location = Vector(local[:3].tolist())
    return connector


def reorder(obj: Object, step: int) -> None:
    """Move a level or a connector earlier or later among its kind."""
    level = _level_of(obj)
    if obj in level.connectors:
        siblings, role = level.connectors, "CONNECTOR"
    else:
        levels = levels_of(known(root_of(obj, is_model)), scene_family())
        obj, siblings, role = level.mesh, [item.mesh for item in levels], "LEVEL"
    require_ours(*siblings)
    index = siblings.index(obj)
    siblings.insert(max(index + step, 0), siblings.pop(index))
    number(siblings, role)


def make_shadow(obj: Object, method: str) -> Object:
    """Give a level a shadow mesh: its convex HULL, or a COPY to simplify."""
    level = _level_of(obj)
    require_ours(level.mesh, home_of(level.mesh))
    if level.shadows:
        raise WartableError(f'"{level.mesh.name}" has a shadow mesh already. Delete that first.')
    shape = bmesh.new()
    with shown_pieces(level.mesh) as pieces:
        positions, triangles = points_of(pieces), triangles_of(pieces)
    if method == "HULL":
        for position in np.unique(positions, axis=0):
            shape.verts.new(position)
        bmesh.ops.convex_hull(shape, input=[*shape.verts])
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
    require_own_mesh(obj)
    mesh = mesh_of(obj)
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
    if root := root_of(obj, is_model):
        looks.refresh(root)

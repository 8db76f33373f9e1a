"""A PIE model out of Blender: an imported one, or any meshes, as the viewport shows them."""

from contextlib import nullcontext
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import Object

from ...formats.errors import WartableError
from ...formats.pie import Level, Model, Settings, oldest_version
from ...formats.pie.data import BLOCKS, RESERVED
from ...formats.reporting import note, warn
from ..blender.evaluation import IDENTITY, final_mesh, object_mode, relative_matrix
from ..roots import DEFAULT_SCALE, check_layout, check_placement
from .animation import seam
from .animation.connectors import gather_connectors
from .animation.motion import Motion, motions_of
from .choice import Source
from .geometry import level_mesh
from .geometry.facing import warn_of_backs
from .geometry.pieces import shown_pieces
from .materials.directives import use_textures
from .materials.pages import Surface, surface_of
from .materials.pictures import Pictures
from .properties import is_imported, part_of
from .settings import settings_of
from .structure import LevelObjects, overlay_of


def gather(
    source: Source,
    loose_scale: float = DEFAULT_SCALE,
    *,
    shadows: bool = True,
    pictures: Pictures | None = None,
) -> Model:
    """A model in its own version. Ordinary meshes make a PIE 4, whose origin is the world's.

    `pictures` is told of the images behind the model's texture names.
    """
    root, pictures = source.root, pictures or Pictures()
    levels = source.levels if shadows else [replace(level, shadows=[]) for level in source.levels]
    model, scale = Model(4, Settings(RESERVED), []), loose_scale
    if root is not None:
        part = part_of(root)
        check_layout(root, part)
        check_placement(root, resizing="clear it and divide Scale in the sidebar by it")
        if not levels:
            raise WartableError(f'"{root.name}" has no level in this scene. Parent a mesh to it.')
        events = [(int(event.kind), event.file) for event in part.events]
        model, scale = Model(part.version, settings_of(part), [], events), part.scale
    # An armature shows its rest pose for as long as it is in Edit Mode.
    with object_mode() if bpy.context.mode == "EDIT_ARMATURE" else nullcontext():
        _add_levels(model, levels, root, scale, pictures)
    for owner in filter(None, (root, *(level.mesh for level in levels))):
        _add_unseen_pictures(owner, pictures)
    return model


def fitting_version(model: Model) -> int:
    version = oldest_version(model)
    if version != model.version:
        note(f"Written as PIE {version}: PIE {model.version} cannot hold its textures or flags.")
    return version


def _add_levels(
    model: Model, levels: list[LevelObjects], root: Object | None, scale: float, pictures: Pictures
) -> None:
    motions = motions_of([level.mesh for level in levels], root, scale)
    gathered = []
    for objects in levels:
        level, surface = _gather_level(objects, motions[objects.mesh], scale, pictures)
        if objects.connectors:
            level.connectors = gather_connectors(objects.connectors, motions, root, scale)
        # Such as the metaballs whose surface the first of their family draws
        if objects.mesh.type == "MESH" or len(level.triangles) or objects.connectors:
            model.levels.append(level)
            gathered.append((objects.mesh, surface))
    if not gathered:
        raise WartableError(f'"{levels[0].mesh.name}" shows no faces, and PIE holds only those.')

    tileset = int(part_of(root).tileset) if root else 0
    use_textures(model, [surface for _, surface in gathered], tileset, pictures)
    for level, (obj, surface) in zip(model.levels, gathered, strict=True):
        _warn_if_unpainted(obj, surface, model.page_of(level), root)
        if level.animation and model.interpolates(level):
            seam.mend(model, level, is_sampled=motions[obj].is_sampled)


def _warn_if_unpainted(obj: Object, surface: Surface, page: str, root: Object | None) -> None:
    part = part_of(obj)
    if surface.names.get("TEXTURE") == part.shown_page or not surface.uvs:
        return
    # A level from a file needs no material, and may have had no page.
    is_settled = part.order and (page or is_imported(root))
    if part.bake.size and overlay_of(obj):
        warn(f'"{obj.name}" does not show its baked page: it is off, or outdated. Bake again.')
    elif surface.has_bare_faces and not (surface.names or is_settled):
        warn(f'"{obj.name}" has no texture. Give it an Image Texture, or use Bake to Page.')


def _gather_level(
    objects: LevelObjects, motion: Motion, scale: float, pictures: Pictures
) -> tuple[Level, Surface]:
    obj, part = objects.mesh, part_of(objects.mesh)
    if motion.rest is not IDENTITY and not np.isfinite(motion.rest).all():
        raise WartableError(f'The transform of "{obj.name}" is not a number. Reset it.')
    with shown_pieces(obj) as pieces:
        surface = surface_of(obj, pieces, pictures)
        warn_of_backs(obj, pieces)
        normals = surface.needs_normals or any(map(level_mesh.is_smooth, surface.uvs))
        parts = []
        for piece in pieces:
            matrix = motion.rest if piece.matrix is IDENTITY else motion.rest @ piece.matrix
            uvs = surface.uvs[piece.mesh]
            parts.append(level_mesh.gather_level(piece.mesh, matrix, scale, uvs, normals))
    level = level_mesh.joined(parts)

    level.name, level.comment, level.animation = obj.name, part.comment, motion.animation
    level.settings = settings_of(part)
    level.obsolete_lines = part.obsolete_lines.splitlines()
    level.block_order = tuple(dict.fromkeys([*part.block_order.split(), *BLOCKS]))
    if len(objects.shadows) > 1:
        raise WartableError(f'"{obj.name}" has several shadow meshes. Join them, or delete some.')
    for shadow in objects.shadows:
        matrix = motion.rest_of_children @ relative_matrix(shadow, obj)
        with final_mesh(shadow) as mesh:
            level.shadow = level_mesh.gather_shadow(mesh, matrix, scale)
    return level, surface


def _add_unseen_pictures(owner: Object, pictures: Pictures) -> None:
    """Those that no material shows just now, such as another tileset's."""
    for entry in part_of(owner).textures:
        if entry.image:
            pictures.images.setdefault(entry.file.lower(), entry.image)
        if entry.mask:
            pictures.masks.setdefault(entry.file.lower(), entry.mask)

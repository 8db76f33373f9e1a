"""A PIE model out of Blender: an imported one, or any meshes."""

from collections import Counter
from contextlib import nullcontext
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import Object

from ...formats.arrays import Floats, Ints
from ...formats.errors import WartableError
from ...formats.pie import Level, Model, Settings, Texture, oldest_version
from ...formats.pie.data import BLOCKS, RESERVED, TEXTURE_KINDS
from ...formats.reporting import note, warn
from ..blender.evaluation import final_mesh, object_mode, relative_matrix
from ..roots import DEFAULT_SCALE, check_layout, check_placement
from .animation.motion import Motion, motions_of
from .choice import Source
from .geometry import level_mesh
from .geometry.axes import THOUSANDTHS
from .materials import pages
from .properties import part_of
from .settings import settings_of
from .structure import LevelObjects


def gather(source: Source, loose_scale: float = DEFAULT_SCALE, *, shadows: bool = True) -> Model:
    """A model in its own version. Ordinary meshes make a PIE 4, whose origin is the world's."""
    root = source.root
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
        _add_levels(model, levels, root, scale)
    return model


def fitting_version(model: Model) -> int:
    version = oldest_version(model)
    if version != model.version:
        note(f"Written as PIE {version}: PIE {model.version} cannot hold its textures or flags.")
    return version


def _add_levels(
    model: Model, levels: list[LevelObjects], root: Object | None, scale: float
) -> None:
    motions = motions_of([level.mesh for level in levels], root, scale)
    chosen = []
    for objects, motion in zip(levels, motions, strict=True):
        level, textures = _gather_level(objects, motion, scale)
        model.levels.append(level)
        chosen.append(textures)
    _use_textures(model, chosen, int(part_of(root).tileset) if root else 0)
    for level, objects, motion in zip(model.levels, levels, motions, strict=True):
        if not model.page_of(level) and not part_of(objects.mesh).order:
            warn(f'"{level.name}" has no texture. Give its material an Image Texture.')
        if motion.is_sampled and model.interpolates(level) and _crosses_the_seam(level):
            _mend_seam(model, level)


def _gather_level(
    objects: LevelObjects, motion: Motion, scale: float
) -> tuple[Level, dict[str, str]]:
    """A level, and the textures that its materials show."""
    obj, part = objects.mesh, part_of(objects.mesh)
    if not np.isfinite(motion.rest).all():
        raise WartableError(f'The transform of "{obj.name}" is not a number. Reset it.')
    with final_mesh(obj) as mesh:
        textures = pages.textures_of(obj, mesh)
        level = level_mesh.gather_level(mesh, motion.rest, scale, pages.uv_map_of(obj, mesh))
        if len(level.triangles) and not mesh.uv_layers:
            warn(f'"{obj.name}" has no UV map, so it shows one texel. Unwrap it (U in Edit Mode).')
    _warn_of_instances(obj)

    level.name, level.comment, level.animation = obj.name, part.comment, motion.animation
    level.settings = settings_of(part)
    level.obsolete_lines = part.obsolete_lines.splitlines()
    level.block_order = tuple(dict.fromkeys([*part.block_order.split(), *BLOCKS]))
    if objects.connectors:
        level.connectors = _connectors(objects, motion.rest_of_children, scale)
    if len(objects.shadows) > 1:
        raise WartableError(f'"{obj.name}" has several shadow meshes. Join them, or delete some.')
    for shadow in objects.shadows:
        matrix = motion.rest_of_children @ relative_matrix(shadow, obj)
        with final_mesh(shadow) as mesh:
            level.shadow = level_mesh.gather_shadow(mesh, matrix, scale)
    return level, textures


def _warn_of_instances(obj: Object) -> None:
    if any(modifier.type in ("NODES", "PARTICLE_SYSTEM") for modifier in obj.modifiers):
        instances = bpy.context.evaluated_depsgraph_get().object_instances
        if any(item.is_instance and item.parent.original == obj for item in instances):
            warn(f'The instances on "{obj.name}" are left out. Realize them to export them.')


def _connectors(objects: LevelObjects, rest: Floats, scale: float) -> Ints:
    matrices = [rest @ relative_matrix(empty, objects.mesh) for empty in objects.connectors]
    positions = np.array(matrices)[:, :3, 3] / scale
    whole = np.rint(positions)
    for empty, exact, rounded in zip(objects.connectors, positions, whole, strict=True):
        if not np.abs(exact).max() < 1e9:
            raise WartableError(f'The position of "{empty.name}" is not usable. Reset it (Alt+G).')
        if np.abs(exact - rounded).max() > 0.01:
            place = ", ".join(f"{value:.0f}" for value in rounded + 0.0)
            warn(
                f'The game needs connectors on whole numbers, so "{empty.name}" is rounded to '
                f"({place}). Move it there to see it as the game will."
            )
    return whole.astype(np.int64)


def _use_textures(model: Model, chosen: list[dict[str, str]], tileset: int) -> None:
    """Make the file name what the materials show: for the whole model where that will do."""
    for kind in TEXTURE_KINDS:
        names = [
            _news(model, level, Texture(kind, tileset, textures.get(kind, "")))
            for level, textures in zip(model.levels, chosen, strict=True)
        ]
        if not any(names):
            continue
        slot = tileset if model.settings.texture(kind, 0) else 0
        is_first_page = kind == "TEXTURE" and not model.settings.texture(kind, 0)
        if all(names) or is_first_page:
            commonest = Counter(filter(None, names)).most_common(1)[0][0]
            _set_texture(model.settings, Texture(kind, slot, commonest))
        for level, name in zip(model.levels, names, strict=True):
            if name and model.page_of(level, kind, slot) != name:
                _set_texture(level.settings, Texture(kind, slot, name))


def _news(model: Model, level: Level, shown: Texture) -> str:
    """The name that a level's material shows, unless its properties say the same."""
    named = model.page_of(level, shown.kind, shown.tileset)
    if shown.name.lower() in ("", named.lower()):
        return ""
    if named:
        note(f'"{level.name}" uses {shown.name}, as its material does, in place of {named}.')
    return shown.name


def _set_texture(settings: Settings, texture: Texture) -> None:
    if old := settings.texture(texture.kind, texture.tileset):
        old.name = texture.name
    else:
        settings.textures.append(texture)


def _crosses_the_seam(level: Level) -> bool:
    rotations = level.animation.rotations if level.animation else np.zeros((1, 3))
    return bool((np.abs(np.diff(rotations, axis=0)) > 180 * THOUSANDTHS).any())


def _mend_seam(model: Model, level: Level) -> None:
    cause = f'"{level.name}" turns through 180 degrees, where the game blends the long way round.'
    if model.settings.interpolate is None and level.settings.interpolate is None:
        model.settings.interpolate = False
        warn(f"{cause} The model is written with INTERPOLATE 0, so that it steps instead.")
    else:
        warn(f"{cause} Set Interpolate to Step.")

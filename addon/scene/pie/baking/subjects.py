"""What a bake works on: a copy of each object's mesh, as it is without any earlier bake."""

from collections import defaultdict
from contextlib import ExitStack
from dataclasses import dataclass

import bpy
from bpy.types import Material, Mesh, NodesModifier, NodeTree, Object

from ....formats.arrays import Floats
from ....formats.errors import WartableError
from ....formats.reporting import listed, warn
from ...blender import attributes
from ...blender.evaluation import stand_in, world_matrix
from ...blender.narrowing import known, narrowed
from ...blender.ownership import is_ours_to_change
from ..geometry.level_mesh import texture_animation
from ..geometry.pieces import may_instance, shown_pieces
from ..geometry.realizing import realizer
from ..structure import overlay_of
from . import patterns


@dataclass
class Subject:
    obj: Object  # which gets the overlay
    mesh: Mesh  # a scratch copy
    matrix: Floats  # to the world
    materials: list[Material | None]
    is_repeated: bool  # whether it shows in several places


def subjects_of(levels: list[Object], cleanup: ExitStack) -> list[Subject]:
    """Instances of other objects are baked as those objects, once for all of them."""
    cleanup.callback(_remove_if_unused, realizer())
    with ExitStack() as restore:
        for obj in bpy.data.objects:
            if (overlay := overlay_of(obj)) and overlay.show_viewport and is_ours_to_change(obj):
                overlay.show_viewport = False
                restore.callback(setattr, overlay, "show_viewport", True)
        places: dict[Object, list[Floats]] = defaultdict(list)
        for obj, matrix in (shown for level in levels for shown in _shown_by(level)):
            places[obj].append(matrix)
        subjects = (_subject(obj, matrices, cleanup) for obj, matrices in places.items())
        return [subject for subject in subjects if subject]


def _shown_by(level: Object) -> list[tuple[Object, Floats]]:
    world = world_matrix(level)
    if level.instance_type == "NONE" and not level.particle_systems:
        return [(level, world)]
    with shown_pieces(level) as pieces:
        return [(piece.owner, world @ piece.matrix) for piece in pieces]


def _subject(obj: Object, places: list[Floats], cleanup: ExitStack) -> Subject | None:
    with stand_in(obj) as copy:
        copy.animation_data_clear()
        copy.instance_type, copy.show_instancer_for_viewport = "NONE", True
        for modifier in list(copy.modifiers):
            if modifier.type == "PARTICLE_SYSTEM":
                copy.modifiers.remove(modifier)
        colours = _survey_instances(obj, copy) if may_instance(copy) else ""
        modifier = None if obj.type == "META" else copy.modifiers.new("Realize", "NODES")
        if modifier is None:
            raise WartableError(f'"{obj.name}" cannot be baked. Use Object > Convert > Mesh first.')
        narrowed(modifier, NodesModifier).node_group = realizer()
        bpy.context.view_layer.update()
        with shown_pieces(copy) as pieces:
            if not (pieces and len(pieces[0].mesh.polygons)):
                return None
            mesh = known(pieces[0].mesh.copy())
            subject = Subject(obj, mesh, places[0], pieces[0].materials, len(places) > 1)
        cleanup.callback(bpy.data.meshes.remove, mesh)
        if colours in mesh.color_attributes:  # realizing forgets which are the default
            mesh.color_attributes.default_color_name = colours
        patterns.store_coordinates(mesh, obj, _unbent_points(copy))
    if texture_animation(mesh).any():
        raise WartableError(
            f'"{obj.name}" has an animated texture, whose frames a bake would lose. '
            "Remove the animation from its faces first."
        )
    return subject


def _survey_instances(obj: Object, copy: Object) -> str:
    """Warn of what one mesh cannot keep of them. Returns the name of their default colours."""
    with shown_pieces(copy) as pieces:
        meshes = {piece.mesh for piece in pieces if len(piece.mesh.polygons)}
        uv_maps = {item.name for mesh in meshes for item in mesh.uv_layers if item.active_render}
        colours = {mesh.color_attributes.default_color_name for mesh in meshes} - {""}
        owners = {piece.owner for piece in pieces} - {copy}
    for noun, names in (("UV maps", uv_maps), ("colour attributes", colours)):
        if len(names) > 1:
            warn(
                f'The instances of "{obj.name}" have {noun} of different names, '
                f"{listed(sorted(names))}, and the bake reads only one. Give them one name."
            )
    for owner in owners:
        if any(slot.link == "OBJECT" for slot in owner.material_slots):
            warn(
                f'"{owner.name}" is baked with its mesh\'s materials, not its own, as an instance '
                f'of "{obj.name}". Set the Link of its material slots to Data.'
            )
    return min(colours, default="")


def _unbent_points(copy: Object) -> Floats | None:
    if not patterns.straighten(copy):
        return None
    with shown_pieces(copy) as pieces:
        return attributes.positions(pieces[0].mesh) if pieces else None


def _remove_if_unused(tree: NodeTree) -> None:
    if not tree.users:
        bpy.data.node_groups.remove(tree)

"""Objects as the artist sees them, whatever mode they are in and even if they are hidden."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import bpy
import numpy as np
from bpy.types import Mesh, NodeTree, Object

from ...formats.arrays import Floats
from .narrowing import known, mesh_of
from .objects import lineage

IDENTITY = np.identity(4)
IDENTITY.flags.writeable = False


@contextmanager
def stand_in(obj: Object) -> Iterator[Object]:
    """A visible copy in Object Mode. Blender does not evaluate what is disabled or excluded."""
    if obj.mode == "EDIT":
        obj.update_from_editmode()
    elif obj.mode != "OBJECT":
        bpy.ops.ed.flush_edits()
    with ExitStack() as cleanup:
        data = obj.data
        if data is not None and getattr(data, "is_editmode", False):
            data = known(data.copy())  # the original shows no attributes while it is being edited
            cleanup.callback(bpy.data.batch_remove, [data, *_shape_keys(data)])
        copy = known(obj.copy())
        cleanup.callback(bpy.data.objects.remove, copy)
        copy.data = data
        copy.hide_viewport = False
        bpy.context.scene.collection.objects.link(copy)
        yield copy


def _shape_keys(data: bpy.types.ID) -> list[bpy.types.ID]:
    keys = getattr(data, "shape_keys", None)
    return [keys] if keys else []


def evaluated(obj: Object) -> Object:
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get())


def is_reshaped(obj: Object, ignoring: str = "") -> bool:
    """Whether anything but the node group called `ignoring` makes it differ from its mesh."""
    if obj.type != "MESH" or mesh_of(obj).shape_keys:
        return True
    return any(item.show_viewport and not is_view(item, ignoring) for item in obj.modifiers)


def is_animated(owner: Object | NodeTree | None) -> bool:
    animation = owner.animation_data if owner else None
    return bool(animation and (animation.action or animation.drivers))


def is_view(modifier: bpy.types.Modifier, tag: str) -> bool:
    """Whether this is one of our own modifiers, which only show the data."""
    group = getattr(modifier, "node_group", None)
    return group is not None and group.get("wartable") == tag


@contextmanager
def base_mesh(obj: Object) -> Iterator[Mesh]:
    """The mesh without modifiers, edits in progress included. Only for reading."""
    if not mesh_of(obj).is_editmode:
        yield mesh_of(obj)
        return
    with stand_in(obj) as copy:
        yield mesh_of(copy)


@contextmanager
def final_mesh(obj: Object, ignoring: str = "") -> Iterator[Mesh]:
    """The mesh with its modifiers and shape keys, edits in progress included. Only for reading."""
    if obj.mode in ("OBJECT", "EDIT") and not is_reshaped(obj, ignoring):
        with base_mesh(obj) as mesh:
            yield mesh
        return
    with stand_in(obj) as copy:
        copy.animation_data_clear()  # keeps the current values, and cannot hide it again
        for modifier in copy.modifiers:
            modifier.show_viewport &= not is_view(modifier, ignoring)
        depsgraph = bpy.context.evaluated_depsgraph_get()
        result = copy.evaluated_get(depsgraph)
        mesh = bpy.data.meshes.new_from_object(
            result, preserve_all_data_layers=True, depsgraph=depsgraph
        )
    try:
        yield mesh
    finally:
        bpy.data.meshes.remove(mesh)


def relative_matrix(obj: Object, root: Object | None) -> Floats:
    """The transform of `obj` as seen from `root`, or from the world.

    Where parents alone lead to the root it is left out of the sum, so moving it costs no digit.
    """
    matrix = IDENTITY
    for link in lineage(obj):
        if link == root:
            return matrix
        if not is_placed_plainly(link):
            break
        for step in (link.matrix_basis, link.matrix_parent_inverse)[: 1 + bool(link.parent)]:
            if not step.is_identity:
                matrix = np.array(step, np.float64) @ matrix
    else:
        if root is None:
            return matrix
    return np.linalg.pinv(world_matrix(root)) @ world_matrix(obj)


def is_placed_plainly(obj: Object) -> bool:
    """Whether only its own transform and its parent's decide where an object is."""
    parent = obj.parent
    follows_path = parent is not None and parent.type == "CURVE"
    return obj.parent_type == "OBJECT" and not (obj.constraints or obj.rigid_body or follows_path)


def world_matrix(obj: Object | None) -> Floats:
    if obj is None:
        return IDENTITY
    if obj.visible_get():
        return np.array(evaluated(obj).matrix_world, np.float64)
    with stand_in(obj) as copy:
        return np.array(evaluated(copy).matrix_world, np.float64)


def transformed(points: Floats, matrix: Floats) -> Floats:
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


@contextmanager
def object_mode() -> Iterator[None]:
    """Leave Edit or Sculpt Mode for the block, so that meshes can be written as arrays."""
    active = bpy.context.view_layer.objects.active
    mode = active.mode if active else "OBJECT"
    if mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    try:
        yield
    finally:
        if mode != "OBJECT" and bpy.context.view_layer.objects.active == active:
            bpy.ops.object.mode_set(mode=mode)

"""Keeping procedural patterns in their places on a bake's copy of a mesh.

Blender lays them on a mesh before it is bent, and on each instance by itself. The copy is one
bent mesh, so it gets those coordinates as attributes, which the copies of its materials read.
"""

from contextlib import ExitStack

import bpy
import numpy as np
from bpy.types import Mesh, NodeTree, Object, ShaderNodeAttribute, ShaderNodeGroup

from ....formats.arrays import Floats
from ...blender import attributes
from ...blender.narrowing import known, numbers
from ...blender.nodes import Graph
from ..geometry.realizing import INSTANCED, OWN_INDEX, OWN_POSITION
from ..materials.links import group_tag, link_into, relink

_GENERATED = "pie_generated"
_PATTERNS = {
    f"TEX_{name}"
    for name in ("BRICK", "CHECKER", "GABOR", "GRADIENT", "MAGIC", "NOISE", "VORONOI", "WAVE")
}
_BENDING = (
    *("ARMATURE", "CAST", "CORRECTIVE_SMOOTH", "CURVE", "DISPLACE", "HOOK", "LAPLACIANDEFORM"),
    *("LAPLACIANSMOOTH", "LATTICE", "MESH_DEFORM", "SHRINKWRAP", "SIMPLE_DEFORM", "SMOOTH"),
    *("SURFACE_DEFORM", "WARP", "WAVE"),
)


def straighten(copy: Object) -> bool:
    """Turn off all that bends a scratch object. Returns whether there was anything."""
    benders = [item for item in copy.modifiers if item.show_viewport and item.type in _BENDING]
    for modifier in benders:
        modifier.show_viewport = False
    if has_keys := isinstance(copy.data, Mesh) and copy.data.shape_keys is not None:
        copy.show_only_shape_key, copy.active_shape_key_index = True, 0
    return has_keys or bool(benders)


def store_coordinates(mesh: Mesh, obj: Object, unbent: Floats | None) -> None:
    """`mesh` is the object, realized. `unbent` is its points after `straighten`."""
    if isinstance(own := obj.data, Mesh):  # they span the mesh as it is before its modifiers
        place, size = numbers(own.texspace_location), numbers(own.texspace_size)
        mesh.use_auto_texspace = False
        mesh.texspace_location, mesh.texspace_size = place, size
    instanced = attributes.read_or_zeros(mesh, INSTANCED, "BOOLEAN", "POINT")
    points = attributes.positions(mesh)
    if unbent is not None and len(unbent) == len(points):
        points = unbent
    elif not instanced.any():
        return
    generated = (points - numbers(mesh.texspace_location)) / numbers(mesh.texspace_size) / 2 + 0.5
    generated[instanced] = _within_own_bounds(mesh)[instanced]
    attributes.write(mesh, _GENERATED, "FLOAT_VECTOR", "POINT", generated)


def _within_own_bounds(mesh: Mesh) -> Floats:
    points = attributes.read_or_zeros(mesh, OWN_POSITION, "FLOAT_VECTOR", "POINT")
    is_first = attributes.read_or_zeros(mesh, OWN_INDEX, "INT", "POINT") == 0
    is_first[0] = True
    starts, instance = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    sizes = np.where(high > low, high - low, 1)
    return (points - (low + high)[instance] / 2) / sizes[instance] + 0.5


def read_coordinates(tree: NodeTree, mesh: Mesh, cleanup: ExitStack) -> None:
    """Make a scratch tree use what `store_coordinates` stored, if it stored anything."""
    if _GENERATED not in mesh.attributes:
        return
    graph = Graph(tree)
    generated, position = (graph.attribute(name)[1].socket for name in (_GENERATED, OWN_POSITION))
    for node in list(tree.nodes):
        if isinstance(node, ShaderNodeGroup) and node.node_tree and not group_tag(node):
            inner = node.node_tree = known(node.node_tree.copy())
            cleanup.callback(bpy.data.node_groups.remove, inner)
            read_coordinates(inner, mesh, cleanup)
        elif isinstance(node, ShaderNodeAttribute):
            if node.attribute_type == "INSTANCER" and node.attribute_name in mesh.attributes:
                node.attribute_type = "GEOMETRY"
        elif node.type == "TEX_COORD":
            relink(node.outputs["Generated"], generated)
            if getattr(node, "object", None) is None:
                relink(node.outputs["Object"], position)
        elif node.type in _PATTERNS and node.inputs[0].enabled and not link_into(node.inputs[0]):
            tree.links.new(generated, node.inputs[0])

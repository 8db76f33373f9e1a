"""The modifier that lays a baked page over an object, and leaves its own materials as they are."""

from collections.abc import Iterable
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import (
    Material,
    Modifier,
    NodesModifier,
    NodeSocketMaterial,
    NodeSocketObject,
    NodeTree,
    Object,
)

from ....formats.arrays import Floats
from ...blender import attributes, meshes
from ...blender.evaluation import is_reshaped
from ...blender.narrowing import known, mesh_of, narrowed
from ...blender.nodes import Graph, Wire, new_group
from ...blender.ownership import is_ours_to_change, is_shared
from ..geometry.realizing import realizer
from ..structure import assign, overlay_of
from .links import surface_of, upstream
from .shaders import Look
from .tags import BAKED_PAGE

UV_MAP = "PIE Page"
MOST_UV_MAPS = 8


def on_baked_uvs(look: Look) -> Look:
    return replace(look, has_normals=True, uv_map=UV_MAP)


def material_sockets(trees: Iterable[NodeTree]) -> list[NodeSocketMaterial]:
    """The input that holds the page's material, of each tree that is an overlay's."""
    ours = (tree for tree in trees if tree.get("wartable") == BAKED_PAGE)
    nodes = (node for tree in ours for node in tree.nodes if node.type == "SET_MATERIAL")
    return [narrowed(node.inputs["Material"], NodeSocketMaterial) for node in nodes]


def lay_over(obj: Object, uvs: Floats, material: Material) -> None:
    """`uvs` is [corner, uv] of the object as its modifiers leave it."""
    _remove_overlay(obj)
    graph = new_group(BAKED_PAGE, "Geometry", tag=BAKED_PAGE)
    geometry, fits = graph.group(realizer(), *graph.inputs(Geometry="Geometry")), True
    if _can_hold_uvs(obj):
        if UV_MAP not in (mesh := mesh_of(obj)).uv_layers:
            mesh.uv_layers.new(name=UV_MAP, do_init=False)
        attributes.write(mesh, UV_MAP, "FLOAT2", "CORNER", uvs)
        mesh.update()
    else:
        geometry, fits = _with_uvs(graph, geometry, uvs)
    painted = graph.add("GeometryNodeSetMaterial", geometry, fits, material)
    graph.outputs(Geometry=("Geometry", painted))
    modifier = narrowed(obj.modifiers.new(BAKED_PAGE, "NODES"), NodesModifier)
    modifier.node_group, modifier.show_group_selector = graph.tree, False


def _remove_overlay(obj: Object) -> None:
    if modifier := overlay_of(obj):
        tree = known(modifier.node_group)
        obj.modifiers.remove(modifier)
        if not tree.users:
            inputs = (node.inputs[0] for node in tree.nodes if node.type == "OBJECT_INFO")
            holders = [narrowed(socket, NodeSocketObject).default_value for socket in inputs]
            unshared = [holder for holder in holders if holder and holder.users == 1]
            bpy.data.batch_remove([tree, *unshared, *map(mesh_of, unshared)])


def _can_hold_uvs(obj: Object) -> bool:
    """A UV map of its own follows later edits, but cannot tell a modifier's copies apart."""
    if is_reshaped(obj) and (obj.type != "MESH" or any(map(_adds_faces, obj.modifiers))):
        return False
    if any(slot.material and _reads_baked_uvs(slot.material) for slot in obj.material_slots):
        return False
    mesh = mesh_of(obj)
    has_room = UV_MAP in mesh.uv_layers or len(mesh.uv_layers) < MOST_UV_MAPS
    return has_room and is_ours_to_change(mesh) and not is_shared(obj)


def _reads_baked_uvs(material: Material) -> bool:
    """As the page of an earlier bake does, once its modifier has been applied."""
    feeds = upstream(surface_of(material))
    return any(getattr(feed.node, "uv_map", "") == UV_MAP for feed in feeds)


def _adds_faces(modifier: Modifier) -> bool:
    harmless = ("ARMATURE", "WEIGHTED_NORMAL", "LATTICE", "SIMPLE_DEFORM", "DISPLACE", "SMOOTH")
    return modifier.show_viewport and modifier.type not in harmless


def _with_uvs(graph: Graph, geometry: Wire, uvs: Floats) -> tuple[Wire, Wire]:
    """The UVs are the points of an object outside the scene, one for each corner. They hold for as
    long as the number of corners does; after that, the object's own materials show again."""
    points = meshes.point_mesh(UV_MAP, np.pad(uvs, ((0, 0), (0, 1))))
    obj = bpy.data.objects.new(UV_MAP, points)
    obj.hide_viewport = obj.hide_render = True  # since appending puts it in the scene
    assign(obj, "LEFT_OUT")
    holder = graph.add("GeometryNodeObjectInfo", obj)["Geometry"]
    position, index = graph.add("GeometryNodeInputPosition"), graph.add("GeometryNodeInputIndex")
    uv = graph.add("GeometryNodeSampleIndex", holder, position, index, data_type="FLOAT_VECTOR")
    fits = graph.add("GeometryNodeAttributeDomainSize", geometry)["Face Corner Count"].equals(
        len(uvs)
    )
    return graph.store(geometry, UV_MAP, uv, "FLOAT2", "CORNER", only=fits), fits

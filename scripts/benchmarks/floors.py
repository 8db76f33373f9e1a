"""Bare Blender filling geometry from ready arrays. None of Wartable.

The goals are multiples of this code's times, so it stays as it is. It is not quite the fastest way:
with `loop_start` unsigned, a grid would take half as long.
"""

from itertools import cycle
from typing import Any

import bpy
import numpy as np

Arrays = dict[str, Any]


def _link(name: str, data: Any, parent: Any = None) -> Any:
    obj = bpy.data.objects.new(name, data)
    obj.parent = parent
    bpy.context.scene.collection.objects.link(obj)
    return obj


def _mesh(arrays: Arrays) -> Any:
    mesh = bpy.data.meshes.new("Floor")
    mesh.vertices.add(len(arrays["positions"]) // 3)
    mesh.attributes["position"].data.foreach_set("vector", arrays["positions"])
    if len(arrays.get("starts", ())):
        mesh.loops.add(len(arrays["corners"]))
        mesh.polygons.add(len(arrays["starts"]))
        mesh.polygons.foreach_set("loop_start", arrays["starts"])
        mesh.attributes[".corner_vert"].data.foreach_set("value", arrays["corners"])
    if "edges" in arrays:
        mesh.edges.add(len(arrays["edges"]) // 2)
        mesh.attributes[".edge_verts"].data.foreach_set("value", arrays["edges"])
        mesh.attributes[".corner_edge"].data.foreach_set("value", arrays["corner_edges"])
    mesh.update(calc_edges="edges" not in arrays)
    return mesh


def model_arrays(model: Any) -> list[Arrays]:
    return [
        {
            "positions": level.points.astype(np.float32).ravel(),
            "corners": level.triangles.astype(np.int32).ravel(),
            "starts": np.arange(0, level.triangles.size, 3, dtype=np.int32),
            "uvs": level.uvs.astype(np.float32).ravel(),
            "connectors": level.connectors.tolist(),
        }
        for level in model.levels
    ]


def model(levels: list[Arrays]) -> None:
    root, material = _link("Root", None), bpy.data.materials.new("Page")
    for arrays in levels:
        mesh = _mesh(arrays)
        mesh.uv_layers.new(do_init=False).uv.foreach_set("vector", arrays["uvs"])
        mesh.materials.append(material)
        level = _link("Level", mesh, root)
        for position in arrays["connectors"]:
            _link("Connector", None, level).location = position


def grid_arrays(heights: Any) -> Arrays:
    rows, columns = heights.shape
    north, east = np.mgrid[:rows, :columns].astype(np.float32)
    point = np.arange(heights.size, dtype=np.int32).reshape(rows, columns)
    along = np.stack([point[:, :-1], point[:, 1:]], axis=-1).reshape(-1, 2)
    across = np.stack([point[:-1], point[1:]], axis=-1).reshape(-1, 2)
    eastward = np.arange(len(along), dtype=np.int32).reshape(rows, -1)
    northward = point[:-1] + np.int32(len(along))
    quads = [point[:-1, :-1], point[:-1, 1:], point[1:, 1:], point[1:, :-1]]
    sides = [eastward[:-1], northward[:, 1:], eastward[1:], northward[:, :-1]]
    return {
        "positions": np.stack([east, north, heights], axis=-1).astype(np.float32).ravel(),
        "corners": np.stack(quads, axis=-1).ravel(),
        "starts": np.arange(0, 4 * quads[0].size, 4, dtype=np.int32),
        "edges": np.concatenate([along, across]).ravel(),
        "corner_edges": np.stack(sides, axis=-1).ravel(),
    }


def grid(arrays: Arrays) -> None:
    _link("Grid", _mesh(arrays))


def _proxy(name: str = "Proxy") -> Any:
    collection = bpy.data.collections.new(name)
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata([(0, 0, 0), (1, 0, 0), (0, 0, 1)], [], [(0, 1, 2)])
    collection.objects.link(bpy.data.objects.new(name, mesh))
    return collection


def empties_of_many(places: list[list[float]], templates: int) -> None:
    """The collections come last, since each would slow down the making of every empty."""
    made = [_link(f"Object {number:07}", None) for number in range(len(places))]
    proxies = [_proxy(f"Proxy {number:04}") for number in range(templates)]
    for empty, place, proxy in zip(made, places, cycle(proxies)):
        empty.location, empty.instance_type, empty.instance_collection = place, "COLLECTION", proxy


def empties(places: list[list[float]]) -> None:
    """Instancing empties, made in name order."""
    proxy = _proxy()
    for number, place in enumerate(places):
        empty = _link(f"Object {number:07}", None)
        empty.location, empty.instance_type, empty.instance_collection = place, "COLLECTION", proxy


def points(places: Any) -> None:
    """Instances on points, each with a rotation and a scale."""
    mesh = _mesh({"positions": places})
    tree = bpy.data.node_groups.new("Floor", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    kinds = ("NodeGroupInput", "GeometryNodeCollectionInfo", "GeometryNodeInstanceOnPoints")
    source, proxy, instancer = map(tree.nodes.new, kinds)
    proxy.inputs[0].default_value = _proxy()
    tree.links.new(source.outputs[0], instancer.inputs["Points"])
    tree.links.new(proxy.outputs[0], instancer.inputs["Instance"])
    tree.links.new(instancer.outputs[0], tree.nodes.new("NodeGroupOutput").inputs[0])
    for name in ("Rotation", "Scale"):
        mesh.attributes.new(name, "FLOAT_VECTOR", "POINT").data.foreach_set("vector", places)
        field = tree.nodes.new("GeometryNodeInputNamedAttribute")
        field.data_type, field.inputs[0].default_value = "FLOAT_VECTOR", name
        tree.links.new(field.outputs[0], instancer.inputs[name])
    _link("Points", mesh).modifiers.new("Floor", "NODES").node_group = tree

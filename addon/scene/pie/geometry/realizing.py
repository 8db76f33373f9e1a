"""A node group that makes one mesh of an object's instances, and keeps what they looked like."""

from bpy.types import NodeTree

from ...blender.nodes import Graph, Wire, shared_group

# Point attributes of the result
OWN_POSITION, OWN_INDEX = "pie_own_position", "pie_own_index"  # in the mesh that it came from
INSTANCED = "pie_instanced"

_DEEPEST_MIRROR = 6  # levels of instances within instances


def realizer() -> NodeTree:
    return shared_group("PIE Realize", "Geometry", _build)


def _build(graph: Graph) -> None:
    (geometry,) = graph.inputs(Geometry="Geometry")
    own_points = graph.add("GeometryNodeAttributeDomainSize", geometry)["Point Count"]
    position, index = graph.add("GeometryNodeInputPosition"), graph.add("GeometryNodeInputIndex")
    geometry = graph.store(geometry, OWN_POSITION, position, "FLOAT_VECTOR")
    geometry = graph.store(geometry, OWN_INDEX, index, "INT")
    is_mirrored = _determinant(graph, graph.add("GeometryNodeInstanceTransform")) < 0
    for depth in range(_DEEPEST_MIRROR):
        geometry = _one_level_realized(graph, geometry, is_mirrored, f"pie_mirrored_{depth}")
    geometry = graph.add("GeometryNodeRealizeInstances", geometry)
    geometry = graph.store(geometry, INSTANCED, index > own_points - 0.5, "BOOLEAN")
    graph.outputs(Geometry=("Geometry", geometry))


def _one_level_realized(graph: Graph, geometry: Wire, is_mirrored: Wire, mark: str) -> Wire:
    """Blender draws a mirrored instance the right way out, but realizes it inside out."""
    marked = graph.store(geometry, mark, is_mirrored, "BOOLEAN", "INSTANCE")
    real = graph.add(
        "GeometryNodeRealizeInstances", marked, named={"Realize All": False, "Depth": 1}
    )
    return graph.add("GeometryNodeFlipFaces", real, graph.field(mark, "BOOLEAN"))


def _determinant(graph: Graph, matrix: Wire) -> Wire:
    axes = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
    x, y, z = (graph.add("FunctionNodeTransformDirection", axis, matrix) for axis in axes)
    return graph.vector("DOT_PRODUCT", graph.vector("CROSS_PRODUCT", x, y), z)

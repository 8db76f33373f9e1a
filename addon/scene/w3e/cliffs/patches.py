"""The patch of 3x3 quads that is drawn for a cliff tile.

It has a level ledge at each corner, and between them a wall wherever layers differ. A side's shape
depends on its two ends alone, so patches meet each other and the ground without a gap.
"""

from typing import Any

from ...blender.nodes import Graph, Wire, shared_group
from ...blender.versions import match_by_wildcard
from ..ground.paint import FACE_TEXTURE
from ..ground.view_names import CORNERS, ROCK, TILE_LOOK, TILE_UV

_LEDGE = 0.35  # of a tile, on each side of the wall
_ROUNDING = 0.33  # how far a wall that turns about a corner is drawn towards it
_ROUGHNESS = 0.6  # how much the width of a ledge of rock varies
_QUADS, _POINTS = 9, 16  # of a patch
_CORNER = "corner"  # of its tile, on whose ledge a vertex is
_PLACE = "place"  # on that ledge: the corner, the end of either side, or the inner vertex
_VECTOR = "FLOAT_VECTOR"


def patches_for(graph: Graph, ground: Wire, is_cliff: Wire) -> Wire:
    # From here on only cliff tiles cost time. Each has four vertices of its own, in order.
    tiles = graph.add("GeometryNodeDuplicateElements", ground, is_cliff, domain="FACE")
    sizes = graph.add("GeometryNodeAttributeDomainSize", tiles)
    patch = graph.group(shared_group("W3E Cliff Patch", "Geometry", _build_patch), ground)
    points = graph.add("GeometryNodePoints", sizes["Face Count"], (0, 0, 0))
    placed = graph.add("GeometryNodeInstanceOnPoints", points, named={"Instance": patch})
    patches = graph.group(
        shared_group("W3E Cliff Ledges", "Geometry", _build_ledges),
        graph.add("GeometryNodeRealizeInstances", placed),
        tiles,
    )
    tile = graph.add("GeometryNodeInputIndex") / _QUADS
    for old, new, kind in (
        (CORNERS, CORNERS, "FLOAT_COLOR"),
        (TILE_LOOK, TILE_LOOK, _VECTOR),
        (FACE_TEXTURE, "material_index", "INT"),
    ):
        value = sample(graph, tiles, graph.field(old, kind), tile, kind, "FACE")
        patches = graph.store(patches, new, value, kind, "FACE")
    return patches


def _build_patch(graph: Graph) -> None:
    """The first tile, cut up. Being a tile, it has the ground's materials."""
    (ground,) = graph.inputs(Ground="Geometry")
    index = graph.add("GeometryNodeInputIndex")
    is_first = graph.add("FunctionNodeCompare", index, 0, data_type="INT", operation="EQUAL")
    first = graph.add("GeometryNodeSeparateGeometry", ground, is_first, domain="FACE")
    bare = graph.add("GeometryNodeRemoveAttribute", first, named={"Name": "w3e_*"})
    match_by_wildcard(bare.node)
    patch = graph.add("GeometryNodeSubdivideMesh", bare, 2)

    uv = graph.field(TILE_UV, _VECTOR)
    cut = graph.vector("FLOOR", graph.vector("MULTIPLY_ADD", uv, (3, 3, 0), (0.6, 0.6, 0)))
    thirds = graph.vector("DIVIDE", cut, (3, 3, 3))
    east, north, _ = thirds.parts()
    corner = graph.math("ABSOLUTE", (north > 0.5) * 3 - (east > 0.5))
    is_inner = graph.vector("CEIL", graph.vector("FRACTION", thirds))
    patch = graph.store(patch, _CORNER, corner, "FLOAT", "POINT")
    place = graph.vector("DOT_PRODUCT", is_inner, (1, 2, 0))
    patch = graph.store(patch, _PLACE, place, "FLOAT", "POINT")
    patch = graph.add("GeometryNodeSetPosition", patch, named={"Position": thirds})
    patch = graph.store(patch, TILE_UV, thirds, "FLOAT2", "CORNER")
    patch = graph.add("GeometryNodeMergeByDistance", patch)  # the middle cuts fall on others
    graph.outputs(Patch=("Geometry", graph.add("GeometryNodeSetShadeSmooth", patch)))


def _build_ledges(graph: Graph) -> None:
    """Work out the four vertices of each corner's ledge, and move the patches' to them."""
    patches, tiles = graph.inputs(Patches="Geometry", Tiles="Geometry")
    index, position = graph.add("GeometryNodeInputIndex"), graph.add("GeometryNodeInputPosition")
    side = shared_group("W3E Cliff Side", "Geometry", _build_side)
    first, second = (graph.group(side, index, flip) for flip in (1, 3))

    inward = graph.vector("ADD", first["Level"], second["Level"])
    turn = graph.vector("SCALE", inward, first["Wall"] * second["Wall"] * (-4 * _ROUNDING))
    tiles, first, second, inward, turn = _captured(graph, tiles, first, second, inward, turn)
    pull = graph.add("GeometryNodeFieldOnDomain", turn, domain="FACE", data_type=_VECTOR)
    chance = graph.add("ShaderNodeTexWhiteNoise", position, noise_dimensions="2D")
    is_rock = graph.field(TILE_LOOK, _VECTOR).parts()[1].equals(ROCK)
    width = graph.math("MULTIPLY_ADD", (chance - 0.5) * _ROUGHNESS, is_rock, 1)
    inner = graph.vector("MULTIPLY_ADD", inward, width, graph.vector("ADD", position, pull))

    source = graph.math("MULTIPLY_ADD", (index / _POINTS).floor(), 4, graph.field(_CORNER, "FLOAT"))
    place = graph.field(_PLACE, "FLOAT")
    for number, goal in enumerate((position, first, second, inner)):
        moving = {
            "Selection": place.equals(number),
            "Position": sample(graph, tiles, goal, source),
        }
        patches = graph.add("GeometryNodeSetPosition", patches, named=moving)
    graph.outputs(Patches=("Geometry", patches))


def _build_side(graph: Graph) -> None:
    """From a corner along one of its sides: where the ledge ends, and whether at a wall."""
    index, pairing = graph.inputs(Index="Int", Pairing="Int")
    # Corners 0 and 1 are a pair, and 2 and 3; or else 0 and 3, and 1 and 2.
    other = graph.math("MULTIPLY_ADD", index % (pairing + 1), -2, index + pairing)

    def there(value: Wire, kind: str = "FLOAT") -> Wire:
        named = {"Index": other, "Value": value}
        return graph.add("GeometryNodeFieldAtIndex", named=named, data_type=kind)

    layer, ramp = graph.field("w3e_layer", "FLOAT"), graph.field("w3e_ramp", "FLOAT")
    is_even = graph.math("MAXIMUM", layer.equals(there(layer)), ramp * there(ramp))
    position = graph.add("GeometryNodeInputPosition")
    way = graph.vector("SUBTRACT", there(position, _VECTOR), position)
    reach = graph.combine(_LEDGE, _LEDGE, is_even * _LEDGE)
    level = graph.vector("MULTIPLY", way, (_LEDGE, _LEDGE, 0))
    # Cycles would look through a ledge that lay exactly in the unseen tile.
    lifted = graph.vector("MULTIPLY_ADD", graph.vector("LENGTH", level), (0, 0, 0.003), position)
    graph.outputs(
        End=("Vector", graph.vector("MULTIPLY_ADD", way, reach, lifted)),
        Level=("Vector", level),
        Wall=("Float", 1 - is_even),
    )


def _captured(graph: Graph, mesh: Wire, *vectors: Wire) -> list[Wire]:
    """The mesh and the same vectors, worked out once however often they are read."""
    result = graph.add("GeometryNodeCaptureAttribute", mesh)
    node: Any = result.node
    names = [str(number) for number in range(len(vectors))]
    for name, vector in zip(names, vectors, strict=True):
        node.capture_items.new("VECTOR", name)
        graph.tree.links.new(vector.socket, node.inputs[name])
    return [result, *(result[name] for name in names)]


def sample(
    graph: Graph, mesh: Wire, value: Wire, index: Any, kind: str = _VECTOR, domain: str = "POINT"
) -> Wire:
    return graph.add("GeometryNodeSampleIndex", mesh, value, index, data_type=kind, domain=domain)

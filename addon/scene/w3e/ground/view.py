"""What the ground's shader needs to know of each tile. None of it is exported."""

import numpy as np
from bpy.types import Mesh, NodesModifier, Object

from ....formats.arrays import Array, Ints
from ....formats.w3e import Terrain, blending, geometry
from ....formats.w3e.data import NO_CLIFF
from ....formats.w3e.textures.stone import is_masonry
from ...blender import attributes
from ...blender.evaluation import is_view
from ...blender.narrowing import narrowed
from ...blender.nodes import Graph, Wire, add_modifier, shared_group
from ...terrain.grid import Faces, Vertices
from ..cliffs import add_walls, without_cliff_tiles
from ..water import UNPLAYABLE_LIGHT
from .paint import FACE_TEXTURE
from .view_names import CORNERS, COVER, IS_CLIFF, MASONRY, ROCK, TILE_LOOK, TILE_UV

LIVE_PAINT = "W3E Live Paint"
_BASE_CELLS = blending.base_cell(np.arange(32), extended=True).astype(np.float32)
_QUAD_ORDER = (0, 1, 3, 2)  # from `geometry.corners` to a quad's corners, and back


def tile_views(terrain: Terrain, cover: Ints) -> dict[str, tuple[attributes.Kind, Array]]:
    """By face attribute: its kind, and its values [row, column]. `cover` is `covering_textures`.

    A tile's depend on points at most one tile away, so a part of a terrain gives its own.
    """
    shown = np.where(cover == blending.NOT_COVERED, terrain.texture, cover).astype(np.uint8)
    corners = np.stack(geometry.corners(shown), axis=-1).astype(np.float32)
    cliffs = geometry.cliff_tiles(terrain)
    look = np.zeros((*cliffs.shape, 3), np.float32)
    look[..., 0] = _BASE_CELLS.take(terrain.variation[:-1, :-1], mode="clip")
    kinds = np.full(NO_CLIFF + 1, ROCK)
    kinds[np.flatnonzero([*map(is_masonry, terrain.cliffs[:NO_CLIFF])])] = MASONRY
    look[cliffs, 1] = kinds[blending.cliff_types(terrain)[cliffs]]
    look[..., 2] = np.where(geometry.unplayable_tiles(terrain), UNPLAYABLE_LIGHT, 1)
    return {
        CORNERS: ("FLOAT_COLOR", corners),
        TILE_LOOK: ("FLOAT_VECTOR", look),
        IS_CLIFF: ("BOOLEAN", cliffs),
        "sharp_face": ("BOOLEAN", cliffs),
    }


def store_view(mesh: Mesh, terrain: Terrain, vertices: Vertices, faces: Faces) -> None:
    cover = blending.covering_textures(terrain)
    tile = faces.points - faces.points // terrain.shape[1]
    is_in_order = np.array_equal(tile, np.arange(len(tile), dtype=tile.dtype))
    for name, (kind, values) in tile_views(terrain, cover).items():
        by_tile = values.reshape(-1, *values.shape[2:])
        attributes.write(mesh, name, kind, "FACE", by_tile if is_in_order else by_tile[tile])
    attributes.write(mesh, COVER, "INT", "POINT", vertices.from_grid(cover + 1))
    attributes.write(mesh, TILE_UV, "FLOAT2", "CORNER", faces.corners)


def add_live_paint(obj: Object) -> None:
    """Add what shows paint and cliffs, or bring it up to date."""
    group = shared_group(LIVE_PAINT, "Geometry", _build_live_paint)
    own = next((item for item in obj.modifiers if is_view(item, LIVE_PAINT)), None)
    modifier = narrowed(own or add_modifier(obj, "Live Paint", group), NodesModifier)
    modifier.node_group, modifier.show_expanded = group, False
    modifier.use_pin_to_last = True  # so that the walls follow the other modifiers
    add_walls(obj)


def _build_live_paint(graph: Graph) -> None:
    """In parts, since the time that Blender takes to add a node grows with its tree."""
    (mesh,) = graph.inputs(Geometry="Geometry")
    painted = graph.group(shared_group("W3E Paint", "Geometry", _build_paint), mesh)
    graph.outputs(Geometry=("Geometry", without_cliff_tiles(graph, painted)))


def _build_paint(graph: Graph) -> None:
    """Show faces that were assigned to another slot as `paint.apply_paint` will export them.
    Until there is one, the mesh passes through untouched."""
    (mesh,) = graph.inputs(Geometry="Geometry")
    slot = graph.add("GeometryNodeInputMaterialIndex")
    given = graph.field(FACE_TEXTURE, "INT")
    is_painted = graph.add(
        "FunctionNodeCompare", slot, given, data_type="INT", operation="NOT_EQUAL"
    )
    paint = is_painted * (slot + 1)  # 0 is none

    def at(domain: str, index: Wire, value: Wire) -> Wire:
        return graph.add(
            "GeometryNodeFieldAtIndex", named={"Index": index, "Value": value}, domain=domain
        )

    corner_paint = at("FACE", graph.add("GeometryNodeFaceOfCorner"), paint)
    latest = graph.add("GeometryNodeCornersOfVertex", named={"Weights": corner_paint * -1})
    point_paint, cover = at("CORNER", latest, corner_paint), graph.field(COVER, "INT")
    texture = graph.field("w3e_texture", "INT") + 1
    shown = cover + cover.equals(0) * (point_paint + point_paint.equals(0) * texture) - 1
    captured = graph.store(mesh, COVER, shown, "INT")

    channels = []
    for corner in _QUAD_ORDER:
        face_corner = graph.add("GeometryNodeCornersOfFace", named={"Sort Index": corner})
        channels.append(at("POINT", graph.add("GeometryNodeVertexOfCorner", face_corner), cover))
    corners = graph.add("FunctionNodeCombineColor", *channels)
    repainted = graph.store(captured, CORNERS, corners, "FLOAT_COLOR", "FACE")
    survey = graph.add("GeometryNodeAttributeStatistic", mesh, is_painted, 1, domain="FACE")
    result = graph.add("GeometryNodeSwitch", survey["Max"], mesh, repainted, input_type="GEOMETRY")
    graph.outputs(Geometry=("Geometry", result))

"""What the ground's shader needs to know of each tile. None of it is exported."""

import numpy as np
from bpy.types import Mesh, Object

from ....formats.w3e import Terrain, blending, geometry
from ...blender import attributes
from ...blender.evaluation import is_view
from ...blender.nodes import Graph, Wire, add_modifier, shared_group
from ...terrain.grid import Faces, Vertices
from ..water import UNPLAYABLE_LIGHT
from .paint import FACE_TEXTURE

CORNERS = "w3e_view_corners"  # the texture shown at a tile's corners, as red, green, blue and alpha
TILE_LOOK = "w3e_view_tile"  # the base cell, whether it is a cliff, and how much light it gets
COVER = "w3e_view_cover"  # 1 + the texture that a cliff or blight puts on a point
TILE_UV = "Tile"
LIVE_PAINT = "W3E Live Paint"
_QUAD_ORDER = (0, 1, 3, 2)  # from `geometry.corners` to a quad's corners, and back


def store_view(mesh: Mesh, terrain: Terrain, vertices: Vertices, faces: Faces) -> None:
    _, columns = terrain.shape
    cover = blending.covering_textures(terrain)
    shown = np.where(cover == blending.NOT_COVERED, terrain.texture, cover).astype(np.float32)
    cliffs = geometry.cliff_tiles(terrain)
    light = np.where(
        geometry.unplayable_tiles(terrain), np.float32(UNPLAYABLE_LIGHT), np.float32(1)
    )
    cells = blending.base_cell(terrain.variation[:-1, :-1], extended=True).astype(np.float32)

    tile = faces.points - faces.points // columns
    corners = np.stack(geometry.corners(shown), axis=-1).reshape(-1, 4)
    look = np.stack([cells, cliffs, light], axis=-1).reshape(-1, 3)
    attributes.write(mesh, CORNERS, "FLOAT_COLOR", "FACE", corners.take(tile, axis=0))
    attributes.write(mesh, TILE_LOOK, "FLOAT_VECTOR", "FACE", look.take(tile, axis=0))
    attributes.write(mesh, "sharp_face", "BOOLEAN", "FACE", cliffs.take(tile))
    attributes.write(mesh, COVER, "INT", "POINT", vertices.from_grid(cover + 1))
    attributes.write(mesh, TILE_UV, "FLOAT2", "CORNER", faces.corners)


def add_live_paint(obj: Object) -> None:
    if not any(is_view(modifier, LIVE_PAINT) for modifier in obj.modifiers):
        group = shared_group(LIVE_PAINT, "Geometry", _build_live_paint)
        add_modifier(obj, "Live Paint", group).show_expanded = False


def _build_live_paint(graph: Graph) -> None:
    """Show faces that were assigned to another slot as `paint.apply_paint` will export them.
    Until there is one, the mesh passes through untouched."""
    (mesh,) = graph.inputs(Geometry="Geometry")
    slot = graph.add("GeometryNodeInputMaterialIndex")
    paint = (1 - slot.equals(graph.field(FACE_TEXTURE, "INT"))) * (slot + 1)  # 0 is none

    def at(domain: str, index: Wire, value: Wire) -> Wire:
        return graph.add(
            "GeometryNodeFieldAtIndex", named={"Index": index, "Value": value}, domain=domain
        )

    corner_paint = at("FACE", graph.add("GeometryNodeFaceOfCorner"), paint)
    latest = graph.add("GeometryNodeCornersOfVertex", named={"Weights": corner_paint * -1})
    point_paint, cover = at("CORNER", latest, corner_paint), graph.field(COVER, "INT")
    texture = graph.field("w3e_texture", "INT") + 1
    shown = cover + cover.equals(0) * (point_paint + point_paint.equals(0) * texture) - 1
    captured = graph.add(
        "GeometryNodeStoreNamedAttribute",
        mesh,
        named={"Name": COVER, "Value": shown},
        data_type="INT",
    )

    channels = []
    for corner in _QUAD_ORDER:
        face_corner = graph.add("GeometryNodeCornersOfFace", named={"Sort Index": corner})
        channels.append(at("POINT", graph.add("GeometryNodeVertexOfCorner", face_corner), cover))
    repainted = graph.add(
        "GeometryNodeStoreNamedAttribute",
        captured,
        named={"Name": CORNERS, "Value": graph.add("FunctionNodeCombineColor", *channels)},
        data_type="FLOAT_COLOR",
        domain="FACE",
    )
    survey = graph.add(
        "GeometryNodeAttributeStatistic", mesh, named={"Attribute": paint}, domain="FACE"
    )
    result = graph.add("GeometryNodeSwitch", survey["Max"], mesh, repainted, input_type="GEOMETRY")
    graph.outputs(Geometry=("Geometry", result))

"""What is shown but not edited: zones, road networks and the sea."""

import zlib
from functools import partial

import numpy as np
from bpy.types import Collection, Mesh, Object

from ...formats.arrays import Floats
from ...formats.pew import Island, text
from ...formats.pew.data import Outline
from ...formats.reporting import warn
from ..blender import attributes, meshes
from ..blender.evaluation import IDENTITY, base_mesh, relative_matrix
from ..blender.narrowing import mesh_of
from ..blender.nodes import Graph, add_modifier, shared_group
from ..blender.objects import add_object
from ..placed.stand_ins import plain_material
from ..terrain.grid import Grid
from .ground import materials
from .ground.heights import draped
from .properties import part_of

_ZONE_COLOUR, _ROAD_COLOUR = (240, 190, 40), (230, 70, 50)
_LINE_LIFT = 0.5  # metres


def add_sea(root: Object, grid: Grid, collection: Collection) -> None:
    corners = grid.positions(np.zeros(grid.shape, np.float32))[np.ix_([0, -1], [0, -1])]
    sea = add_object(f"{root.name} Sea", meshes.grid_mesh("Sea", corners), collection, root)
    mesh_of(sea).materials.append(materials.sea())
    sea.hide_select, sea.visible_shadow = True, False
    part_of(sea).role = "SEA"


def add_drawings(root: Object, island: Island, collection: Collection) -> None:
    part = part_of(root)
    kinds = (
        ("Zone", island.zone_outlines, _ZONE_COLOUR),
        ("Road", island.roads.outlines, _ROAD_COLOUR),
    )
    for kind, outlines, colour in kinds:
        for outline in outlines:
            name = f"{kind} {text.decode(outline.name, part.code_page)}"
            obj = add_object(name, _line(name, island, outline), collection, root)
            tubes = shared_group(f"PEW {kind}", "Geometry", partial(_build_tubes, colour))
            obj.hide_select = obj.show_in_front = True
            add_modifier(obj, "Tubes", tubes)
            own = part_of(obj)
            own.role, own.token, own.record = "DRAWING", part.token, _fingerprint(obj)
            part.drawing_count += 1


def _line(name: str, island: Island, outline: Outline) -> Mesh:
    paths = [
        draped(island, _subdivided(path, island.header.cell_size), _LINE_LIFT)
        for path in outline.paths
    ]
    return meshes.line_mesh(name, paths)


def _subdivided(path: Floats, spacing: float) -> Floats:
    """With enough points between its corners to follow the ground."""
    if len(path) < 2:
        return path
    longest = np.linalg.norm(np.diff(path, axis=0), axis=1).max()
    pieces = int(np.clip(longest / spacing, 1, max(4096 // len(path), 1)))
    steps, corners = np.arange((len(path) - 1) * pieces + 1) / pieces, np.arange(len(path))
    return np.column_stack([np.interp(steps, corners, values) for values in path.T])


def _build_tubes(colour: tuple[int, ...], graph: Graph) -> None:
    """Bare edges do not render, so each line becomes a thin tube."""
    (edges,) = graph.inputs(Geometry="Geometry")
    profile = graph.add("GeometryNodeCurvePrimitiveCircle", named={"Resolution": 4, "Radius": 2.0})
    tubes = graph.add(
        "GeometryNodeCurveToMesh", graph.add("GeometryNodeMeshToCurve", edges), profile
    )
    graph.outputs(
        Geometry=(
            "Geometry",
            graph.add("GeometryNodeSetMaterial", tubes, None, plain_material(colour)),
        )
    )


def _fingerprint(obj: Object) -> str:
    with base_mesh(obj) as mesh:
        return f"{zlib.crc32(attributes.positions(mesh).tobytes()):08x}"


def warn_of_edited_drawings(root: Object, drawings: list[Object]) -> None:
    intact = sum(
        _fingerprint(obj) == part_of(obj).record
        and np.allclose(relative_matrix(obj, root), IDENTITY)
        for obj in drawings
    )
    if not intact == len(drawings) == part_of(root).drawing_count:
        warn("Zones and road networks are only shown: they are exported as they were imported.")

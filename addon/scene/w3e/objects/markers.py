"""A map's doodads as cones on points, to show what an edit will lift or bury."""

import numpy as np
from bpy.types import Object

from ....formats.errors import WartableError
from ....formats.reporting import naming, warn
from ....formats.w3e import Terrain, geometry
from ....formats.w3e.maps import Map, doodads
from ....formats.w3e.maps.containers import DOODADS
from ...blender import attributes, meshes
from ...blender.nodes import Graph, add_modifier, new_material, shared_group
from ...blender.objects import add_object, home_of
from ..properties import part_of

_SIZE, _ROTATION = "w3e_size", "w3e_rotation"
_RADIUS, _HEIGHT = 40, 150  # game units


def add_markers(obj: Object, terrain: Terrain, source: Map) -> None:
    try:
        with naming(source.label(DOODADS)):
            data = source.read(DOODADS)
            if data is None:
                raise WartableError(f"there is no {DOODADS}.", file=source.path.name)
            found = doodads.read(data)
    except WartableError as error:
        warn(f"{error} No doodads are shown.")
        return
    scale = part_of(obj).scale
    x, y, z = found.positions.T
    z = np.where(np.isnan(z), geometry.ground_at(terrain, x, y), z)
    mesh = meshes.point_mesh(f"{obj.name} Doodads", np.column_stack([x, y, z]) * scale)
    attributes.write(mesh, _SIZE, "FLOAT_VECTOR", "POINT", found.scales.clip(0.1, 3) * scale)
    attributes.write(mesh, _ROTATION, "FLOAT_VECTOR", "POINT", found.angles[:, None] * (0, 0, 1))
    markers = add_object(mesh.name, mesh, home_of(obj), obj)
    markers.hide_select = True  # moving them would not move the doodads
    part_of(markers).role = "DOODADS"
    group = shared_group("W3E Doodad Markers", "Geometry", _build_markers)
    add_modifier(markers, "Markers", group)


def _build_markers(graph: Graph) -> None:
    (points,) = graph.inputs(Geometry="Geometry")
    colour = (0.02, 0.11, 0.03, 1)
    material, shading = new_material("Doodad Marker", colour)
    shading.surface(shading.matte(colour))
    shape = {"Vertices": 6, "Radius Bottom": _RADIUS, "Depth": _HEIGHT}
    cone = graph.add("GeometryNodeMeshCone", named=shape)
    placing = {
        "Instance": graph.add("GeometryNodeSetMaterial", cone, named={"Material": material}),
        "Rotation": graph.field(_ROTATION, "FLOAT_VECTOR"),
        "Scale": graph.field(_SIZE, "FLOAT_VECTOR"),
    }
    graph.outputs(
        Geometry=("Geometry", graph.add("GeometryNodeInstanceOnPoints", points, named=placing))
    )

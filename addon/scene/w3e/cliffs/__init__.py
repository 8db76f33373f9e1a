"""Cliffs as walls with ledges. Geometry Nodes draw them, so they follow every edit by themselves.

The terrain's modifier gives its cliff tiles an unseen material, and a child object draws a patch in
place of each such tile. Were the walls the terrain's own, Blender would outline each of them
whenever it is selected.
"""

import bpy
from bpy.types import Material, Object

from ...blender.evaluation import is_view
from ...blender.nodes import Graph, Wire, add_modifier, shared_group, shared_material
from ...blender.objects import add_object, home_of
from ...blender.versions import set_modifier_input
from ..ground.view_names import IS_CLIFF, TILE_UV, UNDER_WALLS
from ..properties import part_of
from .patches import patches_for, sample

_WALLS = "W3E Cliff Walls"


def walls_of(obj: Object) -> list[Object]:
    children = (child for child in obj.children if child.users_collection)
    return [child for child in children if part_of(child).role == "CLIFFS"]


def add_walls(obj: Object) -> None:
    """Give a terrain the object that draws its walls, unless it has one."""
    if any(is_view(item, _WALLS) for walls in walls_of(obj) for item in walls.modifiers):
        return
    name = f"{obj.name} Cliffs"
    walls = add_object(name, bpy.data.meshes.new(name), home_of(obj), obj)
    part_of(walls).role, walls.hide_select = "CLIFFS", True
    modifier = add_modifier(walls, "Walls", shared_group(_WALLS, "Geometry", _build_walls))
    set_modifier_input(modifier, "Terrain", obj)


def without_cliff_tiles(graph: Graph, ground: Wire) -> Wire:
    """Once a modifier has cut the tiles up, they stay as slopes."""
    uv = graph.field(TILE_UV, "FLOAT_VECTOR")
    ends = (sample(graph, ground, uv, corner, domain="CORNER") for corner in (0, 2))
    sizes = graph.add("GeometryNodeAttributeDomainSize", ground)
    are_quads = sizes["Face Corner Count"].equals(sizes["Face Count"] * 4)
    are_whole = (graph.vector("DISTANCE", *ends) > 1.4) * are_quads
    opened = graph.add(
        "GeometryNodeSetMaterial", ground, graph.field(IS_CLIFF, "BOOLEAN"), _unseen()
    )
    return graph.add("GeometryNodeSwitch", are_whole, ground, opened, input_type="GEOMETRY")


def _unseen() -> Material:
    def shade(graph: Graph) -> Wire:
        return graph.add("ShaderNodeBsdfTransparent")

    # Dithered, EEVEE draws it black where it meets a ledge.
    return shared_material(UNDER_WALLS, (0, 0, 0, 0), shade, "BLENDED")


def _build_walls(graph: Graph) -> None:
    _, terrain = graph.inputs(Geometry="Geometry", Terrain="Object")
    ground = graph.add("GeometryNodeObjectInfo", terrain)["Geometry"]
    is_unseen = graph.add("GeometryNodeMaterialSelection", _unseen())
    graph.outputs(Geometry=("Geometry", patches_for(graph, ground, is_unseen)))

"""How a map's objects look: the game's model where it is found, else a stand-in of our own."""

from bpy.types import Collection, Mesh, Object

from ....formats.errors import WartableError
from ....formats.reporting import naming, warn
from ....formats.w3e.art import standins
from ....formats.w3e.art.object_types import Kind, ObjectType
from ....formats.w3e.art.search_path import SearchPath
from ...blender.objects import add_object
from .real import real_mesh
from .stand_ins import stand_in_mesh


def fill(
    collection: Collection,
    object_type: ObjectType,
    search: SearchPath,
    scale: float,
    variation: int = 0,
    player: int | None = None,
) -> Object:
    """Put a type's model in a collection, as one object at the origin that faces +X.

    `scale` is the terrain's, and `player` counts from 0. Types that look alike share a mesh.
    """
    player = player if object_type.kind is Kind.UNIT else None
    mesh = _found_mesh(object_type, search, variation, player)
    if mesh is None:
        mesh = stand_in_mesh(standins.design_for(object_type, variation, player, search.tileset))
    else:
        scale *= object_type.scale
    obj = add_object(f"{object_type.name} Model", mesh, collection)
    obj.scale = (scale, scale, scale)
    return obj


def _found_mesh(
    object_type: ObjectType, search: SearchPath, variation: int, player: int | None
) -> Mesh | None:
    try:
        if not (found := search.model(*object_type.model_paths(variation))):
            return None
        with naming(found.name):
            return real_mesh(found, object_type, search, variation, player)
    except WartableError as error:
        warn(f"{error} A stand-in is shown for {object_type.name}.")
        return None

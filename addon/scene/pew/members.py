"""Which of a scene's objects belong to an island."""

from dataclasses import dataclass, field

import bpy
from bpy.types import Object

from ...formats.errors import WartableError
from ..roots import originality, root_of
from .properties import is_island, is_points, part_of
from .scatter import may_scatter
from .templates import Catalogue


@dataclass
class Members:
    empties: list[Object] = field(default_factory=list)
    points: list[Object] = field(default_factory=list)
    scatterers: list[Object] = field(default_factory=list)
    places: list[Object] = field(default_factory=list)
    drawings: list[Object] = field(default_factory=list)


def members_of(island: Object, catalogue: Catalogue) -> Members:
    """What hangs under the island, and what hangs under no island but shows its templates."""
    members = Members()
    token = part_of(island).token
    objects = list(bpy.context.scene.objects)
    proxies = {obj for collection in catalogue.own for obj in collection.all_objects}
    strays = []
    for obj in objects:
        owner = island if obj.parent == island else root_of(obj, is_island)
        if owner not in (island, None) or obj in proxies:
            continue
        own, collection = part_of(obj), obj.instance_collection
        if not (owner or own.token == token or collection in catalogue.own):
            if own.role == "NONE" and may_scatter(obj):
                members.scatterers.append(obj)
        elif (group := _group_for(obj, members, catalogue)) is not None:
            group.append(obj)
            strays += [] if owner else [obj]

    twins = [
        obj for obj in objects if obj != island and is_island(obj) and part_of(obj).token == token
    ]
    if strays and twins:
        raise WartableError(
            f'"{strays[0].name}" could belong to "{island.name}" or to "{twins[0].name}". '
            "Parent it to one of them."
        )
    members.empties.sort(key=lambda obj: obj.session_uid)  # new ones get IDs by their age
    members.points.sort(key=lambda obj: (originality(obj, part_of(obj)), obj.session_uid))
    return members


def _group_for(obj: Object, members: Members, catalogue: Catalogue) -> list[Object] | None:
    role, collection = part_of(obj).role, obj.instance_collection
    if role == "OBJECT" or (collection and catalogue.index_of(collection) is not None):
        return members.empties
    if is_points(obj):
        return members.points
    if role == "PLACE":
        return members.places
    if role == "DRAWING":
        return members.drawings
    return members.scatterers if may_scatter(obj) else None

"""Which of a scene's objects belong to a terrain."""

from dataclasses import dataclass, field

import bpy
from bpy.types import Object

from ...formats.errors import WartableError
from ...formats.reporting import listed, warn
from ..blender.evaluation import is_view
from ..blender.narrowing import known
from ..blender.objects import lineage
from ..blender.ownership import original_of
from ..roots import originality, root_of
from .points import instancer_tag
from .site import Site


@dataclass
class Members:
    empties: list[Object] = field(default_factory=list)
    points: list[Object] = field(default_factory=list)
    scatterers: list[Object] = field(default_factory=list)
    parts: list[Object] = field(default_factory=list)  # with another of the game's roles
    unwritten: list[Object] = field(default_factory=list)  # under the root, with no role


def members_of(site: Site) -> Members:
    """What hangs under the root, and what hangs under no root but shows its templates."""
    members, root, token = Members(), site.root, site.part.token
    scenes = root.users_scene
    scene = known(bpy.context.scene)
    objects = list((scene if scene in scenes or not scenes else scenes[0]).objects)
    models = {original_of(obj) for own in site.template_rows for obj in own.all_objects}
    strays = []
    for obj in objects:
        owner = root if obj.parent == root else root_of(obj, site.is_root)
        if obj == root and _may_scatter(site, obj):
            members.scatterers.append(obj)
        if obj == root or owner not in (root, None):
            continue
        own = site.part_of(obj)
        role = own.role
        if role == "NONE" and original_of(obj) in models:
            continue
        if owner or own.token == token or site.own_template(obj.instance_collection) is not None:
            _sort(site, obj, role, members)
            strays += [] if owner else [obj]
        elif role == "NONE" and _may_scatter(site, obj):
            members.scatterers.append(obj)

    if strays:
        _refuse_twins(site, strays[0], objects)
    members.empties.sort(key=lambda obj: obj.session_uid)  # new ones get IDs by their age
    members.points.sort(key=lambda obj: (originality(obj, site.part_of(obj)), obj.session_uid))
    return members


def _sort(site: Site, obj: Object, role: str, members: Members) -> None:
    if role == "OBJECT" or site.template_of(obj.instance_collection) is not None:
        members.empties.append(obj)
    elif role == "POINTS" and obj.type == "MESH":
        members.points.append(obj)
    elif role not in ("NONE", "POINTS"):
        members.parts.append(obj)
    else:
        members.unwritten.append(obj)
        if _may_scatter(site, obj):
            members.scatterers.append(obj)


def _may_scatter(site: Site, obj: Object) -> bool:
    if obj.instance_type != "NONE":
        return True
    kinds, ours = ("NODES", "PARTICLE_SYSTEM"), (instancer_tag(site), *site.views)
    modifiers = (item for item in obj.modifiers if item.type in kinds)
    return any(not any(is_view(item, tag) for tag in ours) for item in modifiers)


def _refuse_twins(site: Site, stray: Object, objects: list[Object]) -> None:
    for obj in objects:
        if obj != site.root and site.is_root(obj) and site.part_of(obj).token == site.part.token:
            raise WartableError(
                f'"{stray.name}" could belong to "{site.root.name}" or to "{obj.name}". '
                "Parent it to one of them."
            )


def refuse_bare_copy(site: Site, members: Members) -> None:
    """A terrain that was duplicated or appended by itself has not had its objects deleted."""
    if members.empties or members.points or not site.imported.is_shown.any():
        return
    for obj in bpy.data.objects:
        own = site.part_of(obj)
        is_relative = site.is_root(obj) or own.role in ("OBJECT", "POINTS")
        if is_relative and own.token == site.part.token and obj != site.root:
            raise WartableError(
                f'"{site.root.name}" has none of its objects in this scene. Duplicate or append '
                f"the {site.noun} by its whole collection."
            )


def warn_of_unwritten(site: Site, members: Members, advice: str) -> None:
    """After the scatters are read. An empty that only carries objects has done its part."""
    if not members.unwritten:
        return
    written = (*members.empties, *members.points, *members.parts, *members.scatterers)
    carriers = {link for obj in written for link in lineage(obj.parent) if link.type == "EMPTY"}
    left = [obj for obj in members.unwritten if obj not in carriers]
    if names := sorted(f'"{obj.name}"' for obj in left):
        warn(f"These hang under the {site.noun}, but are not written: {listed(names)}. {advice}")

"""Which objects make up a model, and in what order."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import bpy
from bpy.types import ArmatureModifier, Context, Curve, NodesModifier, Object

from ...formats.errors import WartableError
from ..blender.narrowing import narrowed
from ..blender.objects import Family, lineage, natural_order
from ..roots import originality, root_of
from .materials.tags import BAKED_PAGE
from .properties import is_model, part_of

# Some have faces only through their modifiers. If they have none, export says so.
_DRAWN_TYPES = (
    *("MESH", "CURVE", "SURFACE", "FONT", "META"),
    *("CURVES", "POINTCLOUD", "VOLUME", "GPENCIL", "GREASEPENCIL"),
)


@dataclass
class LevelObjects:
    mesh: Object
    connectors: list[Object] = field(default_factory=list)
    shadows: list[Object] = field(default_factory=list)


def scene_family() -> Family:
    return Family(bpy.context.scene.objects)


def is_level(obj: Object) -> bool:
    if part_of(obj).role in ("SHADOW", "LEFT_OUT"):
        return False
    if obj.type == "EMPTY":
        return obj.instance_type == "COLLECTION" and obj.instance_collection is not None
    if obj.type == "CURVE":  # a bare path has no faces
        curve = narrowed(obj.data, Curve)
        is_filled = curve.dimensions == "2D" and curve.fill_mode != "NONE"
        return is_filled or any(
            (curve.bevel_depth, curve.extrude, curve.bevel_object, obj.modifiers)
        )
    return obj.type in _DRAWN_TYPES


def is_unseen(level: Object) -> bool:
    return level.display_type in ("WIRE", "BOUNDS") or not level.visible_get()


def overlay_of(obj: Object) -> NodesModifier | None:
    """The modifier that shows an object's baked page."""
    nodes = (item for item in obj.modifiers if isinstance(item, NodesModifier))
    ours = (
        item for item in nodes if item.node_group and item.node_group.get("wartable") == BAKED_PAGE
    )
    return next(ours, None)


def loose_selection(context: Context) -> list[Object]:
    """The selected objects that could be levels, but belong to no model."""
    return [obj for obj in context.selected_objects if is_level(obj) and not root_of(obj, is_model)]


def levels_of(root: Object, family: Family) -> list[LevelObjects]:
    members = list(family.descendants(root, stop_at=is_model))
    return _with_attachments(list(filter(is_level, members)), members, family)


def level_with(obj: Object, levels: list[LevelObjects]) -> LevelObjects | None:
    """The level that an object is or belongs to. For a root, that is its first."""
    owners = (level for level in levels if obj in (level.mesh, *level.connectors, *level.shadows))
    return next(owners, levels[0] if levels else None)


def loose_levels(meshes: list[Object], family: Family) -> list[LevelObjects]:
    """Ordinary meshes as levels."""
    for mesh in meshes:
        if part_of(mesh).role == "LEVEL":
            raise WartableError(
                f'"{mesh.name}" is a level without its model\'s root, which held the flags and '
                "textures. Undo, parent it to a model, or use Make Model in the sidebar."
            )
    rigs = [link for mesh in meshes for link in _rigs_of(mesh)]
    parents = dict.fromkeys([*meshes, *rigs])
    children = [child for parent in parents for child in family.children.get(parent, ())]
    return _with_attachments(meshes, children, family)


def _rigs_of(obj: Object) -> list[Object]:
    skins = (item.object for item in obj.modifiers if isinstance(item, ArmatureModifier))
    return [link for link in (*lineage(obj), *skins) if link and link.type == "ARMATURE"]


def _with_attachments(
    meshes: list[Object], members: list[Object], family: Family
) -> list[LevelObjects]:
    levels = {mesh: LevelObjects(mesh) for mesh in in_order(meshes)}
    first = next(iter(levels.values()), None)
    for obj in members:
        role = part_of(obj).role
        level = next((levels[link] for link in lineage(obj.parent) if link in levels), first)
        if level is None:
            continue
        is_seated = obj.parent in levels or obj.parent_type == "BONE"
        if role == "SHADOW":
            level.shadows.append(obj)
        elif role == "CONNECTOR":
            level.connectors.append(obj)
        elif first and is_seated and role != "LEFT_OUT" and _is_bare_empty(obj, family):
            first.connectors.append(obj)  # the game uses no other level's
    for level in levels.values():
        level.connectors = in_order(level.connectors)
    return list(levels.values())


def _is_bare_empty(obj: Object, family: Family) -> bool:
    """An empty that carries meshes is part of a rig."""
    if obj.type != "EMPTY" or is_model(obj) or obj.instance_collection:
        return False
    return not any(map(is_level, family.descendants(obj, stop_at=is_model)))


def in_order(objects: Iterable[Object]) -> list[Object]:
    """By their Order property. Copies and new objects come last, so no number shifts."""
    numbered: dict[int, Object] = {}
    others = []
    for obj in sorted(objects, key=lambda obj: (originality(obj, part_of(obj)), obj.session_uid)):
        order = part_of(obj).order
        if not order or numbered.setdefault(order, obj) != obj:
            others.append(obj)
    return [*(numbered[order] for order in sorted(numbered)), *sorted(others, key=natural_order)]


def number(objects: Iterable[Object], role: str) -> None:
    """Make the given order the stored one."""
    for order, obj in enumerate(objects, 1):
        # A plain empty stays one: as a CONNECTOR it would pass to the level that it hangs under.
        is_plain = role == "CONNECTOR" and part_of(obj).role != role
        assign(obj, "NONE" if is_plain else role, order)


def assign(obj: Object, role: str, order: int = 0) -> None:
    part = part_of(obj)
    part.role, part.order, part.given_name = role, order, obj.name

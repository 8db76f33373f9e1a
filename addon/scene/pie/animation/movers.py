"""Finding out whether anything that changes with time bears on an object."""

from collections.abc import Iterator

import bpy
from bpy.types import AnimData, NodeTree, Object

from ...blender.objects import lineage

_TIMED_MODIFIERS = {"WAVE", "CLOTH", "SOFT_BODY", "OCEAN", "BUILD", "MESH_SEQUENCE_CACHE"}
_TIMED_NODES = {"INPUT_SCENE_TIME", "SIMULATION_OUTPUT"}


def movers_of(obj: Object, root: Object | None) -> set[Object]:
    """The objects that may move or deform a level. Its own action does not count, nor the root."""
    movers: set[Object] = set()
    if obj.parent == root and _is_plain(obj):
        return movers
    seen, pending = {obj, *lineage(root)}, [obj]
    while pending:
        link = pending.pop()
        animation = link.animation_data
        is_keyed = animation and (link != obj or animation.drivers or animation.nla_tracks)
        if is_keyed or _changes_by_itself(link):
            movers.add(link)
        influences = influences_on(link) - seen
        seen |= influences
        pending += influences
    return movers


def _is_plain(obj: Object) -> bool:
    """The common case, which needs no search."""
    data = obj.data
    return not (
        obj.animation_data
        or obj.modifiers
        or obj.constraints
        or obj.rigid_body
        or obj.instance_type != "NONE"
        or getattr(data, "animation_data", None)
        or getattr(data, "shape_keys", None)
    )


def animations_of(obj: Object) -> Iterator[AnimData]:
    """Its own, and those of its data, shape keys and node groups."""
    owners = (obj, obj.data, getattr(obj.data, "shape_keys", None), *_node_trees(obj))
    return filter(None, (getattr(owner, "animation_data", None) for owner in owners))


def runs_by_itself(obj: Object) -> bool:
    """Whether it changes with time without any key."""
    return (
        bool(obj.rigid_body)
        or any(modifier.type in _TIMED_MODIFIERS for modifier in obj.modifiers)
        or any(system.settings.type == "EMITTER" for system in obj.particle_systems)
        or any(node.type in _TIMED_NODES for tree in _node_trees(obj) for node in tree.nodes)
    )


def _changes_by_itself(obj: Object) -> bool:
    return runs_by_itself(obj) or any(item.id_data != obj for item in animations_of(obj))


def _node_trees(obj: Object) -> set[NodeTree]:
    trees = set()
    pending = [getattr(modifier, "node_group", None) for modifier in obj.modifiers]
    while pending:
        if (tree := pending.pop()) and tree not in trees:
            trees.add(tree)
            pending += [getattr(node, "node_tree", None) for node in tree.nodes]
    return trees


def _instanced(obj: Object) -> list[Object]:
    """The objects that it shows, or that its nodes read."""
    used = [
        obj.instance_collection,
        *(obj.children if obj.instance_type in ("VERTS", "FACES") else ()),
    ]
    for system in obj.particle_systems:
        used += [system.settings.instance_object, system.settings.instance_collection]
    if trees := _node_trees(obj):  # Blender knows, however the nodes were given them
        users = bpy.data.user_map(
            key_types={"OBJECT", "COLLECTION"}, value_types={"OBJECT", "NODETREE"}
        )
        used += [block for block, its_users in users.items() if its_users & {obj, *trees}]
    return [item for block in filter(None, used) for item in getattr(block, "all_objects", [block])]


def influences_on(obj: Object) -> set[Object]:
    bones = obj.pose.bones if obj.pose else ()
    tools = [
        *obj.modifiers,
        *obj.constraints,
        *(rule for bone in bones for rule in bone.constraints),
    ]
    tools += [target for tool in tools for target in getattr(tool, "targets", ())]
    fields = ("target", "pole_target", "object", "origin", "offset_object", "texture_coords_object")
    found = [obj.parent, *(getattr(tool, name, None) for tool in tools for name in fields)]
    return {item for item in (*found, *_instanced(obj)) if isinstance(item, Object)}

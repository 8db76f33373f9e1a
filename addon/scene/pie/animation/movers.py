"""Finding out whether anything that changes with time bears on an object."""

from bpy.types import Modifier, NodeTree, Object

from ...blender.objects import lineage

_TIMED_MODIFIERS = {"WAVE", "CLOTH", "SOFT_BODY", "OCEAN", "BUILD", "MESH_SEQUENCE_CACHE"}
_TIMED_NODES = {"INPUT_SCENE_TIME", "SIMULATION_OUTPUT", "OBJECT_INFO", "COLLECTION_INFO"}


def movers_of(obj: Object, root: Object | None) -> set[Object]:
    """The objects that may move or deform a level. Its own action does not count, nor the root."""
    movers = set()
    seen, pending = {obj, *lineage(root)}, [obj]
    while pending:
        link = pending.pop()
        animation = link.animation_data
        is_keyed = animation and (link != obj or animation.drivers or animation.nla_tracks)
        if is_keyed or _changes_by_itself(link):
            movers.add(link)
        influences = _influences(link) - seen
        seen |= influences
        pending += influences
    return movers


def _changes_by_itself(obj: Object) -> bool:
    owners = (obj.data, getattr(obj.data, "shape_keys", None))
    is_animated = any(getattr(owner, "animation_data", None) for owner in owners)
    return is_animated or bool(obj.rigid_body) or any(map(_is_timed, obj.modifiers))


def _is_timed(modifier: Modifier) -> bool:
    return modifier.type in _TIMED_MODIFIERS or _has_clock(getattr(modifier, "node_group", None))


def _has_clock(tree: NodeTree | None) -> bool:
    if tree is None:
        return False
    return bool(tree.animation_data) or any(
        node.type in _TIMED_NODES or _has_clock(getattr(node, "node_tree", None))
        for node in tree.nodes
    )


def _influences(obj: Object) -> set[Object]:
    bones = obj.pose.bones if obj.pose else ()
    tools = [
        *obj.modifiers,
        *obj.constraints,
        *(rule for bone in bones for rule in bone.constraints),
    ]
    tools += [target for tool in tools for target in getattr(tool, "targets", ())]
    fields = ("target", "pole_target", "object", "origin", "offset_object", "texture_coords_object")
    found = [obj.parent, *(getattr(tool, name, None) for tool in tools for name in fields)]
    return {item for item in found if isinstance(item, Object)}

"""All that differs between the supported versions of Blender."""

import sys
from typing import Any

import bpy
from bpy.types import FCurve, Material, NodeTree, Object, World

from .narrowing import known

_HAS_SLOTS = bpy.app.version >= (4, 4)
# The options of a path property that accepts `//`
PATH_OPTIONS: set[Any] = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


def fcurves_of(obj: Object) -> list[FCurve]:
    """The curves of an object's active action."""
    animation = obj.animation_data
    if animation is None or animation.action is None:
        return []
    action: Any = animation.action
    if not _HAS_SLOTS:
        return list(action.fcurves)
    if animation.action_slot is None:
        return []
    strips = (strip for layer in action.layers for strip in layer.strips)
    bags = (strip.channelbag(animation.action_slot) for strip in strips)
    return [curve for bag in bags if bag for curve in bag.fcurves]


def new_action_curves(obj: Object) -> Any:
    """Give an object a new action, and return the collection in which to make its curves."""
    animation = known(obj.animation_data_create())
    action: Any = bpy.data.actions.new(obj.name)
    animation.action = action
    if not _HAS_SLOTS:
        return action.fcurves
    animation.action_slot = action.slots.new("OBJECT", obj.name)
    strip = action.layers.new("Layer").strips.new(type="KEYFRAME")
    return strip.channelbag(animation.action_slot, ensure=True).fcurves


def empty_node_tree(owner: Material | World) -> NodeTree:
    if bpy.app.version < (5, 0):  # since then nodes are always on, and the switch is deprecated
        owner.use_nodes = True
    tree = known(owner.node_tree)
    tree.nodes.clear()
    return tree


def set_modifier_input(modifier: Any, name: str, value: object) -> None:
    key = modifier.node_group.interface.items_tree[name].identifier
    if hasattr(modifier, "properties"):
        getattr(modifier.properties.inputs, key).value = value
    else:
        modifier[key] = value
    modifier.id_data.update_tag()


def match_by_wildcard(remover: Any) -> None:
    """Let a Remove Named Attribute node take `*` in its name."""
    if "Pattern Mode" in remover.inputs:
        remover.inputs["Pattern Mode"].default_value = "Wildcard"
    else:
        remover.pattern_mode = "WILDCARD"


def can_denoise() -> bool:
    """Some Linux distributions build Blender without the denoiser."""
    return bool(getattr(sys.modules.get("_cycles"), "with_openimagedenoise", False))

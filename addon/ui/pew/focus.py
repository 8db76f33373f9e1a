"""Which island the sidebar is about, and keeping its list on the clicked object's template."""

import bpy
from bpy.types import Context, Object

from ...scene.pew.properties import is_island, part_of
from ...scene.roots import root_of


class _Last:
    island = ""  # names, which an undo cannot leave dangling
    active = ""


def island_in(context: Context) -> Object | None:
    """The active object's. Deleting leaves nothing active, and then the last island stays."""
    if context.object or context.scene is None:
        root = root_of(context.object, is_island)
    else:
        root = context.scene.objects.get(_Last.island)
        if root is None or not is_island(root):
            root = next(filter(is_island, context.scene.objects), None)
    _Last.island = root.name if root else _Last.island
    return root


@bpy.app.handlers.persistent
def watch_active(*_arguments: object) -> None:
    """The list follows a moment later, so that it never changes under a running script."""
    layer = bpy.context.view_layer
    active = layer.objects.active if layer else None
    name = active.name if active else ""
    if name != _Last.active and active and active.instance_collection and not bpy.app.background:
        bpy.app.timers.register(follow_active)
    _Last.active = name


def follow_active() -> None:
    layer = bpy.context.view_layer
    active = layer.objects.active if layer else None
    if active and (root := root_of(active, is_island)) and not root.library:
        shown = [entry.collection for entry in part_of(root).templates]
        if active.instance_collection and active.instance_collection in shown:
            row = shown.index(active.instance_collection)
            if part_of(root).active_template != row:  # any change re-evaluates the whole island
                part_of(root).active_template = row

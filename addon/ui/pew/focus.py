"""Which island the sidebar is about, and keeping its list on the clicked object's template."""

import bpy
from bpy.types import Collection, Context, Object

from ...scene.pew.properties import is_island, part_of
from ...scene.roots import is_ours, root_of
from ..focus import latest_first, root_in


class _Last:
    active = ""  # a name, which an undo cannot leave dangling


def island_in(context: Context) -> Object | None:
    """Also for what can join an island without a parent: a text, or an instance of a template."""
    active = context.object
    if active is None or not _may_join(active):
        return root_in(context, is_island)
    shown, islands = active.instance_collection, latest_first(context, is_island)
    return next((obj for obj in islands if not shown or shown in _collections(obj)), None)


def island_for_tools(context: Context) -> Object | None:
    """As for an export, the scene's only island will do whatever is active."""
    if root := island_in(context):
        return root
    islands = list(filter(is_island, context.scene.objects)) if context.scene else []
    return islands[0] if len(islands) == 1 else None


def _may_join(obj: Object) -> bool:
    return bool(obj.type == "FONT" or obj.instance_collection) and not is_ours(obj)


def _collections(root: Object) -> list[Collection | None]:
    return [entry.collection for entry in part_of(root).templates]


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
        shown = _collections(root)
        if active.instance_collection and active.instance_collection in shown:
            row = shown.index(active.instance_collection)
            if part_of(root).active_template != row:  # any change re-evaluates the whole island
                part_of(root).active_template = row

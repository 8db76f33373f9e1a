"""Which model, terrain or island the sidebar is about."""

from collections.abc import Iterator
from itertools import chain

from bpy.types import Context, Object

from ..scene.roots import IsRoot, root_of

_last_names: dict[IsRoot, str] = {}  # names, which an undo cannot leave dangling


def root_in(context: Context, is_root: IsRoot) -> Object | None:
    """The active object's. The last one stays when a deletion leaves nothing active."""
    if context.object is None:
        return next(latest_first(context, is_root), None)
    if root := root_of(context.object, is_root):
        _last_names[is_root] = root.name
    return root


def latest_first(context: Context, is_root: IsRoot) -> Iterator[Object]:
    """The scene's roots. Trying the last one first spares each redraw a search of all objects."""
    if context.scene:
        objects = context.scene.objects
        candidates = chain([objects.get(_last_names.get(is_root, ""))], objects)
        yield from (obj for obj in candidates if obj and is_root(obj))

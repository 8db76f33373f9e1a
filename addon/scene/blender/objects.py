"""Making, finding and selecting objects and collections."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import bpy
from bpy.types import Collection, Context, Object

from ...formats.errors import WartableError
from ...formats.reporting import warn


class Family:
    """Who is whose child in a scene. `Object.children` would search all objects at every call."""

    def __init__(self, objects: Iterable[Object]) -> None:
        self.children: dict[Object | None, list[Object]] = defaultdict(list)
        for obj in objects:
            self.children[obj.parent].append(obj)

    def descendants(self, root: Object, stop_at: Callable[[Object], bool]) -> Iterator[Object]:
        """All that hangs under `root`, except other roots and what hangs under those."""
        pending = [root]
        while pending:
            children = [obj for obj in self.children.get(pending.pop(), ()) if not stop_at(obj)]
            yield from children
            pending += children


def lineage(obj: Object | None) -> Iterator[Object]:
    """An object, its parent, and so on up."""
    while obj is not None:
        yield obj
        obj = obj.parent


def natural_order(obj: Object) -> list[str]:
    """Sorts "Level 2" before "Level 10"."""
    return [piece.zfill(20) if piece.isdigit() else piece for piece in re.split(r"(\d+)", obj.name)]


def add_object(
    name: str, data: bpy.types.ID | None, collection: Collection, parent: Object | None = None
) -> Object:
    obj = bpy.data.objects.new(name, data)
    if parent:  # even setting none makes Blender visit every collection
        obj.parent = parent
    collection.objects.link(obj)
    return obj


def new_objects(names: list[str], data: Sequence[bpy.types.ID] = ()) -> list[Object]:
    """Blender keeps objects sorted by name, and is many times faster when they come that way."""
    order = sorted(range(len(names)), key=lambda row: names[row].lower())
    made = {row: bpy.data.objects.new(names[row], data[row] if data else None) for row in order}
    return [made[row] for row in range(len(names))]


def add_collection(name: str, parent: Collection) -> Collection:
    collection = bpy.data.collections.new(name)
    parent.children.link(collection)
    return collection


def home_of(obj: Object) -> Collection:
    """The collection in which to put what is made for `obj`."""
    return next(iter(obj.users_collection), bpy.context.scene.collection)


def objects_in(context: Context, collection: str) -> list[Object]:
    if collection and collection not in bpy.data.collections:
        raise WartableError(f'There is no collection "{collection}".')
    return list(
        bpy.data.collections[collection].all_objects if collection else context.scene.objects
    )


def select_only(context: Context, objects: list[Object]) -> None:
    """Select `objects` in Object Mode, and make the first one active."""
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    layer = context.view_layer
    for obj in list(filter(None, layer.objects.selected)):
        obj.select_set(False)
    layer.objects.active = None
    for obj in reversed(objects):
        try:
            obj.select_set(True)
        except RuntimeError:
            warn(f'"{obj.name}" is in a collection that the view layer excludes, so it is unseen.')
        else:
            layer.objects.active = obj

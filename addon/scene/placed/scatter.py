"""Objects that the artist's own Geometry Nodes, particles or collections scatter from templates.

Blender tells which object an instance shows, but not through which collection. So one object of
each template's collection is its marker, and speaks for it.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack

import bpy
import numpy as np
from bpy.types import ID, Collection, Object

from ...formats.arrays import Floats
from ...formats.reporting import listed, warn
from ..blender.evaluation import relative_matrix, stand_in, world_matrix
from ..blender.narrowing import known
from ..blender.ownership import is_ours_to_change, original_of
from .members import Members
from .placements import Placements, new_placements
from .site import Site

# By a marker, or by its mesh's name: its templates, each with the way back to that one's origin
Markers = dict[Object | str, list[tuple[int, Floats]]]


def read_scattered(site: Site, members: Members) -> Placements:
    """A scatterer that gives objects is taken off the members' `unwritten`."""
    if not members.scatterers:  # listing a million instances takes seconds
        return new_placements(np.zeros(0, np.int64), np.zeros(0))
    with ExitStack() as cleanup:
        markers = _markers(site, cleanup)
        found = [
            (owner, markers[shown], matrix)
            for owner, shown, matrix in _instances(members.scatterers, cleanup)
            if shown in markers
        ]
    for rivals in {tuple(row for row, _ in meant) for _, meant, _ in found}:
        if len(set(rivals)) > 1:
            names = [f'"{site.part.templates[row].model_name}"' for row in rivals]
            warn(
                f"The templates {listed(names)} share the model that is scattered, so the first "
                "is written. Scatter a template's own collection to say which is meant."
            )
    fertile = {owner for owner, _, _ in found}
    members.unwritten = [obj for obj in members.unwritten if obj not in fertile]
    _warn_of_gaps(site, set(members.scatterers) - fertile, members.scatterers)
    to_root = np.linalg.pinv(world_matrix(site.root))
    return new_placements(
        np.array([meant[0][0] for _, meant, _ in found], np.int64),
        np.array([to_root @ matrix @ meant[0][1] for _, meant, matrix in found]),
    )


def _markers(site: Site, cleanup: ExitStack) -> Markers:
    listing = enumerate(entry.collection for entry in site.part.templates)
    collections: dict[int, Collection] = {row: own for row, own in listing if own}
    holders: dict[Object, list[int]] = defaultdict(list)
    for row, collection in collections.items():
        for obj in collection.all_objects:
            holders[obj].append(row)
    chosen = {
        row: min(own.all_objects, key=lambda obj: (_is_unseen(obj), len(holders[obj])))
        for row, own in collections.items()
        if own.all_objects
    }
    markers: Markers = defaultdict(list)
    for row, marker in chosen.items():
        placed = relative_matrix(marker, None).copy()
        placed[:3, 3] -= collections[row].instance_offset[:]
        entry = (row, np.linalg.pinv(placed))
        markers[original_of(marker)].append(entry)
        if marker.data:
            markers[marker.data.name].append(entry)
    for shared in {marker for marker in chosen.values() if len(holders[marker]) > 1}:
        entries = dict(markers[original_of(shared)])
        for row in holders[shared]:
            double = _swap_in_double(shared, collections[row], cleanup)
            if double and row in entries:
                markers[double].append((row, entries[row]))
            elif not double and row not in entries:  # so its instances may be this template's
                markers[original_of(shared)].append((row, np.identity(4)))
    return dict(markers)


def _is_unseen(obj: Object) -> bool:
    return obj.hide_viewport or obj.data is None


def _swap_in_double(obj: Object, collection: Collection, cleanup: ExitStack) -> Object | None:
    """For the time being, give a collection its own copy of an object that others hold too."""
    if obj not in collection.objects[:] or not is_ours_to_change(collection):
        return None
    double = known(obj.copy())
    cleanup.callback(bpy.data.objects.remove, double)
    collection.objects.link(double)
    collection.objects.unlink(obj)
    cleanup.callback(collection.objects.link, obj)
    return double


def _instances(
    scatterers: list[Object], cleanup: ExitStack
) -> Iterator[tuple[Object, Object | str, Floats]]:
    """Each instance: who scatters it, its object or its mesh's name, and its world matrix."""
    visible: dict[ID | None, Object] = {
        obj if obj.visible_get() else cleanup.enter_context(stand_in(obj)): obj
        for obj in scatterers
    }
    for instance in bpy.context.evaluated_depsgraph_get().object_instances:
        parent, shown = instance.parent, instance.object
        if not (instance.is_instance and parent and shown and parent.original in visible):
            continue
        owner, matrix = visible[parent.original], np.array(instance.matrix_world)
        if shown.original in visible and shown.data:  # bare geometry, from Object Info
            yield owner, shown.data.name, matrix
        elif isinstance(shown.original, Object):
            yield owner, original_of(shown.original), matrix


def _warn_of_gaps(site: Site, barren: set[Object], scatterers: list[Object]) -> None:
    """Only the instances that the viewport has can be exported."""
    for obj in scatterers:
        settings = filter(None, (system.settings for system in obj.particle_systems))
        if any(own.display_percentage < 100 for own in settings):
            warn(f'Only the particles that "{obj.name}" shows in the viewport are exported.')
    if not barren:
        return
    users = bpy.data.user_map(value_types={"OBJECT", "NODETREE", "PARTICLE"})
    reached: set[ID] = {item for own in site.template_rows for item in (own, *own.objects)}
    pending = list(reached)
    while pending:
        found = users.get(pending.pop(), set()) - reached
        reached |= found
        pending += [user for user in found if not isinstance(user, Object)]
    for obj in barren:
        if obj in reached and not site.is_root(obj):  # which lists every template
            warn(
                f'"{obj.name}" uses a template but gives no objects. Enable its modifier and the '
                "template in viewports, and do not realize the instances."
            )

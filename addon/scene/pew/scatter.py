"""Objects that the artist's own Geometry Nodes, particles or collections scatter from templates."""

from collections.abc import Iterator
from contextlib import ExitStack

import bpy
import numpy as np
from bpy.types import Object

from ...formats.arrays import Floats
from ...formats.reporting import warn
from ..blender.evaluation import is_view, relative_matrix, stand_in, world_matrix
from .placements import Placements, new_placements
from .points import INSTANCER
from .properties import is_island
from .templates import Catalogue


def may_scatter(obj: Object) -> bool:
    if obj.instance_type != "NONE":
        return True
    kinds = ("NODES", "PARTICLE_SYSTEM")
    return any(item.type in kinds and not is_view(item, INSTANCER) for item in obj.modifiers)


def read_scattered(island: Object, scatterers: list[Object], catalogue: Catalogue) -> Placements:
    if not scatterers:  # listing a million instances takes seconds
        return new_placements(np.zeros(0, np.int64), np.zeros(0))
    # A template's collection may hold many objects. The first that shows a shape speaks for it.
    templates, to_template = {}, {}
    for collection, index in catalogue.own.items():
        for marker in sorted(collection.all_objects, key=_is_unseen)[:1]:
            placed = relative_matrix(marker, None).copy()
            placed[:3, 3] -= collection.instance_offset
            templates[marker], to_template[marker] = index, np.linalg.pinv(placed)

    found = list(_instances(scatterers, set(templates)))
    _warn_of_gaps(set(scatterers) - {owner for owner, _, _ in found}, scatterers, catalogue)
    to_island = np.linalg.pinv(world_matrix(island))
    return new_placements(
        np.array([templates[marker] for _, marker, _ in found], np.int64),
        np.array([to_island @ matrix @ to_template[marker] for _, marker, matrix in found]),
    )


def _is_unseen(obj: Object) -> bool:
    return obj.hide_viewport or obj.data is None


def _instances(
    scatterers: list[Object], markers: set[Object]
) -> Iterator[tuple[Object, Object, Floats]]:
    """Each instance of a marker: who scatters it, the marker, and its matrix in the world."""
    by_mesh = {marker.data.name: marker for marker in markers if marker.data}
    with ExitStack() as cleanup:
        visible = {
            obj if obj.visible_get() else cleanup.enter_context(stand_in(obj)): obj
            for obj in scatterers
        }
        for instance in bpy.context.evaluated_depsgraph_get().object_instances:
            if not instance.is_instance or instance.parent.original not in visible:
                continue
            shown = instance.object.original
            if shown in visible and instance.object.data:  # bare geometry, from Object Info
                shown = by_mesh.get(instance.object.data.name)
            if shown in markers:
                yield visible[instance.parent.original], shown, np.array(instance.matrix_world)


def _warn_of_gaps(barren: set[Object], scatterers: list[Object], catalogue: Catalogue) -> None:
    """Only the instances that the viewport has can be exported."""
    for obj in scatterers:
        if any(system.settings.display_percentage < 100 for system in obj.particle_systems):
            warn(f'Only the particles that "{obj.name}" shows in the viewport are exported.')
    if not barren:
        return
    users = bpy.data.user_map(value_types={"OBJECT", "NODETREE", "PARTICLE"})
    reached = {item for collection in catalogue.own for item in (collection, *collection.objects)}
    pending = list(reached)
    while pending:
        found = users.get(pending.pop(), set()) - reached
        reached |= found
        pending += [user for user in found if not isinstance(user, Object)]
    for obj in barren & reached:
        if not is_island(obj):  # which lists every template
            warn(
                f'"{obj.name}" uses a template but gives no objects. Enable its modifier and the '
                "template in viewports, and do not realize the instances."
            )

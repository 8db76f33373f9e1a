"""Objects that the artist's own Geometry Nodes, particles or collections scatter from templates."""

from collections.abc import Iterator
from contextlib import ExitStack

import bpy
import numpy as np
from bpy.types import Object

from ...formats.arrays import Floats
from ..evaluation import is_view, relative_matrix, stand_in, world_matrix
from .placements import Placements, new_placements
from .points import INSTANCER
from .templates import Catalogue


def may_scatter(obj: Object) -> bool:
    if obj.instance_type != "NONE":
        return True
    kinds = ("NODES", "PARTICLE_SYSTEM")
    return any(item.type in kinds and not is_view(item, INSTANCER) for item in obj.modifiers)


def read_scattered(island: Object, scatterers: list[Object], catalogue: Catalogue) -> Placements:
    if not scatterers:  # listing a million instances takes seconds
        return new_placements(np.zeros(0, np.int64), np.zeros(0))
    # A template's collection may hold many objects. Its first one speaks for it.
    templates, to_template = {}, {}
    for collection, index in catalogue.own.items():
        for marker in collection.all_objects[:1]:
            placed = relative_matrix(marker, None).copy()
            placed[:3, 3] -= collection.instance_offset
            templates[marker], to_template[marker] = index, np.linalg.pinv(placed)

    found = list(_instances(scatterers, set(templates)))
    to_island = np.linalg.pinv(world_matrix(island))
    return new_placements(
        np.array([templates[marker] for marker, _ in found], np.int64),
        np.array([to_island @ matrix @ to_template[marker] for marker, matrix in found]),
    )


def _instances(scatterers: list[Object], markers: set[Object]) -> Iterator[tuple[Object, Floats]]:
    by_mesh = {marker.data.name: marker for marker in markers if marker.data}
    with ExitStack() as cleanup:
        visible = {
            obj if obj.visible_get() else cleanup.enter_context(stand_in(obj)) for obj in scatterers
        }
        for instance in bpy.context.evaluated_depsgraph_get().object_instances:
            if not instance.is_instance or instance.parent.original not in visible:
                continue
            shown = instance.object.original
            if shown in visible and instance.object.data:  # bare geometry, from Object Info
                shown = by_mesh.get(instance.object.data.name)
            if shown in markers:
                yield shown, np.array(instance.matrix_world)

"""Objects as vertices, on which Geometry Nodes instances the templates."""

import bpy
import numpy as np
from bpy.types import Mesh, Object
from mathutils import Matrix

from ...formats.arrays import Array, Ints
from ...formats.errors import WartableError
from ...formats.pew.data import rows_of
from ...formats.reporting import counted
from .. import attributes, meshes
from ..evaluation import (
    IDENTITY,
    final_mesh,
    is_reshaped,
    is_view,
    object_mode,
    relative_matrix,
    transformed,
)
from ..nodes import new_group
from ..parts import add_object, home_of
from . import templates, transforms
from .originals import Originals
from .placements import NEW, Placements, first_claims
from .properties import part_of

INSTANCER = "PEW Objects on Points"
# Each counts from 1, so that a vertex which Blender adds, with 0, has none.
SLOT, SOURCE, NAME = "pew_slot", "pew_source", "pew_name"
TEMPLATE, ROTATION, SCALE = "pew_template", "pew_rotation", "pew_scale"


def add_points(island: Object, placements: Placements) -> Object:
    name = f"{island.name} Objects"
    obj = add_object(name, bpy.data.meshes.new(name), home_of(island), island)
    own = part_of(obj)
    own.role, own.token, own.given_name = "POINTS", part_of(island).token, obj.name
    store_points(obj, placements)
    attach_instancer(island, obj)
    return obj


def store_points(obj: Object, placements: Placements) -> None:
    """Replace the vertices of a points object. They are in its parent's space."""
    mesh = meshes.point_mesh(obj.data.name, placements.location)
    rotations, scales = transforms.decompose(placements.axes)
    attributes.write(mesh, ROTATION, "FLOAT_VECTOR", "POINT", rotations)
    attributes.write(mesh, SCALE, "FLOAT_VECTOR", "POINT", scales)
    attributes.write(mesh, TEMPLATE, "INT", "POINT", placements.template)
    attributes.write(mesh, SLOT, "INT", "POINT", placements.slot + 1)
    attributes.write(mesh, SOURCE, "INT", "POINT", placements.source + 1)

    names = part_of(obj).names
    names.clear()
    if placements.names:
        numbers = np.zeros(len(placements), np.int32)
        for row, name in placements.names.items():
            names.add().name = name
            numbers[row] = len(names)
        attributes.write(mesh, NAME, "INT", "POINT", numbers)
    meshes.swap_mesh(obj, mesh)
    obj.matrix_basis = obj.matrix_parent_inverse = Matrix.Identity(4)


def attach_instancer(island: Object, obj: Object) -> None:
    """Make a points object show the island's templates as they are now."""
    graph = new_group(f"{island.name} Objects", "Geometry", tag=INSTANCER)
    (vertices,) = graph.inputs(Geometry="Geometry")
    models = graph.add("GeometryNodeCollectionInfo", templates.index_collection(island), True, True)
    placing = {
        "Instance": models,
        "Pick Instance": True,
        "Instance Index": graph.field(TEMPLATE, "INT"),
        "Rotation": graph.field(ROTATION, "FLOAT_VECTOR"),
        "Scale": graph.field(SCALE, "FLOAT_VECTOR"),
    }
    graph.outputs(
        Geometry=("Geometry", graph.add("GeometryNodeInstanceOnPoints", vertices, named=placing))
    )
    modifier = next((item for item in obj.modifiers if is_view(item, INSTANCER)), None)
    modifier = modifier or obj.modifiers.new("Objects", "NODES")
    old, modifier.node_group = modifier.node_group, graph.tree
    if old and not old.users:
        bpy.data.node_groups.remove(old)


def read_points(island: Object, obj: Object, imported: Originals) -> Placements:
    if part_of(obj).token != part_of(island).token:
        raise WartableError(
            f'"{obj.name}" holds points of another island. Turn them into empties there, '
            "and bring those."
        )
    with final_mesh(obj, ignoring=INSTANCER) as mesh:
        placements = _read_mesh(obj, mesh)
    _check_templates(island, obj, placements.template)
    matrix = relative_matrix(obj, island)
    if not np.array_equal(matrix, IDENTITY):
        placements.location = transformed(placements.location, matrix).astype(np.float32)
        placements.axes = (matrix[:3, :3] @ placements.axes).astype(np.float32)
    placements.slot = _settle_claims(placements, imported)
    return placements


def _read_mesh(obj: Object, mesh: Mesh) -> Placements:
    def values(name: str, kind: str) -> Array:
        return attributes.require(mesh, name, kind, "POINT", obj.name)

    scales = values(SCALE, "FLOAT_VECTOR")
    slots, sources = values(SLOT, "INT") - 1, values(SOURCE, "INT") - 1
    if strays := int((~scales[sources == NEW].any(axis=1)).sum()):
        raise WartableError(
            f'"{obj.name}" has {counted(strays, "vertex", "vertices")} with no scale. Delete '
            "what was added by hand, and duplicate (Shift+D) or use Place in the sidebar instead."
        )
    numbers = attributes.read_or_zeros(mesh, NAME, "INT", "POINT")
    texts = [entry.name for entry in part_of(obj).names]
    named = np.flatnonzero((numbers > 0) & (numbers <= len(texts))).tolist()
    return Placements(
        slots,
        sources,
        values(TEMPLATE, "INT"),
        attributes.positions(mesh),
        transforms.compose(values(ROTATION, "FLOAT_VECTOR"), scales),
        {row: texts[numbers[row] - 1] for row in named},
    )


def _check_templates(island: Object, obj: Object, used: Ints) -> None:
    entries = part_of(island).templates
    if len(used) and not 0 <= used.min() <= used.max() < len(entries):
        raise WartableError(
            f'The attribute "{TEMPLATE}" of "{obj.name}" must be from 0 to {len(entries) - 1}.'
        )
    for index in np.flatnonzero(np.bincount(used)).tolist():
        if entries[index].collection is None:
            raise templates.lost_collection(entries[index].model_name)


def _settle_claims(placements: Placements, imported: Originals) -> Ints:
    """A duplicated vertex has its original's slot, and may even get a lower index than it.

    Vertices are stored in the order of their slots, so the original is the one that is still in
    that order; failing that, the one that has not moved.
    """
    slots = placements.slot
    if (np.diff(slots) > 0).all():
        return slots
    _, group, counts = np.unique(slots, return_inverse=True, return_counts=True)
    contested = (counts[group] > 1) | (slots == NEW)
    before = np.maximum.accumulate(np.where(contested, NEW, slots))
    after = np.minimum.accumulate(np.where(contested, slots.max() + 1, slots)[::-1])[::-1]
    table = imported.objects.table
    rows = rows_of(table["slot"], slots)
    moved = np.ones(len(slots), bool)
    doubtful = contested & (rows >= 0)
    at_import, _ = transforms.from_engine(table["matrix"][rows[doubtful]])
    moved[doubtful] = (placements.location[doubtful] != at_import).any(axis=1)
    return first_claims(slots, np.lexsort((moved, (slots < before) | (slots > after))))


def stamp(obj: Object, placements: Placements, slots: Ints) -> None:
    """Let new objects remember the slots that an export gave them."""
    is_own_mesh = not (obj.library or obj.data.library or is_reshaped(obj, ignoring=INSTANCER))
    if is_own_mesh and obj.data.users == 1 and (placements.slot != slots).any():
        with object_mode():
            attributes.write(obj.data, SLOT, "INT", "POINT", slots + 1)

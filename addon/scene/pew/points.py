"""Objects as vertices, on which Geometry Nodes instances the templates."""

import bpy
import numpy as np
from bpy.types import Mesh, Object
from mathutils import Matrix

from ...formats.arrays import Array, Ints
from ...formats.errors import WartableError
from ...formats.pew.data import rows_of
from ...formats.reporting import counted, warn
from ..blender import attributes, meshes
from ..blender.evaluation import (
    IDENTITY,
    final_mesh,
    is_reshaped,
    is_view,
    object_mode,
    relative_matrix,
    transformed,
)
from ..blender.nodes import new_group
from ..blender.objects import add_object, home_of
from . import templates, transforms
from .originals import Originals
from .placements import NEW, Placements, first_claims
from .properties import part_of

INSTANCER = "PEW Objects on Points"
# Each counts from 1, so that a vertex which Blender adds, with 0, has none.
SLOT, SOURCE, NAME = "pew_slot", "pew_source", "pew_name"
TEMPLATE, ROTATION, SCALE = "pew_template", "pew_rotation", "pew_scale"
ISLAND = "pew_island"  # its token, which shows when points of two islands were joined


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
    attributes.write(mesh, ISLAND, "INT", "POINT", np.full(len(placements), part_of(obj).token))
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


def update_points(island: Object, obj: Object, placements: Placements) -> None:
    """Give the vertices new places and templates, and leave all else about the mesh as it is."""
    if obj.data.users > 1:
        obj.data = obj.data.copy()
    to_local = np.linalg.inv(relative_matrix(obj, island))
    attributes.set_positions(obj.data, transformed(placements.location, to_local))
    attributes.write(obj.data, TEMPLATE, "INT", "POINT", placements.template)
    obj.data.update()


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
    with final_mesh(obj, ignoring=INSTANCER) as mesh:
        tokens = attributes.read_or_zeros(mesh, ISLAND, "INT", "POINT")
        if ((tokens != part_of(island).token) & (tokens != 0)).any():
            raise WartableError(
                f'"{obj.name}" holds points of another island. Undo that, turn them into empties '
                "there, and bring those."
            )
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
    """Our Shift+D takes the slot from a copy, but Blender's other tools do not.

    Vertices are stored in the order of their slots, so the original is the earliest that is still
    in that order. Where a copy may have taken a deleted vertex's index, having moved counts too.
    """
    slots = placements.slot
    if (np.diff(slots) > 0).all():
        return slots
    table = imported.objects.table
    rows = rows_of(table["slot"], slots)
    distinct, group, counts = np.unique(slots, return_inverse=True, return_counts=True)
    doubtful = (counts[group] > 1) | (rows < 0)
    before = np.maximum.accumulate(np.where(doubtful, NEW, slots))
    after = np.minimum.accumulate(np.where(doubtful, slots.max() + 1, slots)[::-1])[::-1]
    distance = np.zeros(len(slots))
    if not np.isin(table["slot"][imported.in_region], distinct).all():
        contested = doubtful & (rows >= 0)
        at_import, _ = transforms.from_engine(table["matrix"][rows[contested]])
        distance[contested] = np.linalg.norm(placements.location[contested] - at_import, axis=1)
    return first_claims(slots, np.lexsort((distance, (slots < before) | (slots > after))))


def stamp(obj: Object, placements: Placements, slots: Ints) -> bool:
    """Let new objects remember the slots that an export gave them. False if they cannot."""
    if np.array_equal(placements.slot, slots):
        return True
    if obj.library or obj.data.library or is_reshaped(obj, ignoring=INSTANCER):
        warn(f'"{obj.name}" is linked or has modifiers, so the IDs of its new objects may shift.')
        return False
    with object_mode():
        if obj.data.users > 1:
            obj.data = obj.data.copy()
        attributes.write(obj.data, SLOT, "INT", "POINT", slots + 1)
    return True

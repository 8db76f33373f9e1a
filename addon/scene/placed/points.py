"""Objects as vertices, on which Geometry Nodes instances the templates.

Each attribute's name begins with the game's, as in `pew_slot`. `slot`, `source` and `name` count
from 1, so that a vertex which Blender adds, with 0, has none.
"""

from dataclasses import dataclass

import bpy
import numpy as np
from bpy.types import Mesh, NodesModifier, Object
from mathutils import Matrix
from numpy.typing import ArrayLike

from ...formats.arrays import Array, Bools, Floats, Ints, rows_of
from ...formats.errors import WartableError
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
from ..blender.narrowing import mesh_of, narrowed
from ..blender.nodes import new_group
from ..blender.objects import add_object, home_of
from ..blender.ownership import is_ours_to_change, is_shared, require_ours
from . import templates, transforms
from .ids import copies
from .placements import NEW, Placements
from .site import Site

_KINDS: dict[str, attributes.Kind] = {
    "slot": "INT",
    "source": "INT",
    "name": "INT",
    "template": "INT",
    "rotation": "FLOAT_VECTOR",
    "scale": "FLOAT_VECTOR",
    "island": "INT",  # the root's token, which shows when points of two terrains were joined
    "has_rest": "BOOLEAN",
    "rest": "FLOAT_VECTOR",
    "rest_height": "FLOAT",
    "seen": "FLOAT_VECTOR",  # see `copies.among_points`
    "next_slot": "INT",  # see `recall.by_location`
}


@dataclass
class Points:
    """A mesh of points as it was read."""

    placements: Placements
    stored_slots: Ints
    next_slots: Ints
    was_in_doubt: bool


def instancer_tag(site: Site) -> str:
    return f"{site.game.upper()} Objects on Points"


def _write(site: Site, mesh: Mesh, **columns: ArrayLike) -> None:
    for name, values in columns.items():
        attributes.write(mesh, f"{site.game}_{name}", _KINDS[name], "POINT", values)


def _read(site: Site, mesh: Mesh, name: str) -> Array:
    return attributes.read_or_zeros(mesh, f"{site.game}_{name}", _KINDS[name], "POINT")


def add_points(site: Site, placements: Placements) -> Object:
    name = f"{site.root.name} Objects"
    obj = add_object(name, bpy.data.meshes.new(name), home_of(site.root), site.root)
    own = site.part_of(obj)
    own.role, own.token, own.given_name = "POINTS", site.part.token, obj.name
    store_points(site, obj, placements)
    attach_instancer(site, obj)
    return obj


def store_points(site: Site, obj: Object, placements: Placements) -> None:
    """Replace the vertices of a points object. They are in its parent's space."""
    mesh = meshes.point_mesh(mesh_of(obj).name, placements.location)
    rotations, scales = transforms.decompose(placements.axes)
    _write(site, mesh, rotation=rotations, scale=scales, template=placements.template)
    _write(site, mesh, slot=placements.slot + 1, source=placements.source + 1)
    _write(site, mesh, island=np.full(len(placements), site.part_of(obj).token))
    _write_seen(site, mesh, placements.location, site.part.next_slot)
    _write_rests(site, mesh, placements)

    names = site.part_of(obj).names
    names.clear()
    if placements.names:
        numbers = np.zeros(len(placements), np.int32)
        for row, name in placements.names.items():
            names.add().name = name
            numbers[row] = len(names)
        _write(site, mesh, name=numbers)
    meshes.swap_mesh(obj, mesh)
    obj.matrix_basis = obj.matrix_parent_inverse = Matrix.Identity(4)


def _write_seen(site: Site, mesh: Mesh, positions: Floats, next_slot: int) -> None:
    seen = positions.astype(np.float32)
    seen[:, 2] = np.arange(1, len(seen) + 1)
    _write(site, mesh, seen=seen)
    if next_slot:
        _write(site, mesh, next_slot=np.full(len(seen), next_slot))


def _write_rests(site: Site, mesh: Mesh, placements: Placements) -> None:
    if placements.has_rest.any():
        rest = np.nan_to_num(placements.rest)
        _write(site, mesh, has_rest=placements.has_rest, rest=rest[:, :3], rest_height=rest[:, 3])


def update_points(site: Site, obj: Object, placements: Placements) -> None:
    """Give the vertices new places, rests and templates, and leave all else as it is."""
    mesh = _unshared_mesh(obj)
    before = attributes.positions(mesh)
    to_local = np.linalg.inv(relative_matrix(obj, site.root))
    positions = transformed(placements.location, to_local).astype(np.float32)
    attributes.set_positions(mesh, positions)
    seen = _read(site, mesh, "seen")
    if seen.any():  # a move of ours casts no doubt on an ID
        unmoved = (seen[:, :2] == before[:, :2]).all(axis=1)
        seen[unmoved, :2] = positions[unmoved, :2]
        _write(site, mesh, seen=seen)
    _write(site, mesh, template=placements.template)
    _write_rests(site, mesh, placements)
    mesh.update()


def read_plainly(site: Site, obj: Object) -> Placements:
    """The vertices as they are stored, without judging their IDs."""
    return _read_mesh(site, obj, mesh_of(obj))


def _unshared_mesh(obj: Object) -> Mesh:
    """Points copied by Alt+D are other objects, with IDs and ground of their own."""
    if is_shared(obj):
        obj.data = mesh_of(obj).copy()
    return mesh_of(obj)


def attach_instancer(site: Site, obj: Object) -> None:
    """Make a points object show the templates as they are now."""
    tag = instancer_tag(site)
    graph = new_group(f"{site.root.name} Objects", "Geometry", tag=tag)
    (vertices,) = graph.inputs(Geometry="Geometry")
    models = graph.add("GeometryNodeCollectionInfo", templates.index_collection(site), True, True)
    placing = {
        "Instance": models,
        "Pick Instance": True,
        "Instance Index": graph.field(f"{site.game}_template", "INT"),
        "Rotation": graph.field(f"{site.game}_rotation", "FLOAT_VECTOR"),
        "Scale": graph.field(f"{site.game}_scale", "FLOAT_VECTOR"),
    }
    graph.outputs(
        Geometry=("Geometry", graph.add("GeometryNodeInstanceOnPoints", vertices, named=placing))
    )
    found = next((item for item in obj.modifiers if is_view(item, tag)), None)
    modifier = narrowed(found or obj.modifiers.new("Objects", "NODES"), NodesModifier)
    old, modifier.node_group = modifier.node_group, graph.tree
    if old and not old.users:
        bpy.data.node_groups.remove(old)


def read_points(site: Site, obj: Object) -> Points:
    with final_mesh(obj, ignoring=instancer_tag(site)) as mesh:
        tokens = _read(site, mesh, "island")
        if ((tokens != site.part.token) & (tokens != 0)).any():
            raise WartableError(
                f'"{obj.name}" holds points of another {site.noun}. Undo that, turn them into '
                "empties there, and bring those."
            )
        placements = _read_mesh(site, obj, mesh)
        seen, next_slots = _read(site, mesh, "seen"), _read(site, mesh, "next_slot")
    _check_templates(site, obj, placements.template)
    stored = placements.slot
    if not seen[:, 2].any():
        seen = _seen_at_import(site, stored)
    slots, was_in_doubt = copies.among_points(site, obj, placements, seen)
    placements.slot = slots.copy()
    matrix = relative_matrix(obj, site.root)
    if not np.array_equal(matrix, IDENTITY):
        placements.location = transformed(placements.location, matrix).astype(np.float32)
        placements.axes = (matrix[:3, :3] @ placements.axes).astype(np.float32)
    return Points(placements, stored, next_slots, was_in_doubt)


def _seen_at_import(site: Site, slots: Ints) -> Floats:
    """Layout 1 has no `seen`. Its vertices were stored in the order of their slots."""
    rows = rows_of(site.imported.slot, slots)
    seen = np.zeros((len(slots), 3), np.float32)
    seen[rows >= 0, :2] = site.imported.location[rows[rows >= 0], :2]
    seen[:, 2] = rows + 1
    return seen


def _read_mesh(site: Site, obj: Object, mesh: Mesh) -> Placements:
    def values(name: str) -> Array:
        return attributes.require(mesh, f"{site.game}_{name}", _KINDS[name], "POINT", obj.name)

    scales, slots, sources = values("scale"), values("slot") - 1, values("source") - 1
    if strays := int((~scales[sources == NEW].any(axis=1)).sum()):
        raise WartableError(
            f'"{obj.name}" has {counted(strays, "vertex", "vertices")} with no scale. Delete '
            "what was added by hand, and duplicate (Shift+D) or use Place in the sidebar instead."
        )
    numbers = _read(site, mesh, "name")
    texts = [entry.name for entry in site.part_of(obj).names]
    named = np.flatnonzero((numbers > 0) & (numbers <= len(texts))).tolist()
    placements = Placements(
        slots,
        sources,
        values("template"),
        attributes.positions(mesh),
        transforms.compose(values("rotation"), scales),
        {row: texts[numbers[row] - 1] for row in named},
    )
    if (has_rest := _read(site, mesh, "has_rest")).any():
        placements.rest = np.column_stack([_read(site, mesh, n) for n in ("rest", "rest_height")])
        placements.rest[~has_rest] = np.nan
    return placements


def _check_templates(site: Site, obj: Object, used: Ints) -> None:
    entries = site.part.templates
    if len(used) and not 0 <= used.min() <= used.max() < len(entries):
        raise WartableError(
            f'The attribute "{site.game}_template" of "{obj.name}" must be '
            f"from 0 to {len(entries) - 1}."
        )
    for index in np.flatnonzero(np.bincount(used)).tolist():
        if entries[index].collection is None:
            raise templates.lost_collection(entries[index].model_name)


def selected(obj: Object) -> Bools:
    """The selected vertices of a points object that is itself selected. Not in Edit Mode."""
    return np.asarray(attributes.selected(mesh_of(obj), "POINT") & obj.select_get())


def require_editable(site: Site, obj: Object) -> None:
    require_ours(obj, obj.data)
    if obj.parent != site.root or obj.constraints or is_reshaped(obj, instancer_tag(site)):
        raise WartableError(
            f'"{obj.name}" must be a plain child of its {site.noun} for this. '
            "Apply its own modifiers and constraints first."
        )


def stamp(site: Site, obj: Object, points: Points, slots: Ints, next_slot: int) -> None:
    """Let the points remember the slots that they were found to have, or were given."""
    if np.array_equal(points.stored_slots, slots) and not points.was_in_doubt:
        return
    is_ours = is_ours_to_change(obj) and is_ours_to_change(mesh_of(obj))
    if not is_ours or is_reshaped(obj, instancer_tag(site)):
        warn(f'"{obj.name}" is linked or has modifiers, so the IDs of its new objects may shift.')
        return
    with object_mode():
        mesh = _unshared_mesh(obj)
        _write(site, mesh, slot=slots + 1)
        _write_seen(site, mesh, attributes.positions(mesh), next_slot)

"""Turning points into empties and back, and reaching the selected ones."""

import bpy
import numpy as np
from bpy.types import Object
from mathutils import Matrix

from ...formats.arrays import Bools
from ...formats.errors import WartableError
from ...formats.pew import Template, text
from ...formats.reporting import counted, note
from ..blender import attributes
from ..blender.evaluation import is_reshaped, object_mode, relative_matrix
from . import empties, originals, points, templates
from .members import members_of
from .placements import Placements, joined, settle
from .properties import part_of
from .templates import Catalogue


def points_to_empties(root: Object) -> list[Object]:
    """Turn the selected points into empties, which Blender's keys turn and scale freely."""
    made: list[Object] = []
    with object_mode():
        catalogue = Catalogue(root)
        members = members_of(root, catalogue)
        sources = members.points
        chosen = {obj: chosen_points(obj) for obj in sources}
        count = sum(int(mask.sum()) for mask in chosen.values())
        imported = originals.read_objects(root)
        groups = {obj: editable_points(root, obj, imported) for obj in sources}
        settle([empties.read_empties(root, members.empties, catalogue), *groups.values()])
        for obj in (obj for obj in sources if chosen[obj].any()):
            placements = groups[obj]
            made += empties.add_empties(root, placements.take(np.flatnonzero(chosen[obj])))
            points.store_points(obj, placements.take(np.flatnonzero(~chosen[obj])))
    report_count(count, "Made empties of")
    return made


def empties_to_points(root: Object) -> Object:
    """Turn the selected empties into points, which Blender can hold millions of."""
    catalogue = Catalogue(root)
    members = members_of(root, catalogue)
    placements = empties.read_empties(root, members.empties, catalogue)
    chosen = [row for row, empty in enumerate(members.empties) if empty.select_get()]
    report_count(len(chosen), "Made points of")
    _adopt(root, catalogue.templates[len(part_of(root).templates) :])
    placements = placements.take(np.array(chosen))
    imported = originals.read_objects(root)
    file_names, code_page = imported.objects.names, part_of(root).code_page
    placements.names = {
        row: name
        for row, name in placements.names.items()
        if name != text.decode(file_names.get(int(placements.source[row]), b""), code_page)
    }
    with object_mode():
        if members.points:
            placements = joined([placements, editable_points(root, members.points[0], imported)])
        # In the order of their slots, with new ones last: that is how copies are told apart.
        placements = placements.take(np.argsort(placements.slot.astype(np.uint32), kind="stable"))
        if members.points:
            points.store_points(members.points[0], placements)
        target = members.points[0] if members.points else points.add_points(root, placements)
        _remove_keeping_children(root, {members.empties[row] for row in chosen})
    return target


def _adopt(root: Object, borrowed: list[Template]) -> None:
    if borrowed:
        templates.add_entries(root, borrowed)
        templates.make_collections(root)
        for obj in members_of(root, Catalogue(root)).points:
            points.attach_instancer(root, obj)


def _remove_keeping_children(root: Object, doomed: set[Object]) -> None:
    orphans = [
        obj for obj in bpy.context.scene.objects if obj.parent in doomed and obj not in doomed
    ]
    for obj, matrix in [(obj, relative_matrix(obj, root)) for obj in orphans]:
        obj.parent = root
        obj.matrix_parent_inverse, obj.matrix_basis = Matrix.Identity(4), Matrix(matrix.tolist())
    bpy.data.batch_remove(doomed)


def chosen_points(obj: Object) -> Bools:
    """The selected vertices of a points object that is itself selected."""
    return np.asarray(attributes.selected(obj.data, "POINT") & obj.select_get())


def editable_points(root: Object, obj: Object, imported: originals.Originals) -> Placements:
    if obj.parent != root or obj.constraints or is_reshaped(obj, ignoring=points.INSTANCER):
        raise WartableError(
            f'"{obj.name}" must be a plain child of its island for this. '
            "Apply its own modifiers and constraints first."
        )
    return points.read_points(root, obj, imported)


def report_count(count: int, verb: str) -> None:
    if not count:
        raise WartableError("Select some objects first: empties, or points in Edit Mode.")
    note(f"{verb} {counted(count, 'object')}.")

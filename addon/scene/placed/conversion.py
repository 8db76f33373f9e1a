"""Empties or points: choosing one at import, and turning each into the other."""

import bpy
import numpy as np
from bpy.types import Object
from mathutils import Matrix

from ...formats.reporting import counted, note
from ..blender.evaluation import object_mode, relative_matrix
from ..blender.objects import home_of
from ..blender.ownership import require_ours
from . import empties, points
from .members import members_of
from .placements import Placements, joined
from .roster import read_roster
from .site import Site
from .tools import report_count

_AUTO_EMPTIES = 20_000


def add_objects(site: Site, placements: Placements, form: str) -> None:
    """`form` is EMPTIES, POINTS or AUTO. Templates that have no collection get one."""
    if form == "POINTS" or (form == "AUTO" and len(placements) > _AUTO_EMPTIES):
        site.fill_templates()
        points.add_points(site, placements)
        note(f"{counted(len(placements), 'object')} came in as instances on points.")
    else:
        # Giving an object a parent makes Blender visit every collection, so they come later.
        made = empties.new_empties(site, placements)
        site.fill_templates()
        empties.show_empties(site, made, placements)
        note(f"{counted(len(placements), 'object')} came in as empties.")


def points_to_empties(site: Site) -> list[Object]:
    """Turn the selected points into empties, which Blender's keys turn and scale freely."""
    made: list[Object] = []
    with object_mode():
        members = members_of(site)
        chosen = {obj: mask for obj in members.points if (mask := points.selected(obj)).any()}
        count = sum(int(mask.sum()) for mask in chosen.values())
        empties.check_count(count)
        require_ours(home_of(site.root))
        for obj in chosen:
            points.require_editable(site, obj)
        roster = read_roster(site, members)
        for obj, mask in chosen.items():
            placements = roster.points[obj].placements
            made += empties.add_empties(site, placements.take(np.flatnonzero(mask)))
            points.store_points(site, obj, placements.take(np.flatnonzero(~mask)))
    report_count(count, "Made empties of")
    return made


def empties_to_points(site: Site) -> Object:
    """Turn the selected empties into points, which Blender can hold millions of."""
    members = members_of(site)
    chosen = [row for row, empty in enumerate(members.empties) if empty.select_get()]
    report_count(len(chosen), "Made points of")
    doomed = {members.empties[row] for row in chosen}
    orphans = [obj for obj in bpy.data.objects if obj.parent in doomed and obj not in doomed]
    require_ours(home_of(site.root), *doomed, *orphans, *members.points)
    target = next(iter(members.points), None)
    if target:
        points.require_editable(site, target)

    with object_mode():
        roster = read_roster(site, members)
        if site.adopt_borrowed():
            for obj in members.points:
                points.attach_instancer(site, obj)
        placements, file_names = roster.empties.take(np.array(chosen)), site.imported_names()
        placements.names = {
            row: name
            for row, name in placements.names.items()
            if name != file_names.get(int(placements.source[row]), "")
        }
        if target:
            placements = joined([placements, roster.points[target].placements])
        placements = placements.take(np.argsort(placements.slot.astype(np.uint32), kind="stable"))
        if target:
            points.store_points(site, target, placements)
        target = target or points.add_points(site, placements)
        _adopt(site.root, orphans)
        bpy.data.batch_remove(list(doomed))
    return target


def _adopt(root: Object, orphans: list[Object]) -> None:
    for obj, matrix in [(obj, relative_matrix(obj, root)) for obj in orphans]:
        obj.parent = root
        obj.matrix_parent_inverse, obj.matrix_basis = Matrix.Identity(4), Matrix(matrix.tolist())

"""Placing objects, and changing what they show."""

import bpy
import numpy as np
from bpy.types import Object
from mathutils import Vector

from ...formats.arrays import Floats, Ints
from ...formats.errors import WartableError
from ...formats.reporting import collecting, counted, note
from ..blender.evaluation import object_mode, relative_matrix, world_matrix
from ..blender.objects import Family, home_of, lineage
from ..blender.ownership import require_ours
from . import empties, points, templates
from .grounding import rests_of
from .members import Members, members_of
from .placements import Placements, new_placements
from .site import Site


def place(site: Site, template: int, location: Vector) -> Object:
    """A new object, standing on the ground under a place in the world."""
    templates.check_choice(site, template)
    require_ours(home_of(site.root))
    matrix = np.identity(4)
    matrix[:, 3] = np.linalg.pinv(world_matrix(site.root)) @ (*location, 1)
    placements = new_placements(np.array([template]), matrix)
    placements.location[:, 2] -= site.clearance(placements)
    placements.rest = np.column_stack([placements.location, [0]])
    return empties.add_empties(site, placements)[0]


def require_editable_templates(site: Site) -> Members:
    """Refuses unless the list of templates can grow, and all that shows it can follow."""
    members = members_of(site)
    bare = [empty for empty in members.empties if empty.instance_collection is None]
    require_ours(site.root, site.part.template_home or home_of(site.root), *members.points, *bare)
    return members


def restore_templates(site: Site) -> None:
    """Make the collections that are missing, and let the objects show them."""
    members = require_editable_templates(site)
    site.fill_templates()
    for obj in members.points:
        points.attach_instancer(site, obj)
    entries = site.part.templates
    for empty in members.empties:
        if empty.instance_collection is None and site.part_of(empty).template < len(entries):
            empty.instance_collection = entries[site.part_of(empty).template].collection


def swap_template(site: Site, template: int) -> None:
    """Give the selected objects another template. Their feet stay where they are."""
    templates.check_choice(site, template)
    members = members_of(site)
    chosen = [empty for empty in members.empties if empty.select_get()]
    with object_mode(), collecting():  # doubts about IDs are for export to raise
        rows = {obj: np.flatnonzero(points.selected(obj)) for obj in members.points}
        meshes = {obj: points.read_points(site, obj).placements for obj in rows if len(rows[obj])}
        for obj in meshes:
            points.require_editable(site, obj)
        _swap_empties(site, chosen, template)
        for obj, placements in meshes.items():
            _swap(site, placements, rows[obj], template)
            points.update_points(site, obj, placements)
    report_count(len(chosen) + sum(map(len, rows.values())), "Swapped")


def _swap(site: Site, placements: Placements, rows: Ints, template: int) -> None:
    origins = site.origins()
    shift = origins[template] - origins[placements.template[rows]]
    shift = np.einsum("nij,nj->ni", placements.axes[rows], shift)
    rests = rests_of(site, placements.take(rows))
    rests[:, :3] += shift  # so that it does not count as a move or a lift
    placements.rest = placements.rest.copy()
    placements.rest[rows] = np.where(np.isnan(rests[:, :1]), np.nan, rests)
    placements.location[rows] += shift
    placements.template[rows] = template


def _swap_empties(site: Site, chosen: list[Object], template: int) -> None:
    family, root = Family(bpy.data.objects), site.root
    children = [child for empty in chosen for child in family.children.get(empty, ())]
    require_ours(*chosen, *children)
    collection = site.part.templates[template].collection
    for empty in chosen:
        if site.template_of(empty.instance_collection) is None:
            empty.instance_collection = collection
    placements = empties.read_empties(site, chosen)
    targets: dict[Object, Floats] = {obj: relative_matrix(obj, root)[:3, 3] for obj in children}
    _swap(site, placements, np.arange(len(chosen)), template)
    targets |= dict(zip(chosen, placements.location, strict=True))
    for obj in sorted(targets, key=lambda obj: len([*lineage(obj)])):  # parents first
        empties.move_to(obj, root, targets[obj])
    for row, empty in enumerate(chosen):
        empty.instance_type, empty.instance_collection = "COLLECTION", collection
        site.part_of(empty).template = template
        if placements.has_rest[row]:
            empties.set_rest(site, empty, placements.rest[row])


def report_count(count: int, verb: str) -> None:
    if not count:
        raise WartableError("Select some objects first: empties, or points in Edit Mode.")
    note(f"{verb} {counted(count, 'object')}.")

"""Adding templates, and placing and swapping them."""

from contextlib import suppress

import numpy as np
from bpy.types import Object
from mathutils import Vector

from ...formats.errors import WartableError
from ...formats.pew import text
from ...formats.pew.templates import template_for
from ...formats.reporting import quoted
from ..blender.evaluation import object_mode, world_matrix
from . import empties, originals, points, templates
from .forms import chosen_points, editable_points, report_count
from .gather import gather_ground
from .members import members_of
from .placements import new_placements
from .properties import part_of
from .reshape import clearance_of
from .templates import Catalogue


def add_template(root: Object, path: str, kind: int | None, size: tuple[float, ...]) -> None:
    """`size` is width, length and height in metres. Without a `kind` it is guessed."""
    part = part_of(root)
    path = path.strip().replace("/", "\\").lstrip("\\")
    if not path.lower().endswith(".p3d") or not path.isprintable():
        raise WartableError(f"A model's path looks like ca\\plants\\oak.p3d, not {quoted(path)}.")
    folder = part.model_folder.strip("\\").lower() + "\\"
    if path.lower().startswith(folder):  # export puts the header's folder in front
        path = path[len(folder) :]
    if any(entry.path.lower() == path.lower() for entry in part.templates):
        raise WartableError(f"The island already has a template for {path}.")
    number = templates.next_id(templates.gather_templates(root))
    template = template_for(number, text.encode(path, part.code_page))
    template.kind = template.kind if kind is None else kind
    template.bounds, template.centre = size[:2], (0.0, size[2] / 2, 0.0)
    templates.add_entries(root, [template])
    part.active_template = len(part.templates) - 1
    restore_templates(root)


def restore_templates(root: Object) -> None:
    """Make the collections that are missing, and let the objects show them."""
    templates.make_collections(root)
    catalogue = Catalogue(root)
    members = members_of(root, catalogue)
    for obj in members.points:
        points.attach_instancer(root, obj)
    entries = part_of(root).templates
    for empty in members.empties:
        if empty.instance_collection is None and part_of(empty).template < len(entries):
            empty.instance_collection = entries[part_of(empty).template].collection


def settle_copies(root: Object) -> None:
    """Before the .blend is saved, mark which objects are copies."""
    with suppress(WartableError):  # export will say what is amiss
        empties.mark_copies(root, members_of(root, Catalogue(root)).empties)


def place(root: Object, template: int, location: Vector) -> Object:
    """A new object, standing on the ground under a place in the world."""
    island = gather_ground(root, Catalogue(root))
    _check_index(root, template)
    matrix = np.identity(4)
    matrix[:, 3] = np.linalg.pinv(world_matrix(root)) @ (*location, 1)
    placements = new_placements(np.array([template]), matrix)
    placements.location[:, 2] -= clearance_of(island, placements)
    return empties.add_empties(root, placements)[0]


def swap_template(root: Object, template: int) -> None:
    """Give the selected objects another template. Their feet stay where they are."""
    _check_index(root, template)
    catalogue = Catalogue(root)
    members = members_of(root, catalogue)
    centres = np.array([item.centre for item in catalogue.templates])[:, [0, 2, 1]]
    count = 0
    for empty in (empty for empty in members.empties if empty.select_get()):
        old = catalogue.own.get(empty.instance_collection, template)
        empty.location += empty.matrix_basis.to_3x3() @ Vector(centres[template] - centres[old])
        empty.instance_type = "COLLECTION"
        empty.instance_collection = part_of(root).templates[template].collection
        part_of(empty).template = template
        count += 1
    with object_mode():
        for obj in members.points:
            if (chosen := chosen_points(obj)).any():
                placements = editable_points(root, obj, originals.read_objects(root))
                shift = centres[template] - centres[placements.template[chosen]]
                placements.location[chosen] += np.einsum(
                    "nij,nj->ni", placements.axes[chosen], shift
                )
                placements.template[chosen] = template
                points.update_points(root, obj, placements)
                count += int(chosen.sum())
    report_count(count, "Swapped")


def _check_index(root: Object, template: int) -> None:
    entries = part_of(root).templates
    if not 0 <= template < len(entries):
        raise WartableError("Choose a template in the sidebar's list first, or add one there.")
    if entries[template].collection is None:
        raise templates.lost_collection(entries[template].model_name)

"""Objects as empties, each of which instances its template's collection."""

import bpy
import numpy as np
from bpy.types import Collection, Object
from mathutils import Vector

from ...formats.arrays import Floats, Ints
from ...formats.errors import WartableError
from ...formats.reporting import progress
from ..blender.evaluation import is_placed_plainly, relative_matrix
from ..blender.objects import add_collection, home_of, new_objects
from ..blender.ownership import is_ours_to_change
from . import transforms
from .ids import copies, memory, recall
from .placements import NEW, Placements
from .site import Site
from .templates import lost_collection

MAX_EMPTIES = 100_000


def add_empties(site: Site, placements: Placements) -> list[Object]:
    empties = new_empties(site, placements)
    show_empties(site, empties, placements)
    return empties


def new_empties(site: Site, placements: Placements) -> list[Object]:
    """They show nothing, and are in no collection, until `show_empties`."""
    check_count(len(placements))
    root, token, file_names = site.root, site.part.token, site.imported_names()
    rotations, scales = transforms.decompose(placements.axes)
    columns = (placements.slot, placements.source, placements.template, placements.location)
    rows = zip(*(values.tolist() for values in (*columns, rotations, scales)), strict=True)
    empties = new_objects(_object_names(site, placements))
    for row, (slot, source, template, location, rotation, scale) in enumerate(rows):
        empty = empties[row]
        empty.location, empty.rotation_euler, empty.scale = location, rotation, scale
        empty.parent, empty.instance_type = root, "COLLECTION"
        empty.empty_display_size = site.cross_size * site.unit
        own = site.part_of(empty)
        own.role, own.token, own.given_name = "OBJECT", token, empty.name
        own.slot, own.template = slot, template
        setattr(own, site.source_property, source)
        if name := placements.names.get(row, file_names.get(source)):
            own.instance_name = name
        if not row % 1000:
            progress(0.5 + 0.2 * row / len(empties))
    for row in np.flatnonzero(placements.has_rest):
        set_rest(site, empties[row], placements.rest[row])
    memory.vouch_for(empties)
    return empties


def show_empties(site: Site, empties: list[Object], placements: Placements) -> None:
    templates = placements.template.tolist()
    collections = [entry.collection for entry in site.part.templates]
    for empty, template in zip(empties, templates, strict=True):
        empty.instance_collection = collections[template]
    folders = _folders(site, sorted(set(templates)))
    for row in sorted(range(len(empties)), key=lambda row: empties[row].session_uid):
        folders[templates[row]].objects.link(empties[row])


def check_count(count: int) -> None:
    if count > MAX_EMPTIES:
        raise WartableError(
            f"{count:,} empties would stall Blender; the limit is {MAX_EMPTIES:,}. "
            "Keep them as points, or take fewer."
        )


def _object_names(site: Site, placements: Placements) -> list[str]:
    models = [entry.model_name[:40] for entry in site.part.templates]
    pairs = zip(placements.template.tolist(), placements.slot.tolist(), strict=True)
    names = [f"{models[template]} {'new' if slot == NEW else slot}" for template, slot in pairs]
    if len(names) > 100 and names[0] in bpy.data.objects:  # a second import of the same file
        return [f"{site.root.name[-12:]} {name}" for name in names]
    return names


def _folders(site: Site, templates: list[int]) -> dict[int, Collection]:
    """The collection for each template's empties. Folders are known by a key, not by name."""
    mark = f"wartable_{site.game}_folder"
    children: dict[Collection, dict[str, Collection]] = {}
    paths = {template: site.folders_of(template) for template in templates}
    folders = {}
    home = home_of(site.root)
    for template in sorted(paths, key=lambda row: [name.lower() for _, name in paths[row]]):
        parent = home
        for key, name in paths[template]:
            if parent not in children:
                children[parent] = {child.get(mark, ""): child for child in parent.children}
            if key not in children[parent]:
                children[parent][key] = add_collection(name, parent)
                children[parent][key][mark] = key
            parent = children[parent][key]
        folders[template] = parent
    return folders


def read_empties(site: Site, empties: list[Object]) -> Placements:
    root, token, part_of = site.root, site.part.token, site.part_of
    rows, names, matrices = [], {}, {}
    rest = np.full((len(empties), 4), np.nan, np.float32)
    for row, empty in enumerate(empties):
        own = part_of(empty)
        template = site.template_of(empty.instance_collection)
        if template is None:
            raise _without_template(empty)
        is_native = own.token == token
        past = (own.slot, getattr(own, site.source_property)) if is_native else (NEW, NEW)
        # Slices, since unpacking one of Blender's vectors ends in an exception that costs more.
        rows.append(
            (*past, template, *empty.location[:], *empty.rotation_euler[:], *empty.scale[:])
        )
        names[row] = own.instance_name
        if is_native and own.has_rest:
            rest[row] = own.rest
        if not _is_simple(empty, root):
            matrices[row] = relative_matrix(empty, root)

    table = np.array(rows, np.float64).reshape(-1, 12)
    slot, source, template_rows = table[:, :3].astype(np.int64).T
    location = table[:, 3:6].astype(np.float32)
    axes = transforms.compose(table[:, 6:9], table[:, 9:])
    for row, matrix in matrices.items():
        location[row], axes[row] = matrix[:3, 3], matrix[:3, :3]
    grants = memory.grants_of(root)
    slot = copies.among_empties(site, empties, recall.for_empties(grants, empties, slot))
    slot = recall.for_empties(grants, empties, slot)  # whatever their names suggest
    return Placements(slot, source, template_rows, location, axes, names, rest)


def _without_template(empty: Object) -> WartableError:
    if empty.instance_collection is None:
        return lost_collection(empty.name)
    return WartableError(
        f'"{empty.name}" shows "{empty.instance_collection.name}", which is not a template. Put '
        "that model inside a template's collection, and use Swap Template in the sidebar."
    )


def _is_simple(empty: Object, root: Object) -> bool:
    """Whether its location, rotation and scale say all."""
    return (
        empty.parent == root
        and empty.rotation_mode == "XYZ"
        and is_placed_plainly(empty)
        and empty.matrix_parent_inverse.is_identity
        and empty.delta_location[:] == empty.delta_rotation_euler[:] == (0, 0, 0)
        and empty.delta_scale[:] == (1, 1, 1)
    )


def move_to(obj: Object, root: Object, location: Floats) -> None:
    """Put an object at a place in its root's space, whatever it hangs under."""
    if _is_simple(obj, root):
        obj.location = location.tolist()
        return
    matrix = relative_matrix(obj, root)
    parent_space = matrix @ np.linalg.pinv(np.array(obj.matrix_basis))
    step = np.linalg.pinv(parent_space[:3, :3]) @ (location - matrix[:3, 3])
    obj.location += Vector(step.round(6).tolist())


def set_rest(site: Site, empty: Object, rest: Floats) -> None:
    own = site.part_of(empty)
    if own.token != site.part.token:  # added with Blender's own tools, or from another terrain
        own.token, own.slot = site.part.token, NEW
        setattr(own, site.source_property, NEW)
    own.has_rest, own.rest = True, rest.tolist()


def stamp(site: Site, empties: list[Object], placements: Placements, slots: Ints) -> None:
    """Let the empties remember the slots that they were found to have, or were given."""
    token = site.part.token
    for row, slot in enumerate(slots.tolist()):
        empty = empties[row]
        own = site.part_of(empty)
        if (own.slot, own.token) != (slot, token) and is_ours_to_change(empty):
            own.has_rest &= own.token == token
            own.role, own.token, own.given_name = "OBJECT", token, empty.name
            own.slot, own.template = slot, placements.template[row]
            setattr(own, site.source_property, placements.source[row])


def mark_copies(site: Site, empties: list[Object]) -> None:
    """Take the slot from each copy for good."""
    token = site.part.token
    own = [obj for obj in empties if site.part_of(obj).token == token and is_ours_to_change(obj)]
    slots = np.array([site.part_of(empty).slot for empty in own], np.int64)
    for row in np.flatnonzero(copies.among_empties(site, own, slots) != slots):
        site.part_of(own[row]).slot = NEW

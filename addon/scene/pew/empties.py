"""Objects as empties, each of which instances its template's collection."""

import bpy
import numpy as np
from bpy.types import Collection, Object

from ...formats.arrays import Ints
from ...formats.errors import WartableError
from ...formats.pew import text
from ...formats.reporting import progress
from ..blender.evaluation import is_placed_plainly, relative_matrix
from ..blender.objects import add_collection, home_of
from ..roots import is_copy, originality
from . import originals, transforms
from .placements import NEW, Placements, first_claims
from .properties import PewTemplate, part_of
from .templates import Catalogue, lost_collection

MAX_EMPTIES = 100_000
FOLDER = "wartable_pew_folder"  # on a collection: what is sorted into it


def add_empties(island: Object, placements: Placements) -> list[Object]:
    if len(placements) > MAX_EMPTIES:
        raise WartableError(
            f"{len(placements):,} empties would stall Blender; the limit is {MAX_EMPTIES:,}. "
            "Keep them as points, or take fewer."
        )
    part = part_of(island)
    entries, token = list(part.templates), part.token
    collections = [entry.collection for entry in entries]
    folders = _folders(island, [entries[index] for index in np.unique(placements.template)])
    folder_of = [folders.get(entry.record) for entry in entries]
    file_names = originals.read_names(island)
    rotations, scales = transforms.decompose(placements.axes)
    columns = (placements.slot, placements.source, placements.template, placements.location)
    rows = list(zip(*(values.tolist() for values in (*columns, rotations, scales)), strict=True))
    names = _object_names(island, placements)

    empties: list[Object] = [None] * len(rows)
    # Blender keeps objects sorted by name, and is many times faster when they come in that order.
    for done, index in enumerate(sorted(range(len(rows)), key=lambda row: names[row].lower())):
        slot, source, template, location, rotation, scale = rows[index]
        empty = empties[index] = bpy.data.objects.new(names[index], None)
        empty.location, empty.rotation_euler, empty.scale = location, rotation, scale
        empty.instance_type, empty.instance_collection = "COLLECTION", collections[template]
        empty.parent = island
        own = part_of(empty)
        own.role, own.token, own.given_name = "OBJECT", token, empty.name
        own.slot, own.source, own.template = slot, source, template
        if index in placements.names:
            own.instance_name = placements.names[index]
        elif source in file_names:
            own.instance_name = text.decode(file_names[source], part.code_page)
        folder_of[template].objects.link(empty)
        if not done % 1000:
            progress(0.5 + 0.5 * done / len(rows))
    return empties


def _object_names(island: Object, placements: Placements) -> list[str]:
    models = [entry.model_name[:40] for entry in part_of(island).templates]
    pairs = zip(placements.template.tolist(), placements.slot.tolist(), strict=True)
    names = [f"{models[template]} {'new' if slot == NEW else slot}" for template, slot in pairs]
    if len(names) > 100 and names[0] in bpy.data.objects:  # a second import of the same island
        return [f"{island.name[-12:]} {name}" for name in names]
    return names


def _folders(island: Object, entries: list[PewTemplate]) -> dict[str, Collection]:
    """A collection per model, inside one per kind, by each template's record."""

    def folder(parent: Collection, key: str, name: str) -> Collection:
        if parent not in children:
            children[parent] = {child.get(FOLDER): child for child in parent.children}
        if key not in children[parent]:
            children[parent][key] = add_collection(name, parent)
            children[parent][key][FOLDER] = key
        return children[parent][key]

    children: dict[Collection, dict[str, Collection]] = {}
    folders = {}
    for entry in sorted(entries, key=lambda entry: (entry.kind, entry.model_name.lower())):
        kind = folder(home_of(island), entry.kind, f"{island.name} {entry.kind.title()}")
        folders[entry.record] = folder(kind, entry.path, entry.model_name or "Unnamed")
    return folders


def read_empties(island: Object, empties: list[Object], catalogue: Catalogue) -> Placements:
    token = part_of(island).token
    rows, names, matrices = [], {}, {}
    for row, empty in enumerate(empties):
        own = part_of(empty)
        collection = empty.instance_collection
        template = catalogue.index_of(collection) if collection else None
        if template is None:
            raise _without_template(empty)
        past = (own.slot, own.source) if own.token == token else (NEW, NEW)
        rows.append((*past, template, *empty.location, *empty.rotation_euler, *empty.scale))
        names[row] = own.instance_name
        if not _is_simple(empty, island):
            matrices[row] = relative_matrix(empty, island)

    table = np.array(rows, np.float64).reshape(-1, 12)
    slot, source, template_rows = table[:, :3].astype(np.int64).T
    location = table[:, 3:6].astype(np.float32)
    axes = transforms.compose(table[:, 6:9], table[:, 9:])
    for row, matrix in matrices.items():
        location[row], axes[row] = matrix[:3, 3], matrix[:3, :3]
    return Placements(_settle_claims(empties, slot), source, template_rows, location, axes, names)


def _without_template(empty: Object) -> WartableError:
    if empty.instance_collection is None:
        return lost_collection(empty.name)
    return WartableError(
        f'"{empty.name}" shows "{empty.instance_collection.name}", which is not a template. Put '
        "that model inside a template's collection, and use Swap Template in the sidebar."
    )


def _is_simple(empty: Object, island: Object) -> bool:
    """Whether its location, rotation and scale say all."""
    return (
        empty.parent == island
        and empty.rotation_mode == "XYZ"
        and is_placed_plainly(empty)
        and empty.matrix_parent_inverse.is_identity
        and not any(empty.delta_location)
        and not any(empty.delta_rotation_euler)
        and tuple(empty.delta_scale) == (1, 1, 1)
    )


def _settle_claims(empties: list[Object], slots: Ints) -> Ints:
    """A copy has its original's slot, but not the name that the original was given."""
    marks = np.array([originality(empty, part_of(empty)) for empty in empties], bool).reshape(-1, 2)
    renamed, numbered = marks.T
    age = np.array([empty.session_uid for empty in empties], np.int64)
    settled = first_claims(slots, np.lexsort((age, numbered, renamed)))
    # Unless a whole island was duplicated, "name.001" is a copy even once its original is gone.
    if 2 * renamed.sum() <= len(empties):
        for row in np.flatnonzero(renamed & numbered):
            if is_copy(empties[row], part_of(empties[row])):
                settled[row] = NEW
    return settled


def stamp(island: Object, empties: list[Object], placements: Placements, slots: Ints) -> None:
    """Let new objects remember the slots that an export gave them."""
    for row in np.flatnonzero(placements.slot != slots):
        if not empties[row].library:
            own = part_of(empties[row])
            own.role, own.token, own.given_name = "OBJECT", part_of(island).token, empties[row].name
            own.slot, own.source = slots[row], placements.source[row]
            own.template = placements.template[row]


def mark_copies(island: Object, empties: list[Object]) -> None:
    """Take the slot from each copy for good. Only until the .blend is closed can their age tell
    copies from originals whatever they are called."""
    token = part_of(island).token
    own = [empty for empty in empties if part_of(empty).token == token and not empty.library]
    slots = np.array([part_of(empty).slot for empty in own], np.int64)
    for row in np.flatnonzero(_settle_claims(own, slots) != slots):
        part_of(own[row]).slot = NEW

"""Named places as text objects: the text is the name, and the location is the position."""

import re
import unicodedata
from dataclasses import replace
from functools import partial
from itertools import chain, count

import bpy
import numpy as np
from bpy.types import Collection, Object, TextCurve
from mathutils import Matrix, Vector

from ...formats.cursor import Cursor
from ...formats.errors import WartableError
from ...formats.pew import Island, Place, records, text
from ...formats.pew.data import SECTIONS
from ...formats.reporting import counted, warn
from ..blender.evaluation import relative_matrix, world_matrix
from ..blender.narrowing import narrowed
from ..blender.objects import add_collection, add_object, home_of
from ..blender.ownership import require_ours
from ..placed.stand_ins import plain_material
from ..roots import originality
from .ground.heights import draped, gather_ground
from .originals import read_readings
from .properties import LANDMARKS, part_of

_LABEL_COLOUR = (255, 250, 230)
_LABEL_LIFT, _LARGEST_LABEL = 30.0, 18.0  # metres
_RECORD_FORM = "string"
_NO_ROOM = "The end of this island's file could not be read, so it cannot take new places."
TEXTS = ("class_name", "kind", "config")


def landmarks_of(root: Object) -> Collection:
    """The collection for an island's places, zones and roads."""
    home = home_of(root)
    found = next((child for child in home.children if child.get(LANDMARKS)), None)
    if found is None:
        found = add_collection(f"{root.name} Places and Roads", home)
        found[LANDMARKS] = True
    return found


def add_places(root: Object, island: Island, collection: Collection) -> None:
    part_of(root).place_count = len(island.places)
    for slot, place in enumerate(island.places):
        if place is not None:
            obj = _add_label(root, island, place, f"Place {slot}", collection)
            _store(root, obj, place, slot)


def add_place(root: Object, name: str, kind: str, location: Vector, label: Object | None) -> Object:
    """A new place at a location in the world; or where an ordinary text is, as that `label`."""
    require_ours(home_of(root), label)
    if not _has_room(root):
        raise WartableError(_NO_ROOM)
    part, code_page = part_of(root), part_of(root).code_page
    matrix = relative_matrix(label, root) if label else None
    east, north, *_ = np.linalg.pinv(world_matrix(root)) @ (*location, 1)
    words = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = re.sub(r"\W+", "_", f"{part.class_name or 'Place'} {words}", flags=re.ASCII).strip("_")
    taken = {part_of(obj).class_name.lower() for obj in bpy.data.objects}
    numbered = (f"{stem}_{number}" for number in count(2))
    class_name = next(item for item in chain([stem], numbered) if item.lower() not in taken)
    encoded = partial(text.encode, code_page=code_page)
    place = Place(encoded(class_name), encoded(name), encoded(kind), (float(east), float(north)))
    if label is None or matrix is None:
        island = gather_ground(root, [])
        label = _add_label(root, island, place, "Place", landmarks_of(root))
    else:
        narrowed(label.data, TextCurve).body, label.parent = name, root
        label.matrix_parent_inverse, label.matrix_basis = Matrix(), Matrix(matrix.tolist())
    _store(root, label, place, -1)
    return label


def _add_label(
    root: Object, island: Island, place: Place, unnamed: str, collection: Collection
) -> Object:
    part = part_of(root)
    name = text.decode(place.name, part.code_page)
    label = narrowed(bpy.data.curves.new("Place", "FONT"), TextCurve)
    label.body, label.align_x = name, "CENTER"
    label.size = min(part.cell_size * max(part.shape) / 70, _LARGEST_LABEL)
    label.materials.append(plain_material(_LABEL_COLOUR))
    obj = add_object(name or unnamed, label, collection, root)
    obj.location = draped(island, np.array([place.position]), _LABEL_LIFT)[0]
    obj.show_name, obj.show_in_front, obj.visible_shadow = not name, True, False
    return obj


def _store(root: Object, obj: Object, place: Place, slot: int) -> None:
    part, own = part_of(root), part_of(obj)
    own.role, own.token, own.slot, own.given_name = "PLACE", part.token, slot, obj.name
    own.record, own.size = records.write_place(place, _RECORD_FORM).hex(), place.size
    for field in TEXTS:
        setattr(own, field, text.decode(getattr(place, field), part.code_page))


def _has_room(root: Object) -> bool:
    """Where a file was not read to its end, its places are found only if it had some."""
    return read_readings(root).sections_read == len(SECTIONS) or part_of(root).place_count > 0


def original_place(obj: Object) -> Place:
    place = records.read_place(Cursor(bytes.fromhex(part_of(obj).record)), _RECORD_FORM)
    return place or Place(b"", b"", b"NameLocal", (0, 0))


def gather_places(root: Object, objects: list[Object]) -> list[Place | None]:
    """A deleted place leaves its slot, and a new one is appended with its own ID and class."""
    part = part_of(root)
    places: list[Place | None] = [None] * part.place_count
    copies = []
    for obj in sorted(objects, key=lambda obj: (originality(obj, part_of(obj)), obj.session_uid)):
        own, place = part_of(obj), _gather_place(root, obj)
        if own.token == part.token and 0 <= own.slot < len(places) and places[own.slot] is None:
            places[own.slot] = place
        else:
            copies.append(place)
    if copies and not _has_room(root):
        warn(f"{_NO_ROOM} Left out {counted(len(copies), 'new place')}.")
        return places
    for place in copies:
        others = list(filter(None, places))
        place.id = max([len(places) - 1, *(other.id for other in others)]) + 1
        if any(other.class_name == place.class_name for other in others):
            place.class_name += b"_%d" % place.id
        places.append(place)
    return places


def _gather_place(root: Object, obj: Object) -> Place:
    if not isinstance(obj.data, TextCurve):
        raise WartableError(f'The place "{obj.name}" is no longer a text. Undo that, or delete it.')
    if obj.mode == "EDIT":
        obj.update_from_editmode()
    own, place, code_page = part_of(obj), original_place(obj), part_of(root).code_page
    return replace(
        place,
        name=text.encode(obj.data.body, code_page, place.name),
        class_name=text.encode(own.class_name, code_page, place.class_name),
        kind=text.encode(own.kind, code_page, place.kind),
        config=text.encode(own.config, code_page, place.config),
        position=tuple(relative_matrix(obj, root)[:2, 3].tolist()),
        size=tuple(own.size),
    )

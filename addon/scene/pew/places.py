"""Named places as text objects: the text is the name, and the location is the position."""

from dataclasses import replace

import bpy
import numpy as np
from bpy.types import Collection, Object

from ...formats.cursor import Cursor
from ...formats.errors import WartableError
from ...formats.pew import Island, Place, records, text
from ..blender.evaluation import relative_matrix
from ..blender.objects import add_object
from ..roots import originality
from . import materials
from .properties import part_of
from .terrain import draped

_LABEL_COLOUR = (255, 250, 230)
_LABEL_LIFT = 30.0  # metres
_RECORD_FORM = "string"
TEXTS = ("class_name", "kind", "config")


def add_places(root: Object, island: Island, collection: Collection) -> None:
    part = part_of(root)
    part.place_count = len(island.places)
    for slot, place in enumerate(island.places):
        if place is None:
            continue
        name = text.decode(place.name, part.code_page)
        label = bpy.data.curves.new("Place", "FONT")
        label.body, label.align_x = name, "CENTER"
        label.size = part.cell_size * max(part.shape) / 70
        label.materials.append(materials.plain(_LABEL_COLOUR))
        obj = add_object(name or f"Place {slot}", label, collection, root)
        obj.location = draped(island, np.array([place.position]), _LABEL_LIFT)[0]
        obj.show_name, obj.show_in_front, obj.visible_shadow = not name, True, False
        own = part_of(obj)
        own.role, own.token, own.slot, own.given_name = "PLACE", part.token, slot, obj.name
        own.record, own.size = records.write_place(place, _RECORD_FORM).hex(), place.size
        for field in TEXTS:
            setattr(own, field, text.decode(getattr(place, field), part.code_page))


def original_place(obj: Object) -> Place:
    place = records.read_place(Cursor(bytes.fromhex(part_of(obj).record)), _RECORD_FORM)
    return place or Place(b"", b"", b"NameLocal", (0, 0))


def gather_places(root: Object, objects: list[Object]) -> list[Place | None]:
    """A deleted place leaves its slot, and a copy is appended with an ID and a class of its own."""
    part = part_of(root)
    places: list[Place | None] = [None] * part.place_count
    copies = []
    for obj in sorted(objects, key=lambda obj: (originality(obj, part_of(obj)), obj.session_uid)):
        own, place = part_of(obj), _gather_place(root, obj)
        if own.token == part.token and 0 <= own.slot < len(places) and places[own.slot] is None:
            places[own.slot] = place
        else:
            copies.append(place)
    for place in copies:
        others = list(filter(None, places))
        place.id = max([len(places) - 1, *(other.id for other in others)]) + 1
        if any(other.class_name == place.class_name for other in others):
            place.class_name += b"_%d" % place.id
        places.append(place)
    return places


def _gather_place(root: Object, obj: Object) -> Place:
    if obj.type != "FONT":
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

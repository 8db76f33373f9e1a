"""Reading an island's names again in another code page."""

from collections.abc import Iterator
from typing import Any

from bpy.types import Object

from ...formats.pew import text
from ..placed.members import members_of
from . import originals, places
from .objects.site import IslandSite
from .properties import part_of, with_role
from .templates import entries


def read_again(island: Object) -> None:
    """Text that the artist has edited stays as it is."""
    part = part_of(island)
    old, new = part.shown_code_page, part.code_page
    for owner, field, original in _texts(island):
        if not original.isascii() and getattr(owner, field) == text.decode(original, old):
            setattr(owner, field, text.decode(original, new))
    part.shown_code_page = new


def _texts(island: Object) -> Iterator[tuple[Any, str, bytes]]:
    """Each property that shows text from the file, with the file's bytes."""
    part, header = part_of(island), originals.read_header(island)
    yield from ((part, field, getattr(header, field)) for field in originals.HEADER_TEXTS)
    for entry in part.templates:
        template = entries.original(entry)
        yield from ((entry, "path", template.path), (entry, "model_name", template.name))

    members = members_of(IslandSite(island))
    names = originals.read_names(island)
    for own in map(part_of, members.empties):
        yield own, "instance_name", names.get(own.source, b"")
    for obj in with_role(members.parts, "PLACE"):
        place = places.original_place(obj)
        yield obj.data, "body", place.name
        yield from ((part_of(obj), field, getattr(place, field)) for field in places.TEXTS)

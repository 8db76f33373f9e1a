"""Places as the .hpp that an island's config includes in its class Names."""

import re

from ...errors import WartableError
from ...reporting import quoted, warn
from .. import config
from ..data import MAX_LANDMARKS, Place
from ..models.data import as_point
from ..text import decode

_OWN_FIELDS = ("name", "position", "type", "radiusa", "radiusb")


def write(places: list[Place | None], code_page: str) -> bytes:
    classes: dict[str, str] = {}
    for place in filter(None, places):
        wanted = decode(place.class_name, code_page)
        name = re.sub(r"[^A-Za-z0-9_]|^(?=\d)", "_", wanted) or f"Place_{place.id}"
        while name.lower() in classes:
            name += f"_{place.id}"
        if wanted and name != wanted:
            warn(f"A config cannot have the class {quoted(wanted)} there, so it becomes {name}.")
        lines = "".join(f"\t{line}\n" for line in _lines(place, name, code_page))
        classes[name.lower()] = f"class {name}\n{{\n{lines}}};\n"
    return "".join(classes.values()).encode()


def _lines(place: Place, class_name: str, code_page: str) -> list[str]:
    name = " ".join(decode(place.name, code_page).splitlines())
    values = {
        "name": config.string(name),
        "position[]": "{{{:.2f},{:.2f}}}".format(*place.position),
        "type": config.string(" ".join(decode(place.kind, code_page).splitlines())),
        "radiusA": f"{place.size[0]:.2f}",
        "radiusB": f"{place.size[1]:.2f}",
        "angle": "0.000",
    }
    extra = decode(place.config, code_page).strip()
    try:
        given = config.read(extra.encode()).values
    except WartableError as fault:
        warn(f"The Config of the place {class_name} is left out: {fault.cause}")
        given, extra = {}, ""
    own = [
        f"{key}={value};" for key, value in values.items() if key.strip("[]").lower() not in given
    ]
    return own + (extra if extra.endswith(";") or not extra else extra + ";").splitlines()


def read(data: bytes) -> list[Place]:
    """Their text is UTF-8."""
    top = config.read(data)
    classes = top.classes.get("names", top).classes.values()
    if len(classes) > MAX_LANDMARKS:
        raise WartableError(f"there are over {MAX_LANDMARKS:,} places, Wartable's limit.")
    return [_place(entry, number) for number, entry in enumerate(classes)]


def _place(entry: config.Class, number: int) -> Place:
    size = [entry.number(name, 250.0) for name in ("radiusA", "radiusB")]
    known = (*_OWN_FIELDS, "angle") if entry.values.get("angle") == 0 else _OWN_FIELDS
    extra = " ".join(f"{line};" for key, line in entry.statements.items() if key not in known)
    texts = (text.encode() for text in (entry.name, entry.text("name"), entry.text("type")))
    class_name, name, kind = texts
    position = as_point(entry.numbers("position", 2))
    return Place(class_name, name, kind, position, as_point(size), number, extra.encode())

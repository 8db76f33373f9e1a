"""Terrain Builder's template libraries (.tml): the name and the measures of each model."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element, ParseError, SubElement, fromstring, indent, tostring

from ...errors import WartableError
from ...files import MEGABYTE, check_size
from ...reporting import quoted
from .. import plain_text
from ..data import DEFAULT_COLOUR, Template
from ..models.data import MAX_SIZE, Measure, Point, as_point

MAX_FILE_SIZE = 64 * MEGABYTE
_UNMEASURED = 999.0  # in BoundingMin; its negative in BoundingMax and BoundingCenter
_BOUNDS = ("BoundingMin", "BoundingMax", "BoundingCenter")
_SETTING = re.compile("Rand|Placement")
_BLACK = b"\0\0\0\xff"  # a new library's colour, so nobody's choice


@dataclass
class Entry:
    name: str
    path: str
    colour: bytes = DEFAULT_COLOUR
    outline: bytes = DEFAULT_COLOUR
    centre: Point | None = None
    measure: Measure | None = None
    has_settings: bool = False  # for placing, which an island has no room for


def path_key(path: str) -> str:
    """The same for every spelling of a model's path."""
    return path.lower().replace("/", "\\").removeprefix("p:").strip("\\ ").removesuffix(".p3d")


def read(data: bytes) -> list[Entry]:
    check_size(len(data), MAX_FILE_SIZE)
    text = plain_text.decode(data, "a template library (.tml)")
    if "<!DOCTYPE" in text:  # entities could swell without end
        line = plain_text.line_at(text, text.index("<!DOCTYPE"))
        raise WartableError("a template library has no DOCTYPE.", line=line)
    try:
        library = fromstring(re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text, count=1))
    except ParseError as fault:
        cause = f"this is not a template library's XML: {str(fault).partition(':')[0]}."
        raise WartableError(cause, line=fault.position[0]) from fault
    if library.tag != "Library":
        raise WartableError(f"expected a template library, but its root is {quoted(library.tag)}.")
    return [_read_entry(element) for element in library.iter("Template")]


def _read_entry(element: Element) -> Entry:
    name, path = (element.findtext(tag, "").strip() for tag in ("Name", "File"))
    fill, outline = (_read_colour(element.findtext(tag, "")) for tag in ("Fill", "Outline"))
    entry = Entry(name, path, DEFAULT_COLOUR if fill == _BLACK else fill, outline)
    entry.has_settings = any(
        (child.text or "").strip("-0., \n") for child in element if _SETTING.search(child.tag)
    )
    low, high, middle = (_read_point(element.find(tag), name) for tag in _BOUNDS)
    if low and high and middle and Measure(low, high, middle).is_usable:
        is_centred = element.findtext("AutoCenter", "1").strip() != "0"
        entry.centre = middle if is_centred else (0.0, 0.0, 0.0)
        entry.measure = Measure(low, high, entry.centre)
    elif middle and middle != (-_UNMEASURED,) * 3:
        # Only Wartable gives a centre without a box. It means it, whatever AutoCenter says.
        entry.centre = middle
    return entry


def _read_point(element: Element | None, name: str) -> Point | None:
    if element is None:
        return None
    words = [element.get(axis, "") for axis in "XYZ"]
    try:
        values = [float(word.replace(",", ".")) for word in words]
    except ValueError:
        shown = quoted(" ".join(words))
        raise WartableError(f"{element.tag} of {quoted(name)} is {shown}, not numbers.") from None
    return as_point(values) if all(abs(value) <= MAX_SIZE for value in values) else None


def _read_colour(word: str) -> bytes:
    if not re.fullmatch(r"\s*-?\d{1,10}\s*", word):
        return DEFAULT_COLOUR
    return (int(word) & 0xFFFFFF).to_bytes(3) + b"\xff"


def write(title: str, templates: list[tuple[Template, str, str]]) -> bytes:
    """Each template comes with its name and its path as text."""
    looks = {"shape": "rectangle", "default_fill": "-1", "default_outline": "-1", "tex": "0"}
    library = Element("Library", {"name": title, **looks})
    for template, name, path in templates:
        _add_template(library, template, name, path)
    indent(library, "    ")
    text = tostring(library, "unicode", short_empty_elements=False)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def _add_template(library: Element, template: Template, name: str, path: str) -> None:
    fields: dict[str, object] = {
        "Name": name,
        "File": path,
        "Date": "01/01/00 00:00:00",  # older than any model, so that it is measured again
        "Archive": "",
        "Fill": _colour(template.colour),
        "Outline": _colour(template.outline),
        "Scale": 1.0,
        "Hash": name_hash(name),
    }
    for quantity in ("Scale", "Yaw", "Pitch", "Roll"):
        fields |= {f"{quantity}RandMin": 0.0, f"{quantity}RandMax": 0.0}
    fields |= {"TexLLU": 0.0, "TexLLV": 0.0, "TexURU": 1.0, "TexURV": 1.0, "BBRadius": -1.0}
    fields |= {"BBHScale": 1.0, "AutoCenter": int(any(template.centre))}
    fields |= {"XShift": 0.0, "YShift": 0.0, "ZShift": 0.0, "Height": 0.0}
    element = SubElement(library, "Template")
    for tag, value in fields.items():
        SubElement(element, tag).text = f"{value:f}" if isinstance(value, float) else str(value)
    low, high = (_UNMEASURED,) * 3, (-_UNMEASURED,) * 3
    points = [low, high, high if template.centre_is_unknown else template.centre]
    if template.measure and template.measure.centre == template.centre:
        points[:2] = template.measure.low, template.measure.high
    for tag, point in zip(_BOUNDS, points, strict=True):
        SubElement(element, tag, {axis: f"{at:f}" for axis, at in zip("XYZ", point, strict=True)})
    SubElement(element, "Placement")


def name_hash(name: str) -> int:
    """The sdbm hash, as a signed 32-bit number."""
    value = 0
    for byte in name.encode():
        value = (value * 65599 + byte) % 2**32
    return value - 2**32 * (value >> 31)


def _colour(rgba: bytes) -> int:
    return -1 if rgba == DEFAULT_COLOUR else int.from_bytes(b"\xff" + rgba[:3], signed=True)

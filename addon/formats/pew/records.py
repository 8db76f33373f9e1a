"""The records of a PEW that Wartable edits, each reader beside its writer."""

import re
import struct

import numpy as np

from ..arrays import Ints
from ..cursor import Cursor
from ..errors import WartableError
from ..kinds import Kind, wrong_kind
from .data import (
    MAX_METRES,
    MAX_RECORDS,
    Header,
    Island,
    Layer,
    Material,
    Place,
    Selection,
    Template,
)
from .text import read_string, read_text, write_string, write_text

LENGTH_OFFSET = 7
VERSIONS = (58, 59, 60)
_ROAD_ENDS_SIZE = 96


def read_header(cursor: Cursor) -> Header:
    if not re.match(rb"POSEW\d\d", cursor.data):
        raise wrong_kind(cursor.data, Kind.PEW)
    version = int(cursor.take(LENGTH_OFFSET, "the signature")[-2:])
    if version not in VERSIONS:
        raise cursor.error(f"this is PEW version {version}; Wartable reads 58, 59 and 60.", back=2)
    (unknown,) = cursor.unpack("4xI", "the header")
    folders = read_string(cursor, "the material folder"), read_string(cursor, "the model folder")
    cell_size, segment_size = cursor.unpack("2f", "the cell size")
    check_cell_size(cell_size, cursor.offset - 8)
    class_name = read_string(cursor, "the class name")
    return Header(version, unknown, *folders, cell_size, segment_size, class_name)


def write_header(header: Header) -> bytes:
    """With a Length of 0, which the writer fills in."""
    if header.version not in VERSIONS:
        raise WartableError(f"There is no PEW version {header.version}. Choose 58, 59 or 60.")
    return (
        b"POSEW%d" % header.version
        + struct.pack("<4xI", header.unknown)
        + write_string(header.material_folder)
        + write_string(header.model_folder)
        + struct.pack("<2f", header.cell_size, header.segment_size)
        + write_string(header.class_name)
    )


def check_cell_size(size: float, offset: int) -> None:
    if not 1e-3 <= size <= 1e5:
        raise WartableError(f"the cell size is {size:g} m, which is not usable.", offset=offset)


def read_template(cursor: Cursor) -> Template:
    path, name = read_string(cursor, "a model's path"), read_string(cursor, "a model's name")
    kind, outline, colour, width, length, number = cursor.unpack("I4s4s2dI", "a template")
    centre = _metres(cursor, 3, "a template's centre")
    start = cursor.skip(84, "a template's settings")
    if cursor.u16("a template's road flag"):
        cursor.skip(_ROAD_ENDS_SIZE, "a road's ends")
    for _ in range(cursor.count("named vectors", 12, MAX_RECORDS)):
        read_string(cursor, "a vector's name")
        cursor.skip(4, "a named vector")
        cursor.skip(12 * cursor.count("vector points", 12), "vector points")
    cursor.skip(4, "a template's marker")
    settings = cursor.data[start : cursor.offset]
    return Template(number, path, name, kind, outline, colour, (width, length), centre, settings)


def write_template(template: Template) -> bytes:
    shape = (template.kind, template.outline, template.colour, *template.bounds, template.id)
    return (
        write_string(template.path)
        + write_string(template.name)
        + struct.pack("<I4s4s2dI3f", *shape, *template.centre)
        + (template.settings or _default_settings(template))
    )


def _default_settings(template: Template) -> bytes:
    """The same bounds for the visible shape, no random placement, no road, a round marker."""
    ranges = (0, 50.0, 50.0, 0, 20.0, 20.0, 0, 180.0, 180.0)  # scale, rotation, orientation
    shape = (*template.bounds, *template.centre)
    return struct.pack("<2d3fH" + "H2d" * 3 + "6xI", *shape, 1, *ranges, 1)


def read_layers(cursor: Cursor, island: Island) -> tuple[bytes, list[Layer]]:
    """The current layer's name, and the layers with their cells as order A would have them."""
    count = cursor.count("layers", 10, limit=256)
    current = read_string(cursor, "the current layer's name")
    return current, [_read_layer(cursor, island) for _ in range(count)]


def _read_layer(cursor: Cursor, island: Island) -> Layer:
    shift = cursor.u32("a layer's size")
    rows, columns = island.layer_shape(min(shift, 32))
    if not rows * columns:
        raise cursor.error(f"a layer's size type is {shift}, which leaves no cells.", back=4)
    layer = Layer(read_string(cursor, "a layer's name"), shift)
    style = cursor.u16("a layer's style")
    if style == 0:
        layer.old_tables = cursor.take(rows * columns * 33 // 4 + 2, "a layer's tables")
        return layer
    if style != 1:
        raise cursor.error(f"a layer's style is {style}; only 0 and 1 are known.", back=2)
    for _ in range(cursor.count("materials", 12, MAX_RECORDS)):
        flags, name = cursor.u32("a material"), read_string(cursor, "a material's name")
        layer.materials.append(Material(flags, name, cursor.u32("a material's type")))
    cells = cursor.array("<u4", rows * columns, "a layer's cells")
    layer.cells = cells.reshape(columns, rows).T.copy()
    return layer


def write_layers(island: Island, order: str) -> bytes:
    parts = [struct.pack("<I", len(island.layers)), write_string(island.current_layer)]
    for layer in island.layers:
        parts += [struct.pack("<I", layer.size_shift), write_string(layer.name)]
        if layer.cells is None:
            parts += [bytes(2), layer.old_tables]
            continue
        parts.append(struct.pack("<HI", 1, len(layer.materials)))
        for material in layer.materials:
            flags, kind = struct.pack("<I", material.flags), struct.pack("<I", material.type)
            parts += [flags, write_string(material.name), kind]
        parts.append(in_layer_order(layer.cells, order).T.astype("<u4").tobytes())
    return b"".join(parts)


def in_layer_order(cells: Ints, order: str) -> Ints:
    """Order B is a half turn from A, so this goes both ways."""
    return cells[::-1, ::-1] if order == "B" else cells


def read_place(cursor: Cursor, text_form: str) -> Place | None:
    present = cursor.take(2, "a place")
    if not any(present):
        return None
    flags = present + cursor.take(2, "a place")
    class_name = read_string(cursor, "a place's class")
    looks = cursor.take(14, "a place's colours")
    position, size = _metres(cursor, 2, "a place's position"), _metres(cursor, 2, "a place's size")
    number = cursor.u32("a place's ID")
    name, kind, config = (read_text(cursor, text_form, "a place's text") for _ in range(3))
    return Place(class_name, name, kind, position, size, number, config, flags, looks)


def write_place(place: Place | None, text_form: str) -> bytes:
    if place is None:
        return bytes(2)
    return (
        place.flags
        + write_string(place.class_name)
        + place.looks
        + struct.pack("<4fI", *place.position, *place.size, place.id)
        + b"".join(write_text(text, text_form) for text in (place.name, place.kind, place.config))
    )


def read_selections(cursor: Cursor) -> list[Selection]:
    selections: list[Selection] = []
    for _ in range(cursor.count("selections", 6, MAX_RECORDS)):
        name = read_text(cursor, "u16 count", "a selection's name")
        members = cursor.array("<u4", 3 * cursor.count("selected objects", 12), "a selection")
        selections.append(Selection(name, members.reshape(-1, 3).copy()))
    return selections


def write_selections(selections: list[Selection]) -> bytes:
    return struct.pack("<I", len(selections)) + b"".join(
        write_text(selection.name, "u16 count")
        + struct.pack("<I", len(selection.members))
        + np.asarray(selection.members, "<u4").tobytes()
        for selection in selections
    )


def _metres(cursor: Cursor, count: int, what: str) -> tuple[float, ...]:
    values = cursor.unpack(f"{count}f", what)
    if not all(abs(value) <= MAX_METRES for value in values):
        raise cursor.error(f"{what} is not a usable number.", back=4 * count)
    return values

"""The three files that take an island into Terrain Builder: heights, objects and templates."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from ..arrays import Array, Floats
from ..errors import WartableError
from ..reporting import counted, note, progress, quoted, warn
from . import ground, wrp
from .data import DEFAULT_COLOUR, Island, Template
from .templates import full_path, model_name
from .text import decode

EASTING = 200_000  # where Terrain Builder puts every map's west edge
SUFFIXES = (".asc", ".txt", ".tml")
_ROWS_AT_ONCE = 50_000
_UNMEASURED = 999.0


def files(island: Island, path: Path, code_page: str = "cp1250") -> dict[Path, bytes]:
    """The contents of NAME.asc, NAME.txt and NAME.tml."""
    ground.check_writable(island)
    wrp.warn_of_estimates(island)
    wrp.warn_of_losses(island)
    stem = path.stem if path.suffix.lower() in SUFFIXES else path.name
    names = _unique_names(island.templates, code_page)
    contents = (
        write_heights(island),
        write_objects(island, names),
        write_library(island, names, stem, code_page),
    )
    note("Import the .tml first, then the .txt with relative heights. Surfaces are not exported.")
    return {path.with_name(stem + end): data for end, data in zip(SUFFIXES, contents, strict=True)}


def write_heights(island: Island) -> bytes:
    """An ESRI grid. Terrain Builder takes its values as vertices, so nothing is shifted."""
    rows, columns = island.heights.shape
    header = (
        f"ncols         {columns}\nnrows         {rows}\n"
        f"xllcorner     {EASTING:f}\nyllcorner     {0:f}\n"
        f"cellsize      {island.header.cell_size:f}\nNODATA_value  -9999\n"
    )
    line = b" ".join([b"%.7g"] * columns) + b"\n"
    lines = [header.encode()]
    for row in island.heights[::-1]:
        lines.append(line % tuple(row.astype(np.float64).round(4).tolist()))
        progress(0.3 + 0.4 * len(lines) / rows)
    return b"".join(lines)


def write_objects(island: Island, names: list[str]) -> bytes:
    """Each object's centre on the map, with its foot's height above the ground."""
    table, rows = wrp.objects_with_models(island)
    matrices = table["matrix"].astype(np.float64)
    east, _, north = matrices[:, :, 3].T
    angles = _yaw_pitch_roll(matrices[:, :, :3])
    numbers = np.column_stack(
        [east + EASTING, north, angles, ground.scales(table), table["elevation"]]
    )
    cells: Array = np.array(names, object)[rows]
    parts = []
    for start in range(0, len(table), _ROWS_AT_ONCE):
        batch = slice(start, start + _ROWS_AT_ONCE)
        values = np.column_stack([cells[batch], numbers[batch].round(6) + 0.0])
        text = ('"%s";' + "%.6f;" * 7 + "\n") * len(values) % tuple(values.ravel())
        parts.append(text.encode())
        progress(0.7 + 0.3 * start / len(table))
    return b"".join(parts)


def _yaw_pitch_roll(axes: Floats) -> Floats:
    """In degrees. With Z up, the rotation is Ry(roll) Rx(pitch) Rz(-yaw)."""
    lengths = np.linalg.norm(axes, axis=1)
    turn = (axes / np.maximum(lengths, 1e-12)[:, None])[:, [0, 2, 1]][:, :, [0, 2, 1]]
    distorted = (np.ptp(lengths, axis=1) > 1e-3 * lengths.max(axis=1)) | (
        np.linalg.det(turn) < 0.999
    )
    if distorted.any():
        warn(
            f"Terrain Builder cannot mirror, shear or stretch: "
            f"{counted(int(distorted.sum()), 'object')} get a rotation and a mean scale."
        )
    level = np.hypot(turn[:, 1, 0], turn[:, 1, 1])
    pitch = np.arctan2(-turn[:, 1, 2], level)
    on_end = level < 1e-5  # then yaw and roll turn about the same axis
    roll = np.where(on_end, 0.0, np.arctan2(turn[:, 0, 2], turn[:, 2, 2]))
    yaw = np.where(
        on_end, np.arctan2(turn[:, 0, 1], turn[:, 0, 0]), np.arctan2(-turn[:, 1, 0], turn[:, 1, 1])
    )
    return np.column_stack([np.degrees(yaw).round(6) % 360, np.degrees(pitch), np.degrees(roll)])


def write_library(island: Island, names: list[str], title: str, code_page: str) -> bytes:
    looks = {"shape": "rectangle", "default_fill": "-1", "default_outline": "-1", "tex": "0"}
    library = Element("Library", {"name": _plain(title, "library name"), **looks})
    for template, name in zip(island.templates, names, strict=True):
        path = decode(full_path(island.header.model_folder, template.path), code_page)
        if template.path:
            _add_template(library, template, name, _plain(path, "model path"))
    indent(library, "    ")
    text = tostring(library, "unicode", short_empty_elements=False)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def _add_template(library: Element, template: Template, name: str, path: str) -> None:
    fields: dict[str, object] = {
        "Name": name,
        "File": path,
        "Date": "01/01/00 00:00:00",  # older than any model, which has not been measured
        "Archive": "",
        "Fill": _colour(template.colour),
        "Outline": _colour(template.outline),
        "Scale": 1.0,
        "Hash": name_hash(name),
    }
    for quantity in ("Scale", "Yaw", "Pitch", "Roll"):
        fields |= {f"{quantity}RandMin": 0.0, f"{quantity}RandMax": 0.0}
    fields |= {"TexLLU": 0.0, "TexLLV": 0.0, "TexURU": 1.0, "TexURV": 1.0, "BBRadius": -1.0}
    fields |= {"BBHScale": 1.0, "AutoCenter": 0, "XShift": 0.0, "YShift": 0.0, "ZShift": 0.0}
    fields["Height"] = 0.0
    element = SubElement(library, "Template")
    for tag, value in fields.items():
        SubElement(element, tag).text = f"{value:f}" if isinstance(value, float) else str(value)
    for tag, point in (
        ("BoundingMin", [_UNMEASURED] * 3),
        ("BoundingMax", [-_UNMEASURED] * 3),
        ("BoundingCenter", template.centre),
    ):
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


def _unique_names(templates: list[Template], code_page: str) -> list[str]:
    """The list names templates, not paths, so two models called alike must be told apart."""
    names: dict[str, str] = {}
    for template in templates:
        name = decode(template.name or model_name(template.path), code_page)
        if re.search(r'[";]', _plain(name, "template name")):
            raise WartableError(
                f"The template name {quoted(name)} has a quote or a semicolon, "
                "which would break Terrain Builder's list. Rename the template."
            )
        wanted = name
        while not name or name.lower() in names:
            name += f"_{template.id}"
        if name != wanted and template.path:
            warn(f"Several templates are called {quoted(wanted)}; one becomes {quoted(name)}.")
        names[name.lower()] = name
    return list(names.values())


def _plain(text: str, what: str) -> str:
    if not text.isprintable():
        raise WartableError(f"The {what} {quoted(text)} has a control character. Remove it.")
    return text

"""A mesh without an object, which holds what Blender's transforms cannot.

It has a vertex per object as imported, so that an untouched object keeps its exact matrix and a
copy inherits its colours. Its custom properties keep the sections that are not edited.
"""

import json
import struct
from dataclasses import asdict, dataclass, replace

import numpy as np
from bpy.types import Mesh, Object

from ...formats.arrays import Array, Bools, Floats, batches
from ...formats.cursor import Cursor
from ...formats.errors import WartableError
from ...formats.pew import Island, Objects, ground, records, text
from ...formats.pew.data import NO_RECORDS, OBJECT, Drawing, Header, Readings, WrpDetails
from ...formats.pew.text import read_string, write_string
from ..blender import attributes, meshes
from .properties import part_of

HEADER_TEXTS = ("material_folder", "model_folder", "class_name")
_AXES = ("pew_right", "pew_up", "pew_forward", "position")
_WHOLE_NUMBERS = ("slot", "id", "present", "movable", "outline", "colour", "template")
_SECTIONS = ("old_textures", "catalogues", "blue_edge", "backgrounds", "tail")
_LAYOUT_1_READINGS = {"special_part_size": 6, "second_zone_list": False}  # the only ones it knew


@dataclass
class Originals:
    objects: Objects
    clearance: Floats  # of each foot above the ground, at import
    in_region: Bools


def store(name: str, island: Island, in_region: Bools, outside_heights: Floats) -> Mesh:
    table = island.objects.table
    mesh = meshes.point_mesh(f"{name} Originals", table["matrix"][:, :, 3])
    for axis, attribute in enumerate(_AXES[:3]):
        attributes.write(mesh, attribute, "FLOAT_VECTOR", "POINT", table["matrix"][:, :, axis])
    for field in _WHOLE_NUMBERS:
        attributes.write(mesh, f"pew_{field}", "INT", "POINT", table[field].astype(np.int32))
    halves = table["size"].copy().view(np.int32)  # Blender has no 64-bit attribute
    attributes.write(mesh, "pew_size", "INT32_2D", "POINT", halves)
    attributes.write(mesh, "pew_elevation", "FLOAT", "POINT", table["elevation"])
    attributes.write(mesh, "pew_clearance", "FLOAT", "POINT", ground.clearance(island, table))
    attributes.write(mesh, "pew_in_region", "BOOLEAN", "POINT", in_region)

    names = island.objects.names.items()
    kept = {name: getattr(island, name) for name in _SECTIONS} | {
        "header": records.write_header(island.header),
        "zones": island.zones.data,
        "roads": island.roads.data,
        "second_zones": island.second_zones.data,
        "layers": records.write_layers(island, "A"),
        "selections": records.write_selections(island.selections),
        "names": b"".join(struct.pack("<I", slot) + write_string(name) for slot, name in names),
        "outside_heights": outside_heights.astype("<f4").tobytes(),
    }
    for key, data in kept.items():
        if data:
            mesh[key] = data
    mesh["slot_count"] = island.objects.slot_count
    mesh["readings"] = json.dumps(asdict(island.readings))
    if island.wrp:
        mesh["wrp_grid"] = json.dumps([island.wrp.material_grid, island.wrp.material_cell_size])
        mesh["wrp_ending"] = island.wrp.ending
    return mesh


def _kept_mesh(obj: Object) -> Mesh:
    mesh: Mesh | None = part_of(obj).originals
    if mesh is None or "header" not in mesh:
        raise WartableError(
            f'"{obj.name}" has lost its Originals mesh, which holds what the file needs besides '
            "the scene. Undo that, or import the file again."
        )
    return mesh


def read_objects(obj: Object) -> Originals:
    mesh = _kept_mesh(obj)

    def values(name: str, kind: attributes.Kind) -> Array:
        return attributes.require(mesh, name, kind, "POINT", mesh.name)

    table = np.empty(len(mesh.vertices), OBJECT)
    columns = [values(name, "FLOAT_VECTOR") for name in _AXES]
    for batch in batches(len(table)):
        table["matrix"][batch] = np.stack([column[batch] for column in columns], axis=-1)
    for field in _WHOLE_NUMBERS:
        table[field] = values(f"pew_{field}", "INT")
    table["size"] = values("pew_size", "INT32_2D").view(np.float64)[:, 0]
    table["elevation"] = values("pew_elevation", "FLOAT")
    objects = Objects(table, mesh["slot_count"], read_names(obj))
    return Originals(objects, values("pew_clearance", "FLOAT"), values("pew_in_region", "BOOLEAN"))


def shift(obj: Object, rise: Floats, growth: Floats) -> None:
    """Raise the objects as imported, and add to their heights above the ground."""
    mesh = _kept_mesh(obj)
    attributes.set_positions(mesh, attributes.positions(mesh) + np.outer(rise, (0, 1, 0)))
    for name in ("pew_elevation", "pew_clearance"):
        before = attributes.require(mesh, name, "FLOAT", "POINT", mesh.name)
        attributes.write(mesh, name, "FLOAT", "POINT", before + growth)


def read_names(obj: Object) -> dict[int, bytes]:
    cursor = Cursor(_kept_mesh(obj).get("names", b""))
    names = {}
    while cursor.remaining:
        slot = cursor.u32("a named object")
        names[slot] = read_string(cursor, "an object's name")
    return names


def read_header(obj: Object) -> Header:
    return records.read_header(Cursor(_kept_mesh(obj)["header"]))


def edited_header(obj: Object) -> Header:
    part = part_of(obj)
    header = replace(read_header(obj), version=part.version, segment_size=part.segment_size)
    for field in HEADER_TEXTS:
        edited = text.encode(getattr(part, field), part.code_page, getattr(header, field))
        setattr(header, field, edited)
    return header


def read_readings(obj: Object) -> Readings:
    return Readings(**_LAYOUT_1_READINGS | json.loads(_kept_mesh(obj)["readings"]))


def outside_heights(obj: Object) -> Floats:
    return np.frombuffer(_kept_mesh(obj).get("outside_heights", b""), "<f4")


def restore_sections(obj: Object, island: Island) -> None:
    """Give an island that has its heights all that was kept as bytes."""
    mesh = _kept_mesh(obj)
    for name in _SECTIONS:
        setattr(island, name, mesh.get(name, b""))
    island.zones, island.roads = Drawing(mesh["zones"]), Drawing(mesh["roads"])
    island.second_zones = Drawing(mesh.get("second_zones", NO_RECORDS))
    island.readings = read_readings(obj)
    if "wrp_grid" in mesh:
        (rows, columns), cell_size = json.loads(mesh["wrp_grid"])
        island.wrp = WrpDetails((rows, columns), cell_size, mesh["wrp_ending"])
    island.current_layer, island.layers = records.read_layers(Cursor(mesh["layers"]), island)
    island.selections = records.read_selections(Cursor(mesh["selections"]))

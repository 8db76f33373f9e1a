"""The object list of a PEW, which can hold millions of records of varying size."""

import struct
from array import array

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array, Ints
from ..cursor import Cursor
from ..errors import WartableError
from .data import MAX_METRES, MAX_SLOTS, OBJECT, Objects
from .text import read_string, write_string

# A record is a head, a name and a foot. A deleted slot is two zero bytes.
_HEAD = np.dtype([(name, OBJECT[name]) for name in ("present", "movable", "id", "matrix", "size")])
_FOOT = np.dtype([(name, OBJECT[name]) for name in ("elevation", "outline", "colour", "template")])
_NO_NAME = write_string(b"")
_DELETED_SIZE = 2


def gather_records(data: bytes, offsets: Ints, record: np.dtype[np.void]) -> Array:
    """The records that begin at the given offsets."""
    if not len(offsets):
        return np.zeros(0, record)
    windows = sliding_window_view(np.frombuffer(data, np.uint8), record.itemsize)
    return np.asarray(windows[offsets].view(record)[:, 0])


def scatter_records(buffer: Array, offsets: Ints, records: Array) -> None:
    """Put records, or copies of a single one, at the given offsets."""
    if len(offsets):
        windows = sliding_window_view(buffer, records.itemsize, writeable=True)
        windows[offsets] = records.view(np.uint8).reshape(-1, records.itemsize)


def copy_fields(source: Array, target: Array, record: np.dtype[np.void]) -> Array:
    for name in record.names or ():
        target[name] = source[name]
    return target


def check_matrices(table: Array, offsets: Ints) -> None:
    usable = np.abs(table["matrix"]) <= MAX_METRES
    if not usable.all():
        row = int(usable.all(axis=(1, 2)).argmin())
        raise WartableError(
            f"the position or rotation of object {table['id'][row]} is not a usable number.",
            offset=int(offsets[row]),
        )


def read_objects(cursor: Cursor) -> Objects:
    slot_count = cursor.count("objects", _DELETED_SIZE, MAX_SLOTS)
    bounds, names = _find_records(cursor, slot_count)
    slots = np.flatnonzero(np.diff(bounds) > _DELETED_SIZE)
    table = np.empty(len(slots), OBJECT)
    table["slot"] = slots
    copy_fields(gather_records(cursor.data, bounds[slots], _HEAD), table, _HEAD)
    feet = gather_records(cursor.data, bounds[slots + 1] - _FOOT.itemsize, _FOOT)
    copy_fields(feet, table, _FOOT)
    check_matrices(table, bounds[slots])
    return Objects(table, slot_count, names)


def _find_records(cursor: Cursor, count: int) -> tuple[Ints, dict[int, bytes]]:
    """Where each slot begins and the last ends, and the names on the way."""
    data, offset = cursor.data, cursor.offset
    bounds = array("q", [offset])
    names = {}
    head, foot = _HEAD.itemsize, _FOOT.itemsize
    unnamed_size = head + len(_NO_NAME) + foot
    for slot in range(count):
        if data.startswith(b"\0\0", offset):
            offset += _DELETED_SIZE
        elif data.startswith(_NO_NAME, offset + head):
            offset += unnamed_size
        else:
            cursor.offset = min(offset, len(data))
            cursor.skip(head, f"object {slot}")
            names[slot] = read_string(cursor, f"the name of object {slot}")
            offset = cursor.offset + foot
        bounds.append(offset)
    cursor.skip(offset - cursor.offset, "the last objects")
    return np.array(bounds), names


def write_objects(objects: Objects) -> bytes:
    table, slots = objects.table, objects.table["slot"]
    sizes = np.full(objects.slot_count, _DELETED_SIZE)
    sizes[slots] = _HEAD.itemsize + len(_NO_NAME) + _FOOT.itemsize
    names = {
        slot: write_string(name)
        for slot, name in objects.names.items()
        if slot < len(sizes) and sizes[slot] > _DELETED_SIZE
    }
    for slot, name in names.items():
        sizes[slot] += len(name) - len(_NO_NAME)
    ends = np.cumsum(sizes)
    starts = ends - sizes

    buffer = np.zeros(int(sizes.sum()), np.uint8)
    heads = copy_fields(table, np.empty(len(table), _HEAD), _HEAD)
    scatter_records(buffer, starts[slots], heads)
    buffer[starts[slots] + _HEAD.itemsize] = _NO_NAME[0]
    view = buffer.data
    for slot, name in names.items():
        start = int(starts[slot]) + _HEAD.itemsize
        view[start : start + len(name)] = name
    feet = copy_fields(table, np.empty(len(table), _FOOT), _FOOT)
    scatter_records(buffer, ends[slots] - _FOOT.itemsize, feet)
    return struct.pack("<I", objects.slot_count) + view

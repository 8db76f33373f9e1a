"""The object list of a PEW, which can hold millions of records of varying size."""

import re

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array, Ints, batches, gather_records
from ..cursor import Cursor
from ..errors import WartableError
from .data import MAX_METRES, MAX_SLOTS, OBJECT, Objects
from .text import read_string, write_string

# A record is a head, a name and a foot. A deleted slot is two zero bytes.
_HEAD = np.dtype([(name, OBJECT[name]) for name in ("present", "movable", "id", "matrix", "size")])
_FOOT = np.dtype([(name, OBJECT[name]) for name in ("elevation", "outline", "colour", "template")])
_NO_NAME = write_string(b"")
_DELETED_SIZE = 2
_UNNAMED_SIZE = _HEAD.itemsize + len(_NO_NAME) + _FOOT.itemsize
_RUN = re.compile(
    rb"(?s)(?P<deleted>(?:\0\0)++)|(?P<unnamed>(?:(?!\0\0).{%d}%s.{%d})++)"
    % (_HEAD.itemsize, _NO_NAME, _FOOT.itemsize)
)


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
    for batch in batches(len(table)):
        rows = table[batch]
        for record, offsets in (
            (_HEAD, bounds[rows["slot"]]),
            (_FOOT, bounds[rows["slot"] + 1] - _FOOT.itemsize),
        ):
            copy_fields(gather_records(cursor.data, offsets, record), rows, record)
    check_matrices(table, bounds[slots])
    return Objects(table, slot_count, names)


def _find_records(cursor: Cursor, count: int) -> tuple[Ints, dict[int, bytes]]:
    """Where each slot begins and the last ends, and the names on the way.

    A pattern takes each run of unnamed objects or deleted slots in one step.
    """
    start, slot = cursor.offset, 0
    sizes, repeats, names = list[int](), list[int](), dict[int, bytes]()
    while slot < count:
        begin = cursor.offset
        if run := _RUN.match(cursor.data, begin):
            size = _UNNAMED_SIZE if run.lastgroup == "unnamed" else _DELETED_SIZE
            repeat = min((run.end() - begin) // size, count - slot)
            cursor.offset += size * repeat
        else:
            cursor.skip(_HEAD.itemsize, f"object {slot}")
            names[slot] = read_string(cursor, f"the name of object {slot}")
            cursor.skip(_FOOT.itemsize, f"object {slot}")
            size, repeat = cursor.offset - begin, 1
        sizes.append(size)
        repeats.append(repeat)
        slot += repeat
    return np.cumsum(np.repeat([start, *sizes], [1, *repeats])), names


def write_objects(objects: Objects) -> memoryview:
    """The records, without their count."""
    table, slots = objects.table, objects.table["slot"]
    sizes = np.full(objects.slot_count, _DELETED_SIZE)
    sizes[slots] = _UNNAMED_SIZE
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
    for batch in batches(len(table)):
        rows = table[batch]
        for record, offsets in (
            (_HEAD, starts[rows["slot"]]),
            (_FOOT, ends[rows["slot"]] - _FOOT.itemsize),
        ):
            scatter_records(buffer, offsets, copy_fields(rows, np.empty(len(rows), record), record))
    buffer[starts[slots] + _HEAD.itemsize] = _NO_NAME[0]
    view = buffer.data
    for slot, name in names.items():
        start = int(starts[slot]) + _HEAD.itemsize
        view[start : start + len(name)] = name
    return view

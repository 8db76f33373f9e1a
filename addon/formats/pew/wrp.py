"""8WVR, the unbinarised terrain that Arma's tools pack for the game. It becomes an Island too."""

import struct
from array import array
from dataclasses import replace

import numpy as np

from ..arrays import Array, Ints, gather_records
from ..cursor import Cursor
from ..errors import WartableError
from ..kinds import Kind, wrong_kind
from ..reporting import counted, warn
from . import ground
from .data import (
    LABEL,
    MAX_RECORDS,
    MAX_SLOTS,
    MAX_TEMPLATES,
    RVMAT,
    SEA,
    Header,
    Island,
    Layer,
    Material,
    Objects,
    Readings,
    WrpDetails,
    blank_layer,
    cell_indices,
    new_objects,
)
from .numbering import with_ids_as_slots
from .objects import check_matrices, scatter_records
from .records import check_cell_size
from .templates import full_path, template_for
from .text import MAX_TEXT

_MAGIC = b"8WVR"
_RECORD = np.dtype([("axes", "<f4", (4, 3)), ("id", "<u4"), ("path_size", "<u4")])
_NOT_A_NUMBER = b"\x88\x7f\xc8\x7f"
_PART_BREAK = b"\n"  # between the paths of a material that has several


def read(data: bytes) -> Island:
    if not data.startswith(_MAGIC):
        raise wrong_kind(data, Kind.WRP)
    cursor = Cursor(data, len(_MAGIC))
    grid = ground.read_grid_size(cursor, "the material grid", least=1)
    shape = ground.read_grid_size(cursor, "the terrain", least=2)
    (material_cell_size,) = cursor.unpack("f", "the cell size")
    cell_size = material_cell_size * grid[1] / shape[1]
    check_cell_size(cell_size, cursor.offset - 4)

    island = Island(
        Header(cell_size=float(np.float32(cell_size))), ground.read_heights(cursor, shape)
    )
    cells = cursor.array("<u2", grid[0] * grid[1], "the material grid").reshape(grid)
    count = cursor.count("materials", 4, MAX_RECORDS)
    materials = [_read_material(cursor, index) for index in range(count)]
    shift = max(shape[1] // grid[1], 1).bit_length() - 1
    island.layers = [Layer(b"Base", shift, materials, cells.astype(np.uint32))]
    _read_objects(cursor, island)
    island.wrp = WrpDetails(grid, material_cell_size, ending=cursor.rest())
    _estimate_centres(island)
    return island


def _read_path(cursor: Cursor, what: str) -> bytes:
    path = cursor.take(cursor.count(f"letters in {what}", 1, MAX_TEXT // 2), what)
    if b"\0" in path or _PART_BREAK in path:
        raise cursor.error(f"{what} is not text.", back=len(path))
    return path


def _read_material(cursor: Cursor, index: int) -> Material:
    name = b""
    while part := _read_path(cursor, "a material's path"):
        name += _PART_BREAK * bool(name) + part
        if len(name) >= MAX_TEXT:
            raise cursor.error(f"material {index} has no end.")
    return Material(RVMAT, name) if name or index else Material(LABEL, SEA)


def _read_objects(cursor: Cursor, island: Island) -> None:
    """There is no count: the list ends at a record without a path."""
    data, offset = cursor.data, cursor.offset
    offsets, models = array("q"), array("q")
    numbers: dict[bytes, int] = {}  # by a path, with its length in front
    record_size = _RECORD.itemsize
    while True:
        size = int.from_bytes(data[offset + record_size - 4 : offset + record_size], "little")
        key = data[offset + record_size - 4 : offset + record_size + min(size, MAX_TEXT)]
        if key not in numbers:
            cursor.offset = offset
            cursor.skip(record_size - 4, f"object {len(offsets)} or the closing record")
            if not (path := _read_path(cursor, "a model's path")):
                break
            numbers[key] = len(numbers) + 1
            island.templates.append(template_for(numbers[key], path))
        if len(numbers) > MAX_TEMPLATES or len(offsets) >= MAX_SLOTS:
            limits = f"{MAX_TEMPLATES:,} models or {MAX_SLOTS:,} objects"
            raise WartableError(f"there are over {limits}, Wartable's limit.", offset=offset)
        offsets.append(offset)
        models.append(numbers[key])
        offset += record_size + size
    cursor.offset = offset
    island.objects = _as_objects(data, np.array(offsets), np.array(models))


def _as_objects(data: bytes, offsets: Ints, models: Ints) -> Objects:
    found = gather_records(data, offsets, _RECORD)
    table = new_objects(len(found))
    table["id"], table["template"] = found["id"], models
    table["matrix"] = found["axes"].transpose(0, 2, 1)
    check_matrices(table, offsets)
    table["size"] *= ground.scales(table)
    ids = found["id"].astype(np.int64)
    rising = (np.diff(ids) > 0).all() and ids.max(initial=0) < MAX_SLOTS // 2
    table["slot"] = ids if rising else np.arange(len(ids))
    return Objects(table, int(table["slot"].max(initial=-1)) + 1)


def _estimate_centres(island: Island) -> None:
    """Most objects stand on the ground, so a model's centre is at their median height above it."""
    table = island.objects.table
    rise = table["matrix"][:, 1, 1]
    upright = rise > table["size"] / 2
    heights = ground.clearance(island, table)[upright] / rise[upright]
    rows = island.template_rows(table["template"])[upright]
    medians = ground.medians_by(rows, heights, len(island.templates))
    for template, height in zip(island.templates, medians.clip(-1e4, 1e4), strict=True):
        template.centre = (0.0, float(np.float32(height)), 0.0)
        template.centre_is_estimate = True
    table["elevation"] = ground.clearance(island, table).clip(-1e9, 1e9)


def warn_of_estimates(island: Island) -> None:
    if count := sum(template.centre_is_estimate for template in island.templates):
        warn(
            f"A WRP does not store bounding centres. Those of {counted(count, 'model')} are "
            "estimated from their median height above the ground: check rare and raised ones."
        )


def warn_of_unknown_centres(island: Island) -> None:
    """For the files that hold where each model's centre is, not its foot."""
    unknown = [template.id for template in island.templates if template.centre_is_unknown]
    if count := int(np.isin(unknown, island.objects.table["template"]).sum()) if unknown else 0:
        warn(
            f"The centres of {counted(count, 'model')} are unknown, so the game would sink them "
            "by half. Add a library that has measured them, or the folder of the models."
        )


def as_project(island: Island) -> Island:
    """An island from a WRP, made to fit a PEW in the true layout."""
    warn_of_estimates(island)
    project = replace(island, wrp=None, layers=[], readings=Readings())
    project.templates = [
        replace(item, settings=b"") if item.centre_is_estimate else item
        for item in island.templates
    ]
    for layer in map(_with_every_material, island.layers):
        shape = project.layer_shape(layer.size_shift)
        if layer.cells is not None and layer.cells.shape != shape:
            warn("The material grid does not halve the terrain's evenly, so it is resampled.")
            cells = layer.cells[cell_indices(layer.cells.shape, island.heights.shape)]
            project.layers.append(replace(layer, size_shift=0, cells=cells))
        else:
            project.layers.append(layer)
    return with_ids_as_slots(ground.with_unit_sizes(project))


def _with_every_material(layer: Layer) -> Layer:
    missing = 0 if layer.cells is None else int(layer.cells.max()) + 1 - len(layer.materials)
    if missing <= 0:
        return layer
    warn(f"The surface uses {counted(missing, 'material')} that the WRP lacks, now without a name.")
    return replace(layer, materials=[*layer.materials, *[Material(RVMAT, b"")] * missing])


def write(island: Island) -> bytes:
    ground.check_writable(island)
    warn_of_losses(island)
    warn_of_unknown_centres(island)
    layer = island.surface or blank_layer(island)
    cells = np.asarray(layer.cells)
    if cells.max() > 0xFFFF:
        raise WartableError(f"A surface cell uses material {cells.max():,}; a WRP ends at 65,535.")
    rows, columns = island.heights.shape
    cell_size = island.header.cell_size * columns / cells.shape[1]
    ending = _NOT_A_NUMBER * 12 + struct.pack("<2I", island.objects.slot_count, 0)
    if island.wrp:
        cell_size, ending = island.wrp.material_cell_size, island.wrp.ending
    return b"".join(
        [
            _MAGIC,
            struct.pack("<4if", *cells.shape[::-1], columns, rows, cell_size),
            island.heights.astype("<f4").tobytes(),
            cells.astype("<u2").tobytes(),
            struct.pack("<i", len(layer.materials)),
            *(_write_material(material, island.header) for material in layer.materials),
            _write_objects(island).data,
            ending,
        ]
    )


def _write_material(material: Material, header: Header) -> bytes:
    names = (b"" if material.flags & LABEL else material.name).split(_PART_BREAK)
    paths = [full_path(header.material_folder, name) for name in names if name]
    return b"".join(struct.pack("<i", len(path)) + path for path in [*paths, b""])


def objects_with_models(island: Island) -> tuple[Array, Ints]:
    """The objects whose model has a path, and each one's position among the templates."""
    table = island.objects.table
    rows = island.template_rows(table["template"])
    known = np.array([*(bool(template.path) for template in island.templates), False])[rows]
    if not known.all():
        warn(f"Left out {counted(int((~known).sum()), 'object')} whose model has no path.")
    return table[known], rows[known]


def _write_objects(island: Island) -> Array:
    table, rows = objects_with_models(island)
    paths = [full_path(island.header.model_folder, template.path) for template in island.templates]
    found = np.empty(len(table), _RECORD)
    found["axes"], found["id"] = table["matrix"].transpose(0, 2, 1), table["id"]
    found["path_size"] = np.array([len(path) for path in paths], np.int64)[rows]
    sizes = found["path_size"].astype(np.int64) + _RECORD.itemsize
    starts = np.cumsum(sizes) - sizes

    buffer = np.empty(int(sizes.sum()), np.uint8)
    scatter_records(buffer, starts, found)
    order = np.argsort(rows, kind="stable")
    groups = np.split(starts[order], np.searchsorted(rows[order], np.arange(1, len(paths))))
    for path, group in zip(paths, groups, strict=False):
        scatter_records(buffer, group + _RECORD.itemsize, np.array([path]))
    return buffer


def warn_of_losses(island: Island) -> None:
    contents = {
        "places": any(island.places),
        "zones": island.zone_outlines,
        "road networks": island.roads.outlines,
        "selections": island.selections,
        "object names": any(island.objects.names.values()),
        "other surface layers": len(island.layers) > bool(island.surface),
        "backgrounds": any(island.backgrounds),
        "the unreadable tail": island.tail,
    }
    if lost := [what for what, present in contents.items() if present]:
        warn(f"Only a .pew can hold these, so they are left out: {', '.join(lost)}.")

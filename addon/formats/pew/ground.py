"""The ground of an island, and how objects stand on it."""

from dataclasses import replace

import numpy as np

from ..arrays import Array, Floats, Ints, batches
from ..cursor import Cursor
from ..errors import WartableError
from ..heightfield import cell_corners
from .data import MAX_METRES, MAX_SIDE, Island

_FLIP_EAST, _FLIP_NORTH, _TRANSPOSED = 1, 2, 4  # bits of a height order
_SAMPLE_SIZE = 4000
_NOTICEABLE = 0.1  # metres


def height_at(island: Island, east: Floats, north: Floats) -> Floats:
    """The engine's surface: each cell is cut from its south-east to its north-west corner."""
    cell = np.float64(island.header.cell_size)
    south_west, south_east, north_west, north_east, x, z = cell_corners(
        island.heights, east.astype(np.float64) / cell, north.astype(np.float64) / cell
    )
    return np.where(
        x + z <= 1,
        south_west + (south_east - south_west) * x + (north_west - south_west) * z,
        north_east + (north_west - north_east) * (1 - x) + (south_east - north_east) * (1 - z),
    )


def clearance(island: Island, table: Array) -> Floats:
    """How far above the ground each object's foot is. Its position is its model's centre."""
    centres = np.array([*(template.centre for template in island.templates), (0, 0, 0)], np.float64)
    rows = island.template_rows(table["template"])
    heights = np.empty(len(table))
    for batch in batches(len(table)):
        matrices, offsets = table["matrix"][batch], centres.take(rows[batch], axis=0)
        east, up, north = (
            matrices[:, :, 3] - np.einsum("nij,nj->ni", matrices[:, :, :3], offsets)
        ).T
        heights[batch] = up - height_at(island, east, north)
    return heights


def scales(table: Array) -> Floats:
    """Each object's scale: the mean length of its axes."""
    axes = table["matrix"][:, :, :3].astype(np.float64)
    return np.asarray(np.linalg.norm(axes, axis=1).mean(axis=1))


def size_unit(table: Array) -> float:
    """What a file writes as the relative size of an unscaled object: 1 or 100."""
    sample = table[:_SAMPLE_SIZE]
    ones = (sample["size"] < 10 * scales(sample)).sum()
    return 1.0 if ones > len(sample) / 2 or not len(sample) else 100.0


def with_unit_sizes(island: Island) -> Island:
    """The island with 1 as the relative size of an unscaled object."""
    if size_unit(island.objects.table) == 1:
        return island
    table = island.objects.table.copy()
    table["size"] /= 100
    return replace(island, objects=replace(island.objects, table=table))


def medians_by(groups: Ints, values: Floats, count: int) -> Floats:
    """The median of each of `count` groups; 0 for an empty one."""
    ordered = np.append(values[np.lexsort((values, groups))], 0.0)
    sizes = np.bincount(groups, minlength=count)
    middle = np.cumsum(sizes) - sizes + (sizes - 1) / 2
    low, high = np.floor(middle).astype(np.int64), np.ceil(middle).astype(np.int64)
    return np.where(sizes > 0, (ordered[low] + ordered[high]) / 2, 0.0)


def centre_misfits(island: Island, table: Array) -> Floats:
    """How much higher each template's centre must be for its objects to have their elevations.
    A project made without its models has no centres, and says that all is on the ground."""
    rows = island.template_rows(table["template"])
    rise = table["matrix"][:, 1, 1]
    upright = (rise > scales(table) / 2) & (rows >= 0)
    gaps = (clearance(island, table) - table["elevation"])[upright] / rise[upright]
    misfits = medians_by(rows[upright], np.nan_to_num(gaps).clip(-1e4, 1e4), len(island.templates))
    return np.where(np.abs(misfits) > _NOTICEABLE, misfits, 0.0)


def read_grid_size(cursor: Cursor, what: str, least: int) -> tuple[int, int]:
    """Rows and columns."""
    columns, rows = cursor.unpack("2I", f"the size of {what}")
    if not (least <= columns <= MAX_SIDE and least <= rows <= MAX_SIDE):
        raise cursor.error(
            f"{what} claims to be {columns:,}x{rows:,}; "
            f"each side must be from {least} to {MAX_SIDE:,}.",
            back=8,
        )
    return rows, columns


def read_heights(cursor: Cursor, shape: tuple[int, int]) -> Floats:
    start = cursor.offset
    heights = cursor.array("<f4", shape[0] * shape[1], "the heights")
    usable = np.abs(heights) <= MAX_METRES
    if not usable.all():
        index = int(usable.argmin())
        raise WartableError(f"height {index:,} is not a usable number.", offset=start + 4 * index)
    return heights.reshape(shape).copy()


def check_writable(island: Island) -> None:
    usable = np.abs(island.heights) <= MAX_METRES
    if not usable.all():
        row, column = np.argwhere(~usable)[0]
        raise WartableError(f"The height at column {column}, row {row} is not a usable number.")
    table = island.objects.table
    usable = np.abs(table["matrix"]) <= MAX_METRES
    if not usable.all():
        number = table["id"][usable.all(axis=(1, 2)).argmin()]
        raise WartableError(f"The transform of object {number} is not a usable number. Reset it.")


def from_file_order(stored: Floats, order: int) -> Floats:
    """Heights with the south-west first. Order 0 is that already, and is all that is documented."""
    return _flipped(stored.T if order & _TRANSPOSED else stored, order)


def to_file_order(heights: Floats, order: int) -> Floats:
    return _flipped(heights, order).T if order & _TRANSPOSED else _flipped(heights, order)


def _flipped(heights: Floats, order: int) -> Floats:
    return heights[:: -1 if order & _FLIP_NORTH else 1, :: -1 if order & _FLIP_EAST else 1]


def likeliest_height_order(island: Island) -> int:
    """The order in which the objects stand on the ground. It must win clearly to displace 0."""
    table = island.objects.table
    sample = table[:: len(table) // _SAMPLE_SIZE + 1]
    kinds, groups = np.unique(sample["template"], return_inverse=True)
    if len(sample) < 20 + 3 * len(kinds):
        return 0

    def misfit(order: int) -> float:
        heights = from_file_order(island.heights, order)
        trial = Island(island.header, heights, island.templates)
        gaps = clearance(trial, sample) - np.nan_to_num(sample["elevation"])
        return float(np.median(np.abs(gaps - medians_by(groups, gaps, len(kinds))[groups])))

    documented = misfit(0)
    if documented < 1:
        return 0
    rows, columns = island.heights.shape
    best = min(range(1, 8 if rows == columns else _TRANSPOSED), key=misfit)
    return best if misfit(best) < min(documented / 4, 0.5) else 0

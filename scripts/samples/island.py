"""An island with woods, a village and a road."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wartable.formats import pew
from wartable.formats.pew import ground
from wartable.formats.pew.data import RVMAT, Selection, new_objects

from .noise import rolling

PINE, OAK, ROCK, HOUSE, ROAD = range(1, 6)
_SHELF = 6.0  # metres above the sea
# Per template: its file, kind, colour, width and length, and the height of its centre
_TEMPLATES = {
    PINE: (b"pine", 1, (30, 76, 44), (8, 8), 9),
    OAK: (b"oak", 1, (72, 108, 42), (12, 12), 6),
    ROCK: (b"rock", 1, (140, 136, 128), (9, 7), 2),
    HOUSE: (b"house", 2, (205, 112, 84), (11, 16), 5),
    ROAD: (b"road_12", 3, (64, 62, 62), (8, 12.5), 0),
}


def skerry(size: int = 128, count: int = 1500) -> pew.Island:
    """`count` objects, some of them named, in a list with some deleted slots."""
    island = pew.blank(size, 10.0)
    north, east = np.mgrid[-1 : 1 : size * 1j, -1 : 1 : size * 1j]
    dome = 0.72 - np.hypot(east, north) + 0.2 * rolling(size, 11, 4)
    peaks = np.clip(dome - 0.3, 0, None) ** 1.3 * (260 + 160 * rolling(size, 12, 6))
    island.heights = (np.maximum(dome * 60, -30) + peaks).round(2).astype(np.float32)
    island.header.material_folder, island.header.class_name = b"skerry\\data\\", b"Skerry"
    for number, (name, kind, colour, bounds, centre) in _TEMPLATES.items():
        path, rgba = b"skerry\\models\\%s.p3d" % name, bytes([*colour, 255])
        island.templates.append(
            pew.Template(number, path, name, kind, rgba, rgba, bounds, (0, centre, 0))
        )

    layer = island.layers[0]
    quarter = len(layer.cells) // 2
    layer.materials += [
        pew.Material(RVMAT, b"Layers\\P_%03d-%03d_L00.rvmat" % (x, y))
        for y in (1, 0)
        for x in (0, 1)
    ]
    layer.cells[:] = np.kron([[1, 2], [3, 4]], np.ones((quarter, quarter), int))

    _add_objects(island, count)
    village, summit = (
        np.array([0.42, 0.27]) * size * 10,
        np.argwhere(island.heights == island.heights.max())[0],
    )
    island.places = [
        pew.Place(
            b"Skerry_Harbour", "Přístav".encode("cp1250"), b"NameVillage", tuple(village.round())
        ),
        pew.Place(b"Skerry_Peak", b"Gull Hill", b"Hill", tuple(summit[::-1] * 10.0), id=1),
    ]
    island.selections = [Selection(b"main road", np.array([(0, 0, 0), (1, 0, 0), (2, 0, 0)]))]
    return island


def example() -> pew.Island:
    """The same, with a level shelf for the village, and its street clear of trees."""
    island = skerry()
    table = island.objects.table
    east, north = table["matrix"][:, 0, 3], table["matrix"][:, 2, 3]
    is_road = table["template"] == ROAD

    def from_road(x: NDArray[Any], z: NDArray[Any]) -> NDArray[np.float64]:
        return np.hypot(x[..., None] - east[is_road], z[..., None] - north[is_road]).min(axis=-1)

    z, x = np.indices(island.heights.shape) * island.header.cell_size
    share = ((from_road(x, z) - 28) / 55).clip(0, 1)
    share = share**2 * (3 - 2 * share)
    island.heights[:] = (_SHELF + (island.heights - _SHELF) * share).round(2)

    is_wild = np.isin(table["template"], (PINE, OAK, ROCK))
    in_the_way = is_wild & (from_road(east, north) < 32)
    others = np.flatnonzero(is_wild & (from_road(east, north) > 60))[: in_the_way.sum()]
    east[in_the_way], north[in_the_way] = east[others] + 7, north[others] + 5
    houses = np.flatnonzero(table["template"] == HOUSE)
    turn = np.array([(0, 0, 1), (0, 1, 0), (-1, 0, 0)], np.float32)
    table["matrix"][houses[::5], :, :3] = table["matrix"][houses[::5], :, :3] @ turn
    table["matrix"][:, 1, 3] -= ground.clearance(island, table)
    return island


def _add_objects(island: pew.Island, count: int) -> None:
    random = np.random.default_rng(7)
    size = len(island.heights)
    extent = (size - 1) * 10.0
    woods = rolling(size, 13, 7, octaves=2) > 0.1
    row, column = np.nonzero(woods & (island.heights > 6) & (island.heights < 70))
    chosen = random.integers(len(row), size=count)
    x, z = (np.array([column[chosen], row[chosen]]) + random.random((2, count))) * 10
    template = random.choice([PINE, OAK, ROCK], count, p=(0.6, 0.34, 0.06))
    heading, scale = random.uniform(0, 2 * np.pi, count), random.uniform(0.7, 1.3, count).round(2)

    pieces, houses = min(count // 4, 60), min(count // 8, 24)
    radius = 0.24 * extent
    angle = 3.3 + np.concatenate([np.arange(pieces), 18 + np.arange(houses) * 0.9]) * 12 / radius
    reach = radius + np.concatenate([np.zeros(pieces), np.resize([-17, 17], houses)])
    town = slice(pieces + houses)
    x[town], z[town] = extent / 2 + reach * np.cos(angle), extent / 2 + reach * np.sin(angle)
    template[town], heading[town], scale[town] = [ROAD] * pieces + [HOUSE] * houses, -angle, 1

    table = new_objects(count)
    table["slot"] = table["id"] = np.arange(count) + np.arange(count) // 100
    table["template"], table["size"] = template, scale
    cos, sin, zero = np.cos(heading) * scale, np.sin(heading) * scale, np.zeros(count)
    table["matrix"] = np.array(
        [[cos, zero, sin, x], [zero, scale, zero, zero], [-sin, zero, cos, z]]
    ).transpose(2, 0, 1)
    table["matrix"][:, 1, 3] -= ground.clearance(island, table)
    names = {int(slot): b"marker %d" % slot for slot in table["slot"][5::200]}
    island.objects = pew.Objects(table, int(table["slot"].max()) + 1, names)

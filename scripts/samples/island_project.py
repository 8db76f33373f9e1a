"""The files that the example island names: its models and its satellite picture."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wartable.formats import pew
from wartable.formats.pew import ground
from wartable.formats.pew.models.stand_ins import lathe

from . import arma_files
from .arma_files import Lod, colour
from .island import HOUSE, OAK, PINE, ROAD
from .noise import rolling

_STEP, _SPAN = 480, 512  # of a tile, in pixels
_FACADE = "skerry\\models\\house_co.paa"


def project_files(island: pew.Island) -> dict[str, bytes]:
    models = {
        "pine": _pine(),
        "oak": _oak(),
        "rock": _rock(),
        "house": _house(),
        "road_12": _road(),
    }
    files = {f"skerry/models/{name}.p3d": arma_files.mlod(lods) for name, lods in models.items()}
    files[_FACADE.replace("\\", "/")] = arma_files.paa(_facade())
    picture, side = _satellite(island), len(island.heights) * island.header.cell_size
    for tile in np.ndindex(2, 2):
        spacing = side / 2, side / 2 * _SPAN / _STEP
        material = arma_files.tile_material("skerry\\data\\layers", tile, *spacing, side)
        pixels = arma_files.cut(picture, tile, _STEP, _SPAN)
        files["skerry/data/Layers/P_{:03}-{:03}_L00.rvmat".format(*tile)] = material
        files["skerry/data/Layers/S_{:03}_{:03}_lco.paa".format(*tile)] = arma_files.paa(pixels)
    return files


def _add_solid(
    lod: Lod, sides: int, rings: list[tuple[float, ...]], texture: str, at: ArrayLike = (0, 0, 0)
) -> None:
    """Each ring is its width, length and height; `at` is east, north and up."""
    points, triangles = lathe(sides, rings)
    lod.faces += [(corners + len(lod.points), texture, ()) for corners in triangles]
    lod.points = [*lod.points, *(points + at)[:, [0, 2, 1]]]


def _pine() -> list[Lod]:
    lods = [Lod(1, []), Lod(2, [])]
    for lod, sides, tiers in zip(lods, (9, 7), (7, 5), strict=True):
        _add_solid(lod, 5, [(0.7, 0.7, -0.5), (0.4, 0.4, 6)], colour(86, 64, 46))
        for share in np.arange(tiers) / tiers:
            width, base = 8 * (1 - 0.85 * share), 2.8 + 14 * share
            rings = [(0, 0, base + 0.6), (width, width, base), (0, 0, min(base + 5.5, 18.5))]
            _add_solid(lod, sides, rings, colour(34 + 18 * share, 76 + 26 * share, 46))
    return lods


def _oak() -> list[Lod]:
    lod = Lod(1, [])
    _add_solid(lod, 6, [(1.4, 1.4, -0.5), (0.9, 0.9, 1.5), (0.7, 0.7, 6)], colour(92, 72, 52))
    clumps = [
        (0, 0, 9, 7),
        (2.8, 0.8, 6.4, 6.4),
        (-3, -0.6, 6.8, 6),
        (-0.6, 3, 6, 6),
        (0.7, -3, 6.6, 6),
    ]
    for east, north, up, width in clumps:
        angles = np.linspace(0, np.pi, 5)
        rings = [(*[width * np.sin(angle)] * 2, -np.cos(angle) * width / 2) for angle in angles]
        _add_solid(lod, 6, rings, colour(40 + 5 * up, 66 + 7 * up, 42), (east, north, up))
    return [lod]


def _rock() -> list[Lod]:
    lod = Lod(1, [])
    _add_solid(
        lod,
        6,
        [(6, 7, -1), (5.6, 6, 2), (3, 3.5, 4.4), (0, 0, 5)],
        colour(136, 132, 124),
        (-1.5, 0, 0),
    )
    _add_solid(lod, 5, [(5, 5, -1), (4, 4, 1.6), (0, 0, 2.6)], colour(118, 116, 110), (2, -0.6, 0))
    return [lod]


def _house() -> list[Lod]:
    corners = [(-5, -7.5), (5, -7.5), (5, 7.5), (-5, 7.5)]
    lod = Lod(1, [(x, y, z) for y in (0.4, 6.4) for x, z in corners])
    for side in range(4):
        bays, beside = 3 + side % 2, (side + 1) % 4
        uvs = [(0, 2), (bays, 2), (bays, 0), (0, 0)]
        lod.faces.append(((side, beside, beside + 4, side + 4), _FACADE, uvs))
    _add_solid(lod, 4, [(10.2, 15.2, -1.5), (10.2, 15.2, 0.4), (0, 0, 0.4)], colour(120, 116, 108))
    _add_solid(lod, 4, [(10, 15, 6.4), (0, 15, 10.3)], colour(226, 216, 194))
    first, eaves = len(lod.points), [(-5.5, 6.1), (0, 10.6), (5.5, 6.1)]
    lod.points = [*lod.points, *((x, y, z) for x, y in eaves for z in (-8, 8))]
    for slope in (first, first + 2):
        lod.faces.append((np.add((0, 2, 3, 1), slope), colour(168, 76, 54), ()))
    _add_solid(
        lod, 4, [(1, 1.4, 8), (1, 1.4, 11.5), (0, 0, 11.5)], colour(134, 84, 68), (1.4, 3, 0)
    )
    return [lod]


def _facade() -> NDArray[np.uint8]:
    """One bay of one storey."""
    pixels = np.full((64, 64, 3), (226, 216, 194), np.uint8)
    pixels[16:48, 12:52] = (70, 104, 96)  # shutters
    pixels[16:48, 20:44] = (244, 242, 236)
    pixels[18:46, 22:42] = (48, 62, 78)
    pixels[18:46, 31:33] = pixels[27:29, 22:42] = (244, 242, 236)
    return pixels


def _road() -> list[Lod]:
    lod = Lod(1, [], tags=arma_files.named_property("autocenter", "0"))
    _add_solid(lod, 4, [(8, 12.5, -1.5), (8, 12.5, 0.12), (0, 12.5, 0.2)], colour(78, 76, 76))
    _add_solid(lod, 4, [(0.25, 5, 0.1), (0.25, 5, 0.22), (0, 0, 0.22)], colour(226, 222, 206))
    return [lod]


def _satellite(island: pew.Island) -> NDArray[np.uint8]:
    size = 2 * _STEP
    metres = len(island.heights) * island.header.cell_size / size
    north, east = (np.mgrid[:size, :size] + 0.5) * metres
    height = ground.height_at(island, east, north)
    slope = np.hypot(*np.gradient(height, metres))
    broad, fine = rolling(size, 21, 9), rolling(size, 22, 90, octaves=3)
    picture = np.full((size, size, 3), (104.0, 130, 64))

    def paint(share: NDArray[np.float64], rgb: ArrayLike) -> None:
        picture[:] += share.clip(0, 1)[..., None] * (rgb - picture)

    def near(templates: tuple[int, ...], reach: float) -> NDArray[np.float64]:
        """1 at these objects, falling to 0 at `reach` metres."""
        share, table = np.zeros((size, size)), island.objects.table
        for x, _, z in table["matrix"][np.isin(table["template"], templates), :, 3]:
            box = tuple(
                slice(max(int((at - reach) / metres), 0), int((at + reach) / metres) + 2)
                for at in (z, x)
            )
            share[box] = np.maximum(share[box], 1 - np.hypot(east[box] - x, north[box] - z) / reach)
        return share

    paint(0.4 + broad, (132, 142, 72))
    across, along = (0.8 * east + 0.6 * north) / 46, (0.8 * north - 0.6 * east) / 72
    crops = np.array(
        [(186, 166, 92), (92, 128, 56), (128, 100, 68), (142, 158, 76), (114, 140, 62)]
    )
    plot = (across // 1 * 2 + along // 1 * 3 + across // 3).astype(int) % len(crops)
    fields = (near((HOUSE,), 170) * 6 - 1 + broad).clip(0, 1) * (0.26 - slope).clip(0, 0.05) * 18
    paint(fields, crops[plot] * (1 + 0.04 * np.sin(across * 60))[..., None])
    paint(fields * ((across % 1 < 0.05) | (along % 1 < 0.035)), (58, 84, 44))
    paint((height - 55 + 25 * broad) / 40, (128, 116, 82))
    paint((slope - 0.5 + 0.2 * fine) * 4, (132, 126, 118))
    paint(near((PINE, OAK), 16) * 1.5, (58, 78, 42))
    paint(near((HOUSE,), 19) * 3 + fine / 2 - 0.6, (156, 146, 120))
    paint(near((ROAD,), 10) * 4 - 1, (112, 108, 100))
    paint((3 - height + 1.5 * broad + fine / 2) * 0.8, (212, 196, 150))
    paint(-height / 5, (86, 156, 152))
    paint((-height - 4) / 18, (22, 58, 88))
    picture *= 1 + 0.07 * fine[..., None] * (height > -2)[..., None]
    return picture[::-1].clip(0, 255).astype(np.uint8)

"""Finding the tiles of an island's satellite picture and mask, and where each one lies.

The material `P_003-007_L00_N_L05.rvmat` belongs to the fourth tile from the west and the eighth
from the north. It names the tile's two pictures and lays them on the map, with a margin all round.
"""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ...errors import WartableError
from ...reporting import warn
from .. import config
from ..data import Island
from ..project.search import Project, read_or_warn
from ..templates import full_path

SATELLITE, MASK = "sat", "mask"  # as in NAME_sat.png
ENDINGS = (".png", ".paa")  # the PNG is what the PAA was made from
_MATERIAL = re.compile(r"(?i)(.*[\\/]|)p_(\d{3})-(\d{3})((?:_(?:l\d{1,3}|n))*).*")
_USUAL_NAMES = {SATELLITE: ("s_{}_lco",), MASK: ("m_{}_lca", "m_{}_lco")}
_USUAL_SPAN = 16 / 15  # of a tile, in steps

Frame = tuple[float, float, float, float]  # west, north, width and height, in metres


@dataclass
class Tile:
    column: int
    row: int
    path: Path
    frame: Frame
    surfaces: dict[int, int] = field(default_factory=dict)  # layers.cfg's entry for a mask's slot


@dataclass
class Mosaic:
    """The tiles of one picture that were found."""

    size: tuple[float, float]  # of the map, east and north
    step: float  # metres from one tile to the next
    tiles: list[Tile]
    wanted: int


@dataclass
class _Square:
    """What the materials of one tile say."""

    folder: str
    materials: list[str] = field(default_factory=list)
    indices: list[int] = field(default_factory=list)
    surfaces: dict[int, int] = field(default_factory=dict)
    pictures: dict[str, tuple[str, Frame]] = field(default_factory=dict)


def find(island: Island, project: Project, code_page: str = "cp1252") -> dict[str, Mosaic]:
    """SATELLITE and MASK. Without tiles, NAME_sat.png beside the island is taken as one."""
    rows, columns = island.heights.shape
    size = (columns * island.header.cell_size, rows * island.header.cell_size)
    squares = _squares(island, code_page)
    for square in squares.values():
        if path := next(filter(None, map(project.find, square.materials)), None):
            square.pictures = read_or_warn(path, read_material, config.MAX_FILE_SIZE) or {}
    mosaics: dict[str, Mosaic] = {}
    for kind in (SATELLITE, MASK):
        paths = {at: _picture(project, kind, at, square) for at, square in squares.items()}
        mosaic = Mosaic(size, max(size), [], len(squares))
        if any(paths.values()):
            mosaic.step, span = _spacing(island, squares, kind)
            margin = (span - mosaic.step) / 2
            for (column, row), square in squares.items():
                west, north = column * mosaic.step - margin, size[1] - row * mosaic.step + margin
                _, frame = square.pictures.get(kind, ("", (west, north, span, span)))
                if path := paths[column, row]:
                    mosaic.tiles.append(Tile(column, row, path, frame, square.surfaces))
        elif whole := project.beside(f"_{kind}.png"):
            mosaic = replace(mosaic, tiles=[Tile(0, 0, whole, (0, size[1], *size))], wanted=1)
        mosaics[kind] = mosaic
    return mosaics


def read_material(data: bytes) -> dict[str, tuple[str, Frame]]:
    """The path and the frame of each of a tile's pictures."""
    material = config.read(data)
    pictures: dict[str, tuple[str, Frame]] = {}
    for kind, name in ((SATELLITE, "Stage0"), (MASK, "Stage1")):
        stage = material.inner(name)
        if not stage.text("texture") or stage.text("texture").startswith("#"):
            continue
        generator = material.inner(f"TexGen{stage.text('texGen')}")
        transform = stage.classes.get("uvtransform") or generator.inner("uvTransform")
        across, down = transform.numbers("aside", 2)[0], -transform.numbers("dir", 2)[1]
        u, v = transform.numbers("pos", 2)
        if not (1e-7 < across < 10 and 1e-7 < down < 10):
            raise WartableError(f"{name} does not lie north up on the map.", line=transform.line)
        pictures[kind] = (stage.text("texture"), (-u / across, v / down, 1 / across, 1 / down))
    return pictures


def _squares(island: Island, code_page: str) -> dict[tuple[int, int], _Square]:
    squares: dict[tuple[int, int], _Square] = {}
    for index, material in enumerate(island.surface.materials if island.surface else ()):
        path = full_path(island.header.material_folder, material.name).decode(code_page, "replace")
        if match := _MATERIAL.match(path):
            square = squares.setdefault((int(match[2]), int(match[3])), _Square(match[1]))
            square.materials.append(match[0])
            square.indices.append(index)
            slots = enumerate(match[4].split("_")[1:])
            square.surfaces |= {slot: int(word[1:]) for slot, word in slots if word[1:]}
    return squares


def _picture(project: Project, kind: str, at: tuple[int, int], square: _Square) -> Path | None:
    names = [square.folder + name.format("{:03}_{:03}".format(*at)) for name in _USUAL_NAMES[kind]]
    if kind in square.pictures:
        names.insert(0, square.pictures[kind][0])
    return next(filter(None, (project.find(name, ENDINGS) for name in names)), None)


def _spacing(
    island: Island, squares: dict[tuple[int, int], _Square], kind: str
) -> tuple[float, float]:
    """Metres from one tile to the next, and metres that one covers."""
    frames = [
        (at[0], *one.pictures[kind][1]) for at, one in squares.items() if kind in one.pictures
    ]
    if frames:
        column, west, _, span, _ = np.array(frames).T
        step = round(float(np.median((west + span / 2) / (column + 0.5))), 2)
        if step >= island.header.cell_size:
            return step, float(np.median(span))
    warn("No .rvmat says how far the tiles overlap. It is taken to be a 16th: check their seams.")
    step = _step_of_cells(island, squares)
    return step, step * _USUAL_SPAN


def _step_of_cells(island: Island, squares: dict[tuple[int, int], _Square]) -> float:
    """No cell lies in two tiles, so the first column of tiles is as wide as its cells."""
    width: float = island.heights.shape[1] * island.header.cell_size
    if island.surface is None or island.surface.cells is None:
        return width
    cells = island.surface.cells
    first = [index for at, square in squares.items() if at[0] == 0 for index in square.indices]
    count = int(np.isin(cells, first).sum(axis=1).max())
    return width * count / len(cells.T) if count else width / (max(squares)[0] + 1)

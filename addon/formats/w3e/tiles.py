"""The classic game's tiles, cliffs and tilesets. The figures are in the .tsv files beside this."""

import csv
import zlib
from dataclasses import dataclass
from pathlib import Path

Colour = tuple[int, ...]  # sRGB, 0 to 255


@dataclass(frozen=True)
class Ground:
    id: str
    name: str
    colour: Colour
    extended: bool = True  # its atlas has 16 more variations
    buildable: bool = True
    walkable: bool = True
    path: str = ""  # in the game's data, without an extension


@dataclass(frozen=True)
class Tileset:
    letter: str
    name: str
    water_offset: float
    shallow: Colour
    deep: Colour
    blight: Ground
    cliffs: list[str]
    grounds: list[str]


def _rows(table: str) -> list[dict[str, str]]:
    lines = Path(__file__).with_name(f"{table}.tsv").read_text(encoding="ascii").splitlines()
    return list(csv.DictReader(lines, delimiter="\t"))


def _colour(digits: str) -> Colour:
    return tuple(bytes.fromhex(digits))


GROUNDS = {
    row["id"]: Ground(
        row["id"],
        row["name"],
        _colour(row["colour"]),
        row["extended"] == "yes",
        row["buildable"] == "yes",
        row["walkable"] == "yes",
        f"TerrainArt/{row['file']}",
    )
    for row in _rows("grounds")
}
CLIFF_GROUNDS = {row["id"]: row["ground"] for row in _rows("cliffs")}
TILESETS = {
    row["letter"]: Tileset(
        row["letter"],
        row["name"],
        float(row["water_offset"]),
        _colour(row["shallow"]),
        _colour(row["deep"]),
        Ground("", "Blight", (62, 50, 66), path=f"TerrainArt/Blight/{row['blight']}_Blight"),
        row["cliffs"].split(),
        row["grounds"].split(),
    )
    for row in _rows("tilesets")
}


def ground(tile_id: str) -> Ground:
    """A map may define tiles of its own; each gets a steady, muted colour."""
    if tile_id in GROUNDS:
        return GROUNDS[tile_id]
    seed = zlib.crc32(tile_id.encode()).to_bytes(4, "little")
    return Ground(tile_id, "Custom", tuple(70 + value // 4 for value in seed[:3]))


def tileset(letter: str) -> Tileset:
    """An unknown letter gets Lordaeron Summer, whose water level most tilesets share."""
    return TILESETS.get(letter, TILESETS["L"])

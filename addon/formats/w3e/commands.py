"""Terrains and maps in the `wartable` command."""

from pathlib import Path

import numpy as np

from ..commands import Facts, FileCommands, Options
from ..errors import WartableError
from ..reporting import Finding
from . import Terrain, check, geometry, surface, tiles
from .data import MAX_TEXTURES
from .maps import open_map, pathing, save_terrain
from .maps.containers import PATHING


class TerrainCommands(FileCommands[Terrain]):
    def load(self, path: Path, ending: str) -> Terrain:
        return open_map(path).terrain()

    def describe(self, data: Terrain) -> Facts:
        return _facts_of(data)

    def check(self, path: Path, ending: str) -> list[Finding]:
        terrain, findings = self.load_with_findings(path, ending)
        if cells := open_map(path).read(PATHING):
            pathing.refresh(cells, terrain, terrain)  # refuses pathing of another size
        return findings + check(terrain)

    def save(self, data: Terrain, path: Path, options: Options) -> None:
        if options["version"] == 11 and len(data.grounds) > MAX_TEXTURES[11]:
            raise WartableError(f"W3E 11 holds 16 textures, and this has {len(data.grounds)}.")
        data.version = options["version"] or data.version
        save_terrain(data, path)


def _facts_of(terrain: Terrain) -> Facts:
    rows, columns = terrain.shape
    z = surface(terrain)
    return {
        "format": "W3E",
        "version": terrain.version,
        "tiles": [columns - 1, rows - 1],
        "tileset": terrain.tileset,
        "tileset_name": getattr(tiles.TILESETS.get(terrain.tileset), "name", None),
        "ground_textures": [name.replace("\0", "?") for name in terrain.grounds],
        "cliff_types": terrain.cliffs,
        "offset": list(terrain.offset),
        "height_range": [float(z.min()), float(z.max())],
        "cliff_tiles": int(geometry.cliff_tiles(terrain).sum()),
        **{
            f"{flag}_points": int(np.count_nonzero(getattr(terrain, flag)))
            for flag in ("ramp", "water", "blight", "boundary")
        },
    }


COMMANDS = TerrainCommands()

"""Terrains and maps in the `wartable` command."""

from pathlib import Path

import numpy as np

from ..commands import Facts, FileCommands, Options
from ..errors import WartableError
from ..reporting import Finding
from . import Terrain, check, geometry, surface, tiles
from .data import MAX_TEXTURES
from .edited import Edited
from .maps import open_map, pathing
from .maps.containers import PATHING, LoneTerrain


class TerrainCommands(FileCommands[Edited]):
    def load(self, path: Path, ending: str) -> Edited:
        source = open_map(path)
        return Edited(source.terrain(), None if isinstance(source, LoneTerrain) else source.path)

    def describe(self, data: Edited) -> Facts:
        return _facts_of(data.terrain)

    def check(self, path: Path, ending: str) -> list[Finding]:
        data, findings = self.load_with_findings(path, ending)
        if cells := open_map(path).read(PATHING):
            pathing.read(cells, data.terrain)  # refuses pathing of another size
        return findings + check(data.terrain)

    def save(self, data: Edited, path: Path, options: Options) -> None:
        terrain = data.terrain
        if options["version"] == 11 and len(terrain.grounds) > MAX_TEXTURES[11]:
            raise WartableError(f"W3E 11 holds 16 textures, and this has {len(terrain.grounds)}.")
        terrain.version = options["version"] or terrain.version
        data.folders[:0] = [Path(options["textures"])] if options["textures"] else []
        data.save(path)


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

"""Saving a terrain, by itself or into a map whose other files must keep agreeing with it."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...errors import WartableError
from ...files import explaining, read_head
from ...kinds import HEAD_SIZE, Kind, identify
from ...reporting import counted, naming, note, warn
from .. import codec, geometry
from ..data import Terrain
from . import doodads, pathing
from .containers import (
    DOODADS,
    PATHING,
    SUFFIXES,
    TERRAIN,
    LoneTerrain,
    Map,
    folder_map_of,
    open_map,
)

Update = Callable[[bytes, Terrain, Terrain], tuple[bytes, int]]


def save_terrain(
    terrain: Terrain, path: Path, *, update_pathing: bool = True, move_doodads: bool = True
) -> None:
    """Write a .w3e, or replace the terrain of the map at `path`."""
    with naming(path.name):
        files = {TERRAIN: codec.write(terrain)}
    if not _is_map(path):
        LoneTerrain(path).replace(files)
        return

    target = open_map(path)
    if target.read(TERRAIN) == files[TERRAIN]:
        note("The terrain is unchanged, so the map was left as it is.")
        return
    old = target.terrain()
    _check_agreement(old, terrain, path)
    reshaped = not np.array_equal(geometry.surface(old), geometry.surface(terrain))
    if update_pathing:
        files |= _updated(target, PATHING, pathing.refresh, old, terrain, "pathing cell")
    if move_doodads and reshaped:
        files |= _updated(target, DOODADS, doodads.follow_ground, old, terrain, "doodad")
    target.replace(files)
    warn("Baked shadows and the minimap stay stale until the World Editor renews them.")


def _is_map(path: Path) -> bool:
    with explaining(path, "read"):
        exists = path.exists()
    if path.suffix.lower() in SUFFIXES and not exists:
        raise WartableError(
            "there is no such map. A terrain goes into an existing map, or into a .w3e file.",
            file=str(path),
        )
    if path.suffix.lower() in SUFFIXES or folder_map_of(path):
        return True
    return exists and identify(read_head(path, HEAD_SIZE)) is Kind.MAP


def _check_agreement(old: Terrain, new: Terrain, path: Path) -> None:
    for what, theirs, ours, reason in (
        ("size", old.size_text, new.size_text, "Its pathing, shadows and bounds depend on that"),
        ("tileset", old.tileset, new.tileset, "Its war3map.w3i names the tileset too"),
    ):
        if theirs != ours:
            raise WartableError(
                f"the map's {what} is {theirs}, but the terrain's is {ours}. {reason}: "
                "change it in the World Editor first, or export a .w3e.",
                file=path.name,
            )
    if old.offset != new.offset:
        warn(
            f"The terrain begins at {new.offset} and the map's began at {old.offset}, "
            "so its units and doodads now stand on other tiles."
        )


def _updated(
    target: Map, name: str, update: Update, old: Terrain, new: Terrain, noun: str
) -> dict[str, bytes]:
    """The named file brought into step, unless it is absent or needs no change."""
    try:
        with naming(target.label(name)):
            data = target.read(name)
            if data is None:
                return {}
            updated, count = update(data, old, new)
    except WartableError as error:
        warn(f"{error} It is left as it is, so every {noun} keeps its old value.")
        return {}
    if updated == data:
        return {}
    note(f"Updated {counted(count, noun)}.")
    return {name: updated}

"""Giving a terrain another tileset."""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from ..errors import WartableError
from . import geometry, tiles
from .data import NO_CLIFF, Terrain, blank


def with_tileset(terrain: Terrain, letter: str) -> Terrain:
    """Each of the old tileset's tiles and cliffs becomes its counterpart, and those that were
    borrowed from elsewhere stay. The water keeps its height."""
    fresh = blank(letter, 1, 1)
    if letter == terrain.tileset:
        raise WartableError(f"The tileset is {tiles.tileset(letter).name} already.")
    old = tiles.tileset(terrain.tileset)
    result = replace(terrain, tileset=letter)

    heirs = [_ground_for(name, fresh) if name in old.grounds else name for name in terrain.grounds]
    result.grounds = [*dict.fromkeys(fresh.grounds + heirs)]
    result.texture = np.array([*map(result.grounds.index, heirs)])[terrain.texture]
    result.custom_tileset = int(result.grounds != fresh.grounds)

    counterparts = dict(zip(_dirt_first(old.cliffs), _dirt_first(fresh.cliffs), strict=True))
    cliffs = [counterparts.get(name, name) for name in terrain.cliffs]
    if sorted(cliffs) == sorted(fresh.cliffs):
        slots = np.arange(NO_CLIFF + 1)
        slots[: len(cliffs)] = [*map(fresh.cliffs.index, cliffs)]
        cliffs, result.cliff_texture = fresh.cliffs, slots[terrain.cliff_texture]
    result.cliffs = cliffs

    near_water = geometry.points_of(geometry.tiles_with_any(terrain.water))
    z = np.where(near_water, geometry.water_surface(terrain), geometry.water_surface(result))
    result.water_level = geometry.water_levels_for(result, z, clamp=True)
    return result


def _ground_for(name: str, fresh: Terrain) -> str:
    """The game's own choice, else the tile that is nearest in colour and as walkable."""
    old = tiles.ground(name)

    def unlikeness(new: tiles.Ground) -> tuple[bool, bool, float]:
        distance = float(np.linalg.norm(np.subtract(new.colour, old.colour)))
        return new.walkable != old.walkable, new.buildable != old.buildable, distance

    listed = [own for own in _counterparts().get(name, ()) if own in fresh.grounds]
    return listed[0] if listed else min(map(tiles.ground, fresh.grounds), key=unlikeness).id


def _dirt_first(cliffs: list[str]) -> list[str]:
    return sorted(cliffs, key=lambda name: not name.endswith(("di", "de")))


@cache
def _counterparts() -> dict[str, list[str]]:
    lines = Path(__file__).with_name("counterparts.tsv").read_text(encoding="ascii").splitlines()
    return {row["id"]: row["counterparts"].split() for row in csv.DictReader(lines, delimiter="\t")}

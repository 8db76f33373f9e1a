"""A terrain's header as properties and its points as attributes, and back. Height is just Z."""

from urllib.parse import quote, unquote

import numpy as np
from bpy.types import Mesh, Object

from ....formats.arrays import Array
from ....formats.errors import WartableError
from ....formats.reporting import warn
from ....formats.w3e import Terrain, blank
from ....formats.w3e.data import FLAG_FIELDS, GROUND_ZERO, NUMBER_FIELDS, TILE, describe_points
from ...blender import attributes
from ...blender.narrowing import mesh_of
from ...terrain.grid import Grid, Vertices
from ..properties import W3ePart, part_of

KINDS: dict[str, attributes.Kind] = {name: "INT" for name in NUMBER_FIELDS if name != "height"}
KINDS |= dict.fromkeys(FLAG_FIELDS, "BOOLEAN")


def as_text(letters: str) -> str:
    """IDs may hold any byte, and Blender's strings end at a zero."""
    return quote(letters, encoding="latin-1")


def as_letters(text: str) -> str:
    return unquote(text, encoding="latin-1")


def grid_for(shape: tuple[int, int], offset: tuple[float, float], scale: float) -> Grid:
    return Grid(shape, (offset[0] * scale, offset[1] * scale), TILE * scale)


def grid_of(part: W3ePart) -> Grid:
    return grid_for((part.rows, part.columns), part.offset, part.scale)


def store_header(part: W3ePart, terrain: Terrain) -> None:
    """All but the ground textures, which come with their materials."""
    part.version, part.custom_tileset = terrain.version, terrain.custom_tileset
    part.rows, part.columns = terrain.shape
    part.offset, part.tileset = terrain.offset, as_text(terrain.tileset)
    part.trailing = terrain.trailing.hex()
    part.cliffs.clear()
    for cliff in terrain.cliffs:
        part.cliffs.add().tile_id = as_text(cliff)


def store_points(mesh: Mesh, terrain: Terrain, vertices: Vertices) -> None:
    for name, kind in KINDS.items():
        values = vertices.from_grid(getattr(terrain, name))
        attributes.write(mesh, f"w3e_{name}", kind, "POINT", values)


def restore_lost(obj: Object) -> None:
    """Give the mesh each attribute that it has lost, with a blank map's value."""
    mesh, defaults = mesh_of(obj), blank("L", 1, 1)
    for name, kind in KINDS.items():
        if attributes.read(mesh, f"w3e_{name}", kind, "POINT") is None:
            warn(f'The attribute "w3e_{name}" was lost, and is now as in a blank map.')
            values = np.full(len(mesh.vertices), getattr(defaults, name)[0, 0])
            attributes.write(mesh, f"w3e_{name}", kind, "POINT", values)


def read_terrain(obj: Object, mesh: Mesh, vertices: Vertices) -> Terrain:
    """The terrain as its attributes have it: flat, and without paint or edits to the water."""
    part = part_of(obj)
    fields: dict[str, Array] = {"height": np.full(vertices.grid.shape, GROUND_ZERO, np.uint16)}
    largest = NUMBER_FIELDS | {"texture": len(part.textures) - 1}
    for name, kind in KINDS.items():
        values = vertices.to_grid(attributes.require(mesh, f"w3e_{name}", kind, "POINT", obj.name))
        if kind == "INT" and not 0 <= values.min() <= values.max() <= largest[name]:
            outside = describe_points((values < 0) | (values > largest[name]))
            raise WartableError(
                f'The attribute "w3e_{name}" of "{obj.name}" must be from 0 to {largest[name]}, '
                f"and is not on {outside}."
            )
        fields[name] = values
    x, y = part.offset
    return Terrain(
        part.version,
        as_letters(part.tileset),
        part.custom_tileset,
        [as_letters(entry.tile_id) for entry in part.textures],
        [as_letters(entry.tile_id) for entry in part.cliffs],
        (x, y),
        **fields,
        trailing=bytes.fromhex(part.trailing),
    )

"""A whole map into Blender: its terrain, and the objects on it."""

from collections.abc import Callable

import bpy
from bpy.types import Collection, Object

from ....formats.errors import WartableError
from ....formats.reporting import naming, warn
from ....formats.w3e import Terrain, codec
from ....formats.w3e.maps import Map
from ....formats.w3e.maps.containers import DOODADS, UNITS, LoneTerrain
from ....formats.w3e.maps.objects import records
from ....formats.w3e.maps.objects.records import Records
from ....formats.w3e.maps.objects.table import table_of
from ...roots import remember_file
from ..build import build
from ..objects.adding import add_objects
from . import kept


def build_map(
    source: Map,
    terrain: Terrain,
    parent: Collection,
    scale: float,
    texture_path: str,
    form: str | None = "AUTO",
) -> Object:
    """The terrain's object. `form` is that of the objects; with None, they stay in the map."""
    name = source.path.stem
    doodad_file, doodads = _read(source, DOODADS, records.read_doodads) if form else (b"", None)
    _, units = _read(source, UNITS, records.read_units) if form else (b"", None)
    table = table_of(doodads, units, terrain)
    # Linking is much faster while the collection is not yet in a scene.
    collection = bpy.data.collections.new(name) if len(table) else parent
    root = build(terrain, name, collection, scale, source, texture_path)
    remember_file(root, source.file.absolute())
    if not isinstance(source, LoneTerrain):
        kept.store_import(root, source.path, codec.write(terrain), table, doodad_file)
    if form and len(table):
        add_objects(root, table, source, form)
        parent.children.link(collection)
    return root


def _read(source: Map, name: str, read: Callable[[bytes], Records]) -> tuple[bytes, Records | None]:
    try:
        with naming(source.label(name)):
            data = source.read(name)
            return (data, read(data)) if data else (b"", None)
    except WartableError as error:
        warn(f"{error} Its objects are not shown, and stay in the map as they are.")
        return b"", None

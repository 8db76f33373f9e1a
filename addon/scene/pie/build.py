"""A PIE model into Blender."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Collection, Mesh, Object

from ...formats.pie import Level, Model
from ...formats.pie.data import BLOCKS
from ..blender.objects import add_object
from ..layout import LAYOUT_VERSION
from ..roots import DEFAULT_SCALE
from .animation import keyframes
from .geometry import level_mesh
from .materials import looks
from .materials.library import Library
from .properties import part_of
from .settings import store_settings
from .structure import assign

_ROOT_SIZE, _CONNECTOR_SIZE = 24, 6  # game units
_GAP = 32


@dataclass(frozen=True)
class Options:
    collection: Collection
    scale: float = DEFAULT_SCALE
    team: str = "GREEN"
    tileset: str = "0"


@dataclass
class Built:
    root: Object
    levels: list[Object]
    connectors: list[Object]  # of the first level, which are those that the game attaches to


def build(model: Model, name: str, options: Options, library: Library) -> Built:
    root = add_root(name, options.collection, options.scale)
    part = part_of(root)
    part.version, part.team, part.tileset = model.version, options.team, options.tileset
    part.source, part.game_path = library.near, library.game_path
    store_settings(model.settings, part)
    for number, file in model.events:
        event = part.events.add()
        event.kind, event.file = str(number), file

    built = Built(root, [], [])
    scale = part.scale  # as rounded for storage, so that export undoes it exactly
    for number, level in enumerate(model.levels, 1):
        mesh = level_mesh.build_level_mesh(f"{name} Level {number}", level, scale)
        obj = add_object(mesh.name, mesh, options.collection, root)
        assign(obj, "LEVEL", number)
        connectors = _add_details(obj, level, options.collection, scale)
        if level.animation is not None:
            keyframes.store_animation(obj, level.animation, scale, model.interpolates(level))
        built.levels.append(obj)
        built.connectors = connectors if number == 1 else built.connectors
    looks.dress(root, built.levels, library)
    assign(root, "MODEL")
    return built


def add_root(name: str, collection: Collection, scale: float) -> Object:
    """A root that is yet to be given its role."""
    root = add_object(name, None, collection)
    root.empty_display_size = _ROOT_SIZE * scale
    part = part_of(root)
    part.layout_version, part.scale, part.file_name = LAYOUT_VERSION, scale, f"{name}.pie"
    return root


def _add_details(obj: Object, level: Level, collection: Collection, scale: float) -> list[Object]:
    part = part_of(obj)
    store_settings(level.settings, part)
    if level.comment or level.obsolete_lines:
        part.comment, part.obsolete_lines = level.comment, "\n".join(level.obsolete_lines)
    if level.block_order != BLOCKS:
        part.block_order = " ".join(level.block_order)
    if shadow := level.shadow:
        mesh = level_mesh.build_bare_mesh(
            f"{obj.name} Shadow", shadow.points, shadow.triangles, scale
        )
        add_shadow(obj, mesh, collection)
    connectors = []
    for number, position in enumerate(level.connectors * scale, 1):
        connectors.append(add_connector(obj, number, collection, scale))
        connectors[-1].location = position
    return connectors


def add_connector(level: Object, number: int, collection: Collection, scale: float) -> Object:
    name = f"{level.name.removesuffix(' Level 1')} Connector {number}"
    connector = add_object(name, None, collection, level)
    connector.empty_display_type = "ARROWS"
    connector.empty_display_size = _CONNECTOR_SIZE * scale
    connector.show_in_front = True
    assign(connector, "CONNECTOR", number)
    return connector


def add_shadow(level: Object, mesh: Mesh, collection: Collection) -> Object:
    shadow = add_object(mesh.name, mesh, collection, level)
    shadow.display_type = "WIRE"
    shadow.hide_render = True
    assign(shadow, "SHADOW")
    return shadow


def lay_out(models: list[Model], roots: list[Object], scale: float) -> None:
    """Set models side by side, in rows when there are many."""
    per_row = max(8, int(np.ceil(np.sqrt(len(models)))))
    bounds = []
    for model in models:
        points = np.concatenate([np.zeros((1, 3)), *(level.points for level in model.levels)])
        bounds.append((points.min(axis=0), points.max(axis=0)))
    y = 0.0
    for start in range(0, len(models), per_row):
        row = bounds[start : start + per_row]
        y += start and _GAP - min(low[2] for low, _ in row)
        x = row[0][0][0]
        for root, (low, high) in zip(roots[start:], row, strict=False):
            root.location = ((x - low[0]) * scale, y * scale, 0)
            x += high[0] - low[0] + _GAP
        y += max(high[2] for _, high in row)

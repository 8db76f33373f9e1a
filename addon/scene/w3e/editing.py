"""What the sidebar does to a terrain."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from bpy.types import Object

from ...formats.arrays import Bools, Floats
from ...formats.errors import WartableError
from ...formats.reporting import collecting, quoted, warn
from ...formats.w3e import Terrain, edits, geometry, tiles
from ...formats.w3e.maps import Map, open_map
from ..blender import attributes, meshes
from ..blender.evaluation import object_mode
from ..blender.narrowing import mesh_of
from ..blender.objects import home_of
from ..blender.ownership import require_ours, require_own_mesh
from ..roots import check_layout
from ..terrain import grid, projection
from ..terrain.grid import Vertices
from . import build, migration, water
from .gather import fit_version
from .ground import fields, materials, paint, pathing, view
from .objects.following import follow_ground
from .properties import part_of


@dataclass
class Draft:
    """A terrain being edited. `z` stands in for its height field, so no digit is rounded away."""

    terrain: Terrain
    z: Floats  # game units
    selected: Bools
    active_slot: int

    def selection(self) -> Bools:
        if not self.selected.any():
            raise WartableError("Nothing is selected. Select vertices or faces in Edit Mode.")
        return self.selected


@contextmanager
def editing(obj: Object, *, mending: bool = False) -> Iterator[Draft]:
    """Change a terrain's fields. Its surface follows its layers and ramps, and its view all else.

    When `mending`, lost water and slots are made again, and so are the materials.
    """
    part = part_of(obj)
    check_layout(obj, part)
    require_editable(obj)
    with object_mode():
        migration.migrate(obj)
        mesh = mesh_of(obj)
        vertices = grid.match_vertices(mesh, fields.grid_of(part), obj.name)
        terrain = _read(obj, vertices, mending)
        old_z = vertices.to_grid(attributes.positions(mesh)[:, 2]).astype(np.float64) / part.scale
        old_base = geometry.base_surface(terrain)
        selected = vertices.to_grid(attributes.selected(mesh, "POINT"))
        draft = Draft(terrain, old_z.copy(), selected, paint.active_texture(obj))
        yield draft

        z = draft.z + geometry.base_surface(terrain) - old_base
        listed = [(fields.as_letters(entry.tile_id), entry.material) for entry in part.textures]
        shown = list(zip(terrain.grounds, mesh.materials, strict=False))
        if mending or shown != listed or len(terrain.grounds) != len(listed):
            fit_version(terrain)
            materials.store_textures(obj, terrain, _source(part.source))
        grid.raise_vertices(mesh, vertices.from_grid(z - old_z) * part.scale)
        build.store(obj, terrain, vertices, z)
        follow_ground(obj, z - old_z)
        obj.active_material_index = min(max(draft.active_slot, 0), len(terrain.grounds) - 1)
        if mending:
            view.add_live_paint(obj)


def require_editable(obj: Object) -> None:
    require_own_mesh(obj)
    require_ours(home_of(obj), *water.water_of(obj))


def _read(obj: Object, vertices: Vertices, mending: bool) -> Terrain:
    if mending:
        fields.restore_lost(obj)
    terrain = fields.read_terrain(obj, mesh_of(obj), vertices)
    paint.apply_paint(obj, mesh_of(obj), terrain, vertices, mending=mending)
    try:
        with collecting():  # what it would warn of is about to be made anew
            water.apply_water_edits(obj, terrain)
    except WartableError:
        if not mending:
            raise
        warn("The water was made again, at the levels that it last had.")
    return terrain


def _source(path: str) -> Map | None:
    with suppress(WartableError):  # the .blend must work without it
        return open_map(Path(path)) if path else None
    return None


def add_texture(terrain: Terrain, tile_id: str) -> None:
    _check_new(terrain, tile_id)
    rearrange(terrain, [*terrain.grounds, tile_id], list(range(len(terrain.grounds))))


def replace_texture(terrain: Terrain, slot: int, tile_id: str) -> None:
    _check_new(terrain, tile_id)
    grounds = [tile_id if index == slot else old for index, old in enumerate(terrain.grounds)]
    rearrange(terrain, grounds, list(range(len(grounds))))


def move_texture(terrain: Terrain, slot: int, target: int) -> None:
    order = list(range(len(terrain.grounds)))
    order.insert(target, order.pop(slot))
    rearrange(terrain, [terrain.grounds[old] for old in order], np.argsort(order).tolist())


def remove_texture(terrain: Terrain, slot: int) -> None:
    count = len(terrain.grounds)
    if count == 1:
        raise WartableError("A terrain needs one texture at least.")
    grounds = [old for index, old in enumerate(terrain.grounds) if index != slot]
    if (terrain.texture == slot).any():
        warn(f"Points that had {terrain.grounds[slot]} now have {grounds[0]}.")
    rearrange(terrain, grounds, [0 if old == slot else old - (old > slot) for old in range(count)])


def rearrange(terrain: Terrain, grounds: list[str], new_index: list[int]) -> None:
    terrain.custom_tileset = 1
    edits.relist(terrain, grounds, np.array(new_index))


def _check_new(terrain: Terrain, tile_id: str) -> None:
    if tile_id in terrain.grounds:
        raise WartableError(f"The terrain already has {tiles.ground(tile_id).name} ({tile_id}).")
    if len(tile_id) != 4 or not tile_id.isascii():
        raise WartableError(f"A tile's ID is four letters, such as Lgrs, not {quoted(tile_id)}.")


def project(obj: Object, sources: list[Object]) -> None:
    """Give a terrain the shape of other meshes where they cover it, mending its grid if need be."""
    part = part_of(obj)
    layout = fields.grid_of(part)
    require_editable(obj)
    with object_mode():
        grid.restore_origin(obj, layout)
        heights = projection.project(sources, obj, layout) if sources else None
        if grid.is_broken(mesh_of(obj), layout):
            _regrid(obj)
        with editing(obj) as draft:
            if heights is not None:
                projection.warn_of_further_shaping(obj, view.LIVE_PAINT)
                draft.z = np.where(np.isnan(heights), draft.z, heights / part.scale)


def _regrid(obj: Object) -> None:
    part, broken = part_of(obj), mesh_of(obj)
    layout = fields.grid_of(part)
    nearest, z = projection.salvage(broken, layout)
    terrain = _read(obj, Vertices(layout, nearest.ravel()), mending=True)
    painted = pathing.read_paint(broken, Vertices(layout, nearest.ravel()))
    meshes.swap_mesh(obj, meshes.grid_mesh(broken.name, layout.positions(z)))
    pathing.store_paint(mesh_of(obj), painted)
    materials.store_textures(obj, terrain, _source(part.source))
    build.store(obj, terrain, Vertices(layout), z / part.scale)

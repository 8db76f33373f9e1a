"""Giving a terrain another size or tileset. Saving carries either into the map."""

from dataclasses import replace

import bpy
import numpy as np
from bpy.types import Object

from ....formats.arrays import Array, Bools
from ....formats.errors import WartableError
from ....formats.reporting import collecting, counted, note, warn
from ....formats.w3e import Terrain, frames, geometry, retiling, tiles
from ....formats.w3e.frames import Sides
from ....formats.w3e.maps.objects.table import describe
from ....formats.w3e.maps.saving import check_save
from ...blender import meshes
from ...blender.evaluation import object_mode
from ...blender.narrowing import mesh_of
from ...blender.ownership import require_ours
from ...placed import points
from ...placed.roster import Roster
from ...terrain.grid import Vertices, match_vertices
from .. import build, water
from ..editing import editing, require_editable
from ..ground import fields, pathing
from ..properties import part_of
from .saving import gather_map, latest_map


def resize(root: Object, sides: Sides) -> None:
    """Add or cut tiles at each side. All that stays keeps its place in the world."""
    if not any(sides):
        raise WartableError("Give a number of tiles to add at a side, or a negative one to cut.")
    require_editable(root)
    with object_mode():
        roster, is_lost = _check_size(root, sides)
        with editing(root) as draft:
            old, above_layers = draft.terrain, draft.z - geometry.base_surface(draft.terrain)
        new, scale = frames.resized(old, sides), part_of(root).scale
        z = frames.reframed(above_layers, sides) + geometry.base_surface(new)
        grid = fields.grid_for(new.shape, new.offset, scale)
        vertices = match_vertices(mesh_of(root), fields.grid_of(part_of(root)), root.name)
        paint = pathing.read_paint(mesh_of(root), vertices)
        meshes.swap_mesh(root, meshes.grid_mesh(root.name, grid.positions(z * scale)))
        build.store(root, new, Vertices(grid), z)
        paint = {bit: frames.reframed(words, sides, fill=0) for bit, words in paint.items()}
        pathing.store_paint(mesh_of(root), paint)
        if roster and is_lost.any():
            _remove(roster, is_lost)
    note(f"The terrain is now {new.size_text} tiles.")
    if any((side - 1) % 32 for side in new.shape):
        warn("World Editors before Reforged need sides that are multiples of 32 tiles.")


def _check_size(root: Object, sides: Sides) -> tuple[Roster | None, Bools]:
    """Refuse now what saving would. Returns which of the objects would be off the terrain."""
    path = latest_map(root)
    with collecting():
        gathered = gather_map(root, path, clamp=True)
    edited, is_lost = gathered.edited, np.zeros(0, bool)
    new = frames.resized(edited.terrain, sides)
    if objects := edited.objects:
        is_lost = _is_cut_off(objects.now, edited.terrain, new)
        edited.objects = replace(objects, now=objects.now[~is_lost | objects.now["is_unit"]])
    if path and path.exists():
        check_save(new, path, edited.base, edited.objects)
    if objects and len(units := objects.now[is_lost & objects.now["is_unit"]]):
        raise WartableError(f"Shrinking the terrain would strand {describe(units, 'unit', 8)}.")
    if (roster := gathered.roster) and is_lost.any():
        require_ours(
            *(obj for obj, lost in zip(roster.members.empties, is_lost, strict=False) if lost)
        )
        for obj in roster.points:
            points.require_editable(roster.site, obj)
    return roster, is_lost


def _is_cut_off(table: Array, old: Terrain, new: Terrain) -> Bools:
    x, y, _ = table["position"].T
    return frames.area_of(old).holds(x, y) & ~frames.area_of(new).holds(x, y)


def _remove(roster: Roster, is_lost: Bools) -> None:
    of_empties, *of_points, _ = np.split(is_lost, np.cumsum([*map(len, roster.groups)])[:-1])
    doomed = [roster.members.empties[row] for row in np.flatnonzero(of_empties)]
    bpy.data.batch_remove(doomed)
    for (obj, own), lost in zip(roster.points.items(), of_points, strict=True):
        if lost.any():
            points.store_points(roster.site, obj, own.placements.take(np.flatnonzero(~lost)))
    if count := len(doomed) + sum(int(lost.sum()) for lost in of_points):
        warn(f"{counted(count, 'doodad')} went with the ground that was cut off.")


def set_tileset(root: Object, letter: str) -> None:
    path = latest_map(root)
    if path and path.exists():
        with collecting():
            edited = gather_map(root, path, clamp=True).edited
            check_save(retiling.with_tileset(edited.terrain, letter), path, edited.base, None)
    with editing(root) as draft:
        vars(draft.terrain).update(vars(retiling.with_tileset(draft.terrain, letter)))
        part_of(root).blight.image = None
        for surface in water.water_of(root):
            mesh_of(surface).materials.clear()
    note(f"The tileset is now {tiles.tileset(letter).name}. Doodads keep their types.")

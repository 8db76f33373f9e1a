"""Changing an island's ground, and putting its objects back on it."""

import numpy as np
from bpy.types import Object
from mathutils import Vector

from ...formats.arrays import Bools, Floats
from ...formats.pew import Island, ground
from ...formats.pew.data import new_objects, rows_of
from ...formats.reporting import counted, note, warn
from ..blender import attributes, meshes
from ..blender.evaluation import object_mode, relative_matrix
from ..blender.objects import lineage
from ..terrain import grid, projection
from . import empties, originals, points, terrain, transforms
from .forms import chosen_points, editable_points
from .gather import gather_ground
from .members import members_of
from .placements import Placements
from .properties import part_of
from .templates import Catalogue


def project(root: Object, sources: list[Object]) -> None:
    """Give an island the shape of other meshes where they cover it, mending its grid if need be."""
    layout = terrain.grid_of(root)
    with object_mode():
        grid.restore_origin(root, layout)
        heights = projection.project(sources, root, layout) if sources else None
        if grid.is_broken(root.data, layout):
            _regrid(root)
        if heights is not None:
            projection.warn_of_further_shaping(root)
            vertices = grid.match_vertices(root.data, layout, root.name)
            rise = vertices.from_grid(heights) - attributes.positions(root.data)[:, 2]
            grid.raise_vertices(root.data, np.nan_to_num(rise))


def _regrid(root: Object) -> None:
    layout = terrain.grid_of(root)
    nearest, heights = projection.salvage(root.data, layout)
    settled = attributes.read(root.data, terrain.SETTLED, "FLOAT", "POINT")
    island = Island(originals.read_header(root), terrain.whole_heights(root, heights))
    originals.restore_sections(root, island)
    warn("Any edits to the surface cells since import are lost with the old grid.")
    meshes.swap_mesh(root, terrain.build_mesh(root.data.name, island, part_of(root).window))
    if settled is not None:
        attributes.write(root.data, terrain.SETTLED, "FLOAT", "POINT", settled[nearest])


def drop(root: Object, *, selected_only: bool) -> None:
    """Put objects back at their old height above the ground.

    Selected ones take the height that they had in the file. Otherwise every object follows the
    ground's change since the last time, unless it already stands right.
    """
    with object_mode():
        catalogue = Catalogue(root)
        members, imported = members_of(root, catalogue), originals.read_objects(root)
        now = gather_ground(root, catalogue)
        vertices = grid.match_vertices(root.data, terrain.grid_of(root), root.name)
        settled = attributes.require(root.data, terrain.SETTLED, "FLOAT", "POINT", root.name)
        then = Island(
            now.header, terrain.whole_heights(root, vertices.to_grid(settled)), now.templates
        )

        def rises(placements: Placements, chosen: Bools) -> Floats:
            rows = rows_of(imported.objects.table["slot"], placements.source)
            clearance = clearance_of(now, placements)
            to_file_height = np.append(imported.clearance, 0)[rows] - clearance
            rise = to_file_height * chosen
            if not selected_only:
                rise = clearance_of(then, placements) - clearance
                # What was placed by hand may have been placed on the new ground.
                stands = (rows < 0) & (np.abs(to_file_height) < np.abs(to_file_height - rise))
                rise[stands] = 0
            return np.where((np.abs(to_file_height) < 1e-3) | (np.abs(rise) < 1e-4), 0, rise)

        chosen = np.array([empty.select_get() for empty in members.empties], bool)
        lifts = rises(empties.read_empties(root, members.empties, catalogue), chosen)
        count = np.count_nonzero(lifts)
        pairs = zip(members.empties, lifts, strict=True)
        # A child that should stay must be moved back once its parent has risen.
        _lift_empties(root, {obj: lift for obj, lift in pairs if lift or obj.parent != root})
        for obj in members.points:
            placements = editable_points(root, obj, imported)
            lifts = rises(placements, chosen_points(obj))
            placements.location[:, 2] += lifts
            count += np.count_nonzero(lifts)
            points.update_points(root, obj, placements)
        if not selected_only:
            shown = now.heights[terrain.slices(part_of(root).window)]
            attributes.write(
                root.data, terrain.SETTLED, "FLOAT", "POINT", vertices.from_grid(shown)
            )
    note(f"Put {counted(int(count), 'object')} back on the ground.")


def _lift_empties(root: Object, lifts: dict[Object, float]) -> None:
    targets = {empty: relative_matrix(empty, root)[2, 3] + lift for empty, lift in lifts.items()}
    for empty in sorted(targets, key=lambda obj: len(list(lineage(obj)))):  # parents first
        matrix = relative_matrix(empty, root)
        parent_space = matrix @ np.linalg.pinv(np.array(empty.matrix_basis))
        step = np.linalg.pinv(parent_space[:3, :3]) @ (0, 0, targets[empty] - matrix[2, 3])
        empty.location += Vector(step.round(6))


def clearance_of(island: Island, placements: Placements) -> Floats:
    table = new_objects(len(placements))
    table["matrix"] = transforms.to_engine(placements.location, placements.axes)
    table["template"] = np.array([item.id for item in island.templates], np.uint32)[
        placements.template
    ]
    return ground.clearance(island, table)

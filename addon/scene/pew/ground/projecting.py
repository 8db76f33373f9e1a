"""Giving an island's ground the shape of other meshes."""

import numpy as np
from bpy.types import Object

from ....formats.pew import Island
from ....formats.reporting import warn
from ...blender import attributes, meshes
from ...blender.evaluation import object_mode
from ...blender.narrowing import mesh_of
from ...blender.ownership import require_own_mesh
from ...terrain import grid, projection
from .. import originals
from ..properties import part_of
from . import heights


def project(root: Object, sources: list[Object]) -> None:
    """Give an island the shape of other meshes where they cover it, mending its grid if need be."""
    layout = heights.grid_of(root)
    require_own_mesh(root)
    with object_mode():
        grid.restore_origin(root, layout)
        shape = projection.project(sources, root, layout) if sources else None
        if grid.is_broken(mesh_of(root), layout):
            _regrid(root)
        if shape is not None:
            projection.warn_of_further_shaping(root)
            vertices = grid.match_vertices(mesh_of(root), layout, root.name)
            rise = vertices.from_grid(shape) - attributes.positions(mesh_of(root))[:, 2]
            grid.raise_vertices(mesh_of(root), np.nan_to_num(rise))


def _regrid(root: Object) -> None:
    layout = heights.grid_of(root)
    nearest, shape = projection.salvage(mesh_of(root), layout)
    settled = attributes.read(mesh_of(root), heights.SETTLED, "FLOAT", "POINT")
    island = Island(originals.read_header(root), heights.whole_heights(root, shape))
    originals.restore_sections(root, island)
    warn("Any edits to the surface cells since import are lost with the old grid.")
    meshes.swap_mesh(root, heights.build_mesh(mesh_of(root).name, island, part_of(root).window))
    if settled is not None:
        attributes.write(mesh_of(root), heights.SETTLED, "FLOAT", "POINT", settled[nearest])

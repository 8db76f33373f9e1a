"""The water's surface: a mesh over the wet tiles, whose heights are the water levels."""

import bpy
import numpy as np
from bpy.types import Material, Mesh, Object
from mathutils import Matrix

from ...formats.arrays import Floats
from ...formats.errors import WartableError
from ...formats.reporting import warn
from ...formats.w3e import Terrain, geometry, tiles
from ..blender import attributes, meshes
from ..blender.evaluation import final_mesh, relative_matrix, transformed
from ..blender.images import linear
from ..blender.narrowing import mesh_of
from ..blender.nodes import Graph, Wire, shared_material
from ..blender.objects import add_object, home_of
from .ground.fields import grid_of
from .properties import part_of

POINT = "w3e_point"  # which point of the terrain a vertex is
BUILT_Z = "w3e_built_z"  # a vertex that is elsewhere now has been edited
DEPTH, LIGHT = "w3e_view_depth", "w3e_view_light"
UNPLAYABLE_LIGHT = 0.25
_STALE = (
    "The water shown is out of date, as after an undo in Edit Mode. Refresh shows the true one."
)
_SHALLOW_FROM, _SHALLOW_TO, _DEEP_AT = 10, 64, 72
_FOAM = (0.6, 0.8, 0.85, 1)
_WAVES = (24, 150, 158)  # the game multiplies a tileset's colours with a picture of waves


def water_of(obj: Object) -> list[Object]:
    return [
        child for child in obj.children if part_of(child).role == "WATER" and child.users_collection
    ]


def is_plain(water: Object) -> bool:
    """Whether a surface is where its mesh says, and has that mesh to itself."""
    is_moved = not (water.matrix_basis.is_identity and water.matrix_parent_inverse.is_identity)
    is_driven = water.modifiers or water.constraints or water.animation_data
    mesh = mesh_of(water)
    return not (is_moved or is_driven or mesh.shape_keys or mesh.library or mesh.users > 1)


def store_water(obj: Object, terrain: Terrain, ground_z: Floats) -> None:
    """Make, remake or remove the surface. `ground_z` is in game units."""
    part = part_of(obj)
    wet = geometry.tiles_with_any(terrain.water)
    part.water_faces = int(wet.sum())
    existing = water_of(obj)
    old_meshes = {mesh_of(water) for water in existing}
    if wet.any():
        water = existing.pop(0) if existing else None
        is_kept = water is not None and is_plain(water)
        target = mesh_of(water) if water and is_kept else f"{obj.name} Water"
        z = geometry.water_surface(terrain)
        positions = grid_of(part).positions(z * part.scale)
        mesh, points = meshes.partial_grid_mesh(target, positions, wet)
        attributes.write(mesh, POINT, "INT", "POINT", points)
        attributes.write(mesh, BUILT_Z, "FLOAT", "POINT", positions[..., 2].ravel()[points])
        attributes.write(mesh, DEPTH, "FLOAT", "POINT", (z - ground_z).ravel()[points])
        light = np.where(geometry.unplayable_tiles(terrain)[wet], UNPLAYABLE_LIGHT, 1)
        attributes.write(mesh, LIGHT, "FLOAT", "FACE", light)
        if not (is_kept and mesh.materials):
            show(mesh, water, obj, terrain.tileset)
    for water in existing:
        bpy.data.objects.remove(water)
    for mesh in old_meshes:
        if not mesh.users:
            bpy.data.meshes.remove(mesh)


def show(mesh: Mesh, water: Object | None, obj: Object, tileset: str) -> None:
    """Make a mesh the plain surface of a terrain, in the object `water` or a new one."""
    water = water or add_object(mesh.name, mesh, home_of(obj), obj)
    kept = next(iter(mesh_of(water).materials), None)
    mesh.materials.append(kept or material_for(tileset))
    water.data = mesh
    if water.modifiers or water.constraints or water.animation_data:
        warn(f'The modifiers, constraints and keys of "{water.name}" were applied to it.')
        water.modifiers.clear()
        water.constraints.clear()
        water.animation_data_clear()
    water.matrix_basis = water.matrix_parent_inverse = Matrix.Identity(4)
    water.visible_shadow = False
    part_of(water).role = "WATER"


def apply_water_edits(obj: Object, terrain: Terrain, *, clamp: bool = False) -> None:
    """Give `terrain` the levels of the water vertices that have been moved."""
    part = part_of(obj)
    surfaces = water_of(obj)
    wet = geometry.tiles_with_any(terrain.water)
    if wet.sum() != part.water_faces:
        warn(_STALE)
    if not part.water_faces:
        return
    if len(surfaces) != 1:
        raise _damaged(obj, "is missing" if not surfaces else "has been duplicated")
    (water,) = surfaces
    with final_mesh(water) as mesh:
        points = attributes.read(mesh, POINT, "INT", "POINT")
        built = attributes.read(mesh, BUILT_Z, "FLOAT", "POINT")
        if points is None or built is None or len(mesh.polygons) != part.water_faces:
            raise _damaged(obj, "has gained or lost faces or attributes")
        positions = transformed(attributes.positions(mesh), relative_matrix(water, obj))
    grid = grid_of(part)
    nearest = grid.nearest_points(positions)
    if not np.array_equal(nearest, points):
        if np.array_equal(np.sort(nearest), np.flatnonzero(geometry.points_of(wet))):
            points = nearest  # wherever it was turned to, with its terrain
        else:
            warn(f'"{water.name}" has moved sideways, but only its heights are exported.')
    z = geometry.water_surface(terrain)
    if np.abs(z.take(points, mode="clip") * part.scale - built).max(initial=0) > 0.1 * part.scale:
        warn(_STALE)
    moved = ~(np.abs(positions[:, 2] - built) < 0.1 * part.scale)
    if moved.any():
        np.put(z, points[moved], positions[moved, 2] / part.scale, mode="clip")
        terrain.water_level = geometry.water_levels_for(terrain, z, clamp=clamp)


def _damaged(obj: Object, cause: str) -> WartableError:
    if obj.library:
        return WartableError(f'The water of "{obj.name}" {cause}. Link it along with the terrain.')
    return WartableError(
        f'The water of "{obj.name}" {cause}. Use Refresh in the sidebar to make it again, '
        "and Water there to flood or drain points."
    )


def material_for(letter: str) -> Material:
    tileset = tiles.tileset(letter)

    def tint(colour: tiles.Colour, light: float, alpha: float) -> tuple[float, ...]:
        # Half of the tint: all of it turns the commonest tilesets' water violet.
        shares = [(own + max(colour[:3])) / 510 * light for own in colour[:3]]
        mixed = [int(share * wave) for share, wave in zip(shares, _WAVES, strict=True)]
        return (*linear(mixed)[:3], colour[3] / 255 * alpha)

    stops = {
        _SHALLOW_FROM: tint(tileset.shallow, 1.4, 1 if letter == "O" else 0.66),
        _SHALLOW_TO: tint(tileset.shallow, 1.1, 1),
        _DEEP_AT: tint(tileset.deep, 1, 0.95),
    }

    def shade(graph: Graph) -> Wire:
        depth = graph.attribute(DEPTH)[2] / _DEEP_AT
        colour = graph.ramp(depth, {at / _DEEP_AT: value for at, value in stops.items()})
        place = graph.add("ShaderNodeTexCoord")["Object"]
        swell = {"Scale": 0.9, "Distortion": 1.2, "Detail": 1}
        waves = graph.add("ShaderNodeTexNoise", place, named=swell, noise_dimensions="2D")
        glint = graph.remap(graph.math("ABSOLUTE", waves - 0.5), 0.07, 0, to=(0, 0.045))
        shore = graph.math("MULTIPLY_ADD", waves, -0.14, depth)  # a ragged band of foam
        foam = graph.math("MAXIMUM", glint, graph.remap(shore, 0.07, -0.02, to=(0, 0.3)))
        frothy = colour if letter == "O" else graph.mix(foam, colour, _FOAM)  # O is an abyss
        lit = graph.vector("SCALE", frothy, graph.attribute(LIGHT)[2])
        gloss = {"Roughness": 0.35, "Specular IOR Level": 0.15}
        return graph.matte(lit, Alpha=colour["Alpha"], **gloss)

    return shared_material(f"{tileset.name} Water", stops[_SHALLOW_TO], shade, "BLENDED")

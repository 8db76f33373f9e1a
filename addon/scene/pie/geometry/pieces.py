"""The meshes that the viewport draws for an object: its own, and all that it instances."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import bpy
import numpy as np
from bpy.types import Material, Mesh, Object

from ....formats.arrays import Floats, Ints
from ....formats.errors import WartableError
from ....formats.pie.rules import MAX_TRIANGLES
from ....formats.reporting import warn
from ...blender import attributes, meshes
from ...blender.evaluation import IDENTITY, evaluated, final_mesh, stand_in, transformed
from ...blender.narrowing import known, mesh_of

_FACELESS = {
    "CURVES": "hair or bare curves",
    "POINTCLOUD": "points",
    "VOLUME": "volumes",
    "GPENCIL": "drawings",
    "GREASEPENCIL": "drawings",
}


@dataclass
class Piece:
    mesh: Mesh  # only for reading; instances of one thing share it
    owner: Object  # whose mesh it is
    matrix: Floats  # from the mesh to the object that shows it

    @property
    def materials(self) -> list[Material | None]:
        """By slot. Modifiers may have added slots, and the object may override some."""
        materials = list(self.mesh.materials)
        for index, slot in enumerate(self.owner.material_slots[: len(materials)]):
            if slot.link == "OBJECT":
                materials[index] = slot.material
        return materials or [None]


def may_instance(obj: Object) -> bool:
    """Blender hands over the mesh of a curve, a text or a metaball as an instance too."""
    if obj.type != "MESH" or obj.instance_type != "NONE":
        return True
    return any(modifier.type in ("NODES", "PARTICLE_SYSTEM") for modifier in obj.modifiers)


@contextmanager
def shown_pieces(obj: Object) -> Iterator[list[Piece]]:
    """What an object shows, or would show if it were not hidden."""
    with ExitStack() as cleanup:
        pieces = []
        if _shows_own_mesh(obj):
            pieces.append(Piece(cleanup.enter_context(final_mesh(obj)), obj, IDENTITY))
        if may_instance(obj):
            pieces += _instanced_pieces(obj, cleanup)
        yield pieces


def points_of(pieces: list[Piece]) -> Floats:
    clouds = (transformed(attributes.positions(piece.mesh), piece.matrix) for piece in pieces)
    return np.concatenate([np.zeros((0, 3)), *clouds])


def triangles_of(pieces: list[Piece]) -> Ints:
    """[triangle, corner], as numbers in `points_of`."""
    triangles, start = [np.zeros((0, 3), np.int64)], 0
    for piece in pieces:
        own = attributes.corner_vertices(piece.mesh)[meshes.triangle_corners(piece.mesh)[0]]
        triangles.append((own[:, ::-1] if np.linalg.det(piece.matrix) < 0 else own) + start)
        start += len(piece.mesh.vertices)
    return np.concatenate(triangles)


def points_now(obj: Object) -> Floats:
    """As `points_of`, for a visible object in Object Mode, without copying any mesh."""
    clouds: list[Floats] = [np.zeros((0, 3))]
    if _shows_own_mesh(obj):
        clouds.append(attributes.positions(mesh_of(evaluated(obj))))
    for item, matrix in _instances(obj) if may_instance(obj) else ():
        if isinstance(item.data, Mesh) and len(item.data.polygons):
            clouds.append(transformed(attributes.positions(item.data), matrix))
    return np.concatenate(clouds)


def _shows_own_mesh(obj: Object) -> bool:
    return obj.type == "MESH" and (
        obj.show_instancer_for_viewport or not (obj.instance_type != "NONE" or obj.particle_systems)
    )


def _instances(obj: Object) -> Iterator[tuple[Object, Floats]]:
    """Each object is valid only until the next one is asked for."""
    to_object = np.linalg.pinv(np.nan_to_num(np.array(evaluated(obj).matrix_world, np.float64)))
    for item in bpy.context.evaluated_depsgraph_get().object_instances:
        if item.is_instance and known(item.parent).original == obj:
            yield known(item.object), to_object @ np.array(item.matrix_world, np.float64)


def _instanced_pieces(obj: Object, cleanup: ExitStack) -> list[Piece]:
    subject = obj
    if not obj.visible_get():
        subject = cleanup.enter_context(stand_in(obj))
        subject.animation_data_clear()  # keeps the current values, and cannot hide it again
        if obj.instance_type in ("VERTS", "FACES"):
            warn(f'"{obj.name}" is hidden, so the instances on it are left out. Show it.')
    copies: dict[tuple[int, Object], Mesh] = {}
    pieces = []
    faceless = {obj.type} if obj.type in _FACELESS and not obj.modifiers else set()
    for item, matrix in _instances(subject):
        faceless.add(item.type)
        if item.type != "MESH":
            continue
        owner = obj if item.original == subject else known(item.original)
        if (key := (mesh_of(item).as_pointer(), owner)) not in copies:
            copies[key] = bpy.data.meshes.new_from_object(item)
            cleanup.callback(bpy.data.meshes.remove, copies[key])
        if len(copies[key].polygons):
            pieces.append(Piece(copies[key], owner, matrix))
        if len(pieces) > MAX_TRIANGLES:
            raise WartableError(
                f'"{obj.name}" has over {MAX_TRIANGLES:,} instances, and the game allows a level '
                "only that many triangles. Make fewer."
            )
    if any(system.settings.render_type in ("HALO", "PATH") for system in obj.particle_systems):
        warn(f'The hair or dots of "{obj.name}" are left out. Render its particles as objects.')
    for kind in sorted(faceless & _FACELESS.keys()):
        warn(f'The {_FACELESS[kind]} of "{obj.name}" are left out: PIE holds only faces.')
    return pieces

"""Working on the objects of selected points, of which Blender's own tools see only vertices."""

import bmesh
import bpy
from bpy.types import Object
from mathutils import Matrix, Vector

from ...formats.errors import WartableError
from ..blender.narrowing import known, mesh_of


class Grip:
    """The selected points of an object in Edit Mode, as they were when it took hold."""

    def __init__(self, obj: Object, game: str) -> None:
        self._mesh = mesh_of(obj)
        self._shape = bmesh.from_edit_mesh(self._mesh)
        layers = self._shape.verts.layers.float_vector
        rotation, scale = layers.get(f"{game}_rotation"), layers.get(f"{game}_scale")
        if rotation is None or scale is None:
            raise WartableError(f'"{obj.name}" has lost its rotations or its scales. Undo that.')
        self._rotation, self._scale = rotation, scale
        self._held = [
            (vertex, vertex.co.copy(), vertex[self._rotation].copy(), vertex[self._scale].copy())
            for vertex in self._shape.verts
            if vertex.select
        ]
        if not self._held:
            raise WartableError("Select some points first.")
        self.pivot = sum((held[1] for held in self._held), Vector()) / len(self._held)

    def apply(self, angle: float, factor: float) -> None:
        """Turn about Z and scale, around the pivot that Blender is set to."""
        alone = known(bpy.context.tool_settings).transform_pivot_point == "INDIVIDUAL_ORIGINS"
        in_place = alone or len(self._held) == 1 or (angle, factor) == (0, 1)
        turn = Matrix.Rotation(angle, 3, "Z") * factor
        for vertex, location, rotation, scale in self._held:
            vertex.co = location if in_place else self.pivot + turn @ (location - self.pivot)
            vertex[self._rotation] = rotation + Vector((0, 0, angle))  # Z is applied last
            vertex[self._scale] = scale * factor
        bmesh.update_edit_mesh(self._mesh, loop_triangles=False, destructive=False)


def disown_selected(obj: Object, game: str) -> None:
    """Make the selected points, in Edit Mode, new objects without a slot."""
    shape = bmesh.from_edit_mesh(mesh_of(obj))
    if slot := shape.verts.layers.int.get(f"{game}_slot"):
        for vertex in shape.verts:
            if vertex.select:
                vertex[slot] = 0

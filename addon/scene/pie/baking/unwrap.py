"""Laying out the faces of several meshes on one page, each at its size in the world."""

from math import radians, sqrt

import bpy
import numpy as np

from ....formats.arrays import Bools, Floats, Ints
from ...blender import attributes, meshes
from ...blender.evaluation import transformed
from ...blender.narrowing import known
from .subjects import Subject
from .workshop import workshop

_GAP = 6  # texels between islands
_SHARPEST_BEND = radians(60)


def unwrap(subjects: list[Subject], size: int) -> list[Floats]:
    """[corner, uv] for each subject."""
    clouds, faces, count = [], [], 0
    for subject in subjects:
        # Files from other programs split their vertices, which would make every face an island.
        points = transformed(attributes.positions(subject.mesh), subject.matrix)
        points, welded = np.unique(points, axis=0, return_inverse=True)
        clouds.append(points)
        faces.append(welded.ravel()[attributes.corner_vertices(subject.mesh)] + count)
        count += len(points)
    points, corners = np.concatenate(clouds), np.concatenate(faces)
    points = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1) * 100
    sizes = np.concatenate([meshes.face_sizes(subject.mesh) for subject in subjects])
    face_of = np.arange(len(sizes)).repeat(sizes)

    apart = np.bincount(np.unique(face_of * count + corners) // count) < sizes  # welded too far
    uvs, overlapping = _project(points, corners, sizes, apart, size)
    if overlapping.any():  # such as the turns of a spiral
        uvs, _ = _project(points, corners, sizes, apart | overlapping, size)
    return np.split(uvs, np.cumsum([len(indices) for indices in faces])[:-1])


def _project(
    points: Floats, corners: Ints, sizes: Ints, apart: Bools, size: int
) -> tuple[Floats, Bools]:
    """The UVs, and the faces that overlap others. Those `apart` get islands of their own."""
    loose = apart.repeat(sizes)
    points = np.concatenate([points, points[corners[loose]]])
    corners = corners.copy()
    corners[loose] = np.arange(len(points) - loose.sum(), len(points))
    mesh = meshes.point_mesh("Layout", points)
    try:
        mesh.loops.add(len(corners))
        mesh.polygons.add(len(sizes))
        mesh.polygons.foreach_set("loop_start", (np.cumsum(sizes) - sizes).astype(np.int32))
        attributes.write(mesh, ".corner_vert", "INT", "CORNER", corners)
        mesh.update(calc_edges=True)
        name = known(mesh.uv_layers.new(do_init=False)).name
        with workshop([mesh]):
            _run_operators(min(_GAP / size, 0.25 / sqrt(len(sizes))))
        uvs = attributes.require(mesh, name, "FLOAT2", "CORNER", mesh.name)
        return uvs, attributes.selected(mesh, "FACE")
    finally:
        bpy.data.meshes.remove(mesh)


def _run_operators(margin: float) -> None:
    tools = bpy.context.scene.tool_settings
    tools.use_uv_select_sync, tools.mesh_select_mode = True, (False, False, True)
    bpy.ops.object.mode_set(mode="EDIT")
    try:
        bpy.ops.mesh.select_all(action="SELECT")
        bpy.ops.uv.smart_project(
            angle_limit=_SHARPEST_BEND,
            margin_method="FRACTION",
            island_margin=margin,
            correct_aspect=False,
        )
        bpy.ops.mesh.select_all(action="DESELECT")
        bpy.ops.uv.select_overlap()
    finally:
        bpy.ops.object.mode_set(mode="OBJECT")

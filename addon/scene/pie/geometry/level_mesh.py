"""A level's points and triangles, to a mesh and back."""

from typing import Any

import numpy as np
from bpy.types import Mesh

from ....formats.arrays import Floats, Ints
from ....formats.pie import Level, Shadow
from ....formats.pie.data import ANIMATED, TEXTURED
from ...blender import attributes, meshes
from ...blender.evaluation import IDENTITY, transformed
from ...blender.narrowing import known
from .axes import REWIND, SWAP_YZ

TWIN = "pie_twin"  # vertices with the same number above 0 are one point, while they coincide
FLAGS = "pie_flags"  # polygon flags, as their difference from a plain textured face
FRAMES, RATE, FRAME_SIZE = "pie_frames", "pie_rate", "pie_frame_size"
FILE_NORMAL, IMPORTED_NORMAL = "pie_file_normal", "pie_imported_normal"


def build_level_mesh(name: str, level: Level, scale: float) -> Mesh:
    mesh = build_bare_mesh(name, level.points, level.triangles, scale)
    if not len(level.triangles):
        return mesh
    uvs = level.uvs[:, REWIND] * (1, -1) + (0, 1)
    attributes.write(mesh, known(mesh.uv_layers.new(do_init=False)).name, "FLOAT2", "CORNER", uvs)
    if (level.flags != TEXTURED).any():
        _store_face_flags(mesh, level)
    if level.normals is None:
        mesh.shade_flat()
    else:
        _store_normals(mesh, level.normals[:, REWIND][..., SWAP_YZ].reshape(-1, 3))
    return mesh


def build_bare_mesh(name: str, points: Floats, triangles: Ints, scale: float) -> Mesh:
    """Faces that Blender would reject (back to back, repeated, or with a repeated point) get
    vertices of their own, marked as twins of the points that they stand for."""
    faces = triangles[:, REWIND]
    ordered = np.sort(faces, axis=1)
    keys = (ordered[:, 0] * len(points) + ordered[:, 1]) * len(points) + ordered[:, 2]
    invalid = np.ones(len(faces), bool)
    invalid[np.unique(keys, return_index=True)[1]] = False
    invalid |= (ordered[:, 1:] == ordered[:, :-1]).any(axis=1)
    positions = points[:, SWAP_YZ] * scale
    if not invalid.any():
        return meshes.face_mesh(name, positions, faces)

    copied = faces[invalid].ravel()
    faces[invalid] = len(points) + np.arange(len(copied)).reshape(-1, 3)
    mesh = meshes.face_mesh(name, np.concatenate([positions, positions[copied]]), faces)
    twins = np.zeros(len(points), np.int64)
    twins[copied] = copied + 1
    attributes.write(mesh, TWIN, "INT", "POINT", np.concatenate([twins, copied + 1]))
    return mesh


def _store_face_flags(mesh: Mesh, level: Level) -> None:
    animated = level.animated_faces & (level.texture_animation[:, 0] >= 1)
    if animated.any():
        store_texture_animation(mesh, level.texture_animation)
    unusual = level.flags ^ TEXTURED ^ (animated * ANIMATED)
    if unusual.any():
        attributes.write(mesh, FLAGS, "INT", "FACE", unusual)


def store_texture_animation(mesh: Mesh, timing: Floats) -> None:
    """`timing` is [face, (frames, rate, width, height)]."""
    attributes.write(mesh, FRAMES, "INT", "FACE", timing[:, 0])
    attributes.write(mesh, RATE, "INT", "FACE", timing[:, 1])
    attributes.write(mesh, FRAME_SIZE, "FLOAT2", "FACE", timing[:, 2:])


def texture_animation(mesh: Mesh) -> Floats:
    if FRAMES not in mesh.attributes:
        return np.zeros((len(mesh.polygons), 4))
    columns: list[tuple[str, Any]] = [(FRAMES, "INT"), (RATE, "INT"), (FRAME_SIZE, "FLOAT2")]
    return np.column_stack([attributes.read_or_zeros(mesh, *item, "FACE") for item in columns])


def _store_normals(mesh: Mesh, normals: Floats) -> None:
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    mesh.normals_split_custom_set((normals / np.maximum(lengths, 1e-20)).tolist())
    # Blender rounds custom normals, and loses those of faces without area.
    imported = _corner_normals(mesh)
    attributes.write(mesh, FILE_NORMAL, "FLOAT_VECTOR", "CORNER", normals)
    attributes.write(mesh, IMPORTED_NORMAL, "FLOAT_VECTOR", "CORNER", imported)


def gather_level(mesh: Mesh, matrix: Floats, scale: float, uvs: Floats, normals: bool) -> Level:
    """The geometry of a mesh after `matrix`. The rest of the level is left at its defaults."""
    corners, faces = _wound_corners(mesh, matrix)
    points, triangles = _points_and_triangles(mesh, corners, matrix, scale)
    timing = texture_animation(mesh)[faces]
    flags = attributes.read_or_zeros(mesh, FLAGS, "INT", "FACE")[faces] ^ TEXTURED
    flags |= (timing[:, 0] > 0) * np.int32(ANIMATED)
    level = Level(points, triangles, flags, uvs[corners] * (1, -1) + (0, 1), timing)
    if len(triangles) and normals:
        level.normals = _normals(mesh, matrix)[corners][..., SWAP_YZ]
    return level


def is_smooth(mesh: Mesh) -> bool:
    """Whether it looks any different from a level without NORMALS."""
    return len(mesh.polygons) > 0 and (mesh.has_custom_normals or mesh.normals_domain != "FACE")


def joined(parts: list[Level]) -> Level:
    """The geometry of several as one."""
    if len(parts) == 1:
        return parts[0]
    none = np.zeros((0, 3), np.int64)
    parts = [Level(none * 1.0, none, none[:, 0], np.zeros((0, 3, 2)), np.zeros((0, 4))), *parts]
    starts = np.cumsum([0, *(len(part.points) for part in parts)])
    normals = [part.normals for part in parts if part.normals is not None]
    return Level(
        np.concatenate([part.points for part in parts]),
        np.concatenate(
            [part.triangles + start for part, start in zip(parts, starts, strict=False)]
        ),
        np.concatenate([part.flags for part in parts]),
        np.concatenate([part.uvs for part in parts]),
        np.concatenate([part.texture_animation for part in parts]),
        np.concatenate(normals) if normals else None,
    )


def gather_shadow(mesh: Mesh, matrix: Floats, scale: float) -> Shadow:
    return Shadow(*_points_and_triangles(mesh, _wound_corners(mesh, matrix)[0], matrix, scale))


def _wound_corners(mesh: Mesh, matrix: Floats) -> tuple[Ints, Ints]:
    corners, faces = meshes.triangle_corners(mesh)
    mirrored = matrix is not IDENTITY and np.linalg.det(matrix) < 0
    return corners if mirrored else corners[:, REWIND], faces


def _points_and_triangles(
    mesh: Mesh, corners: Ints, matrix: Floats, scale: float
) -> tuple[Floats, Ints]:
    positions = attributes.positions(mesh)
    triangles = attributes.corner_vertices(mesh)[corners]
    twins = attributes.read(mesh, TWIN, "INT", "POINT")
    if twins is not None:
        positions, triangles = _join_twins(positions, triangles, twins)
    points = positions.astype(np.float64)
    if matrix is IDENTITY or np.array_equal(matrix, IDENTITY):
        return points[:, SWAP_YZ] / scale, triangles
    # The last digits of a transformed point are noise.
    return (transformed(points, matrix)[:, SWAP_YZ] / scale).round(4), triangles


def _join_twins(positions: Floats, triangles: Ints, twins: Ints) -> tuple[Floats, Ints]:
    marked = np.flatnonzero(twins)
    keys = np.column_stack([twins[marked], positions[marked]])
    rows = np.ascontiguousarray(keys + 0.0).view(f"V{keys.itemsize * 4}").ravel()  # sorts faster
    _, first, group = np.unique(rows, return_index=True, return_inverse=True)
    leader = np.arange(len(positions))
    leader[marked] = marked[first][group.ravel()]
    kept = leader == np.arange(len(positions))
    return positions[kept], (np.cumsum(kept) - 1)[leader][triangles]


def _corner_normals(mesh: Mesh) -> Floats:
    return meshes.column(mesh.corner_normals, "vector", np.float32, 3)


def _normals(mesh: Mesh, matrix: Floats) -> Floats:
    shown = _corner_normals(mesh)
    normals = shown.astype(np.float64).round(6)
    original = attributes.read(mesh, FILE_NORMAL, "FLOAT_VECTOR", "CORNER")
    imported = attributes.read(mesh, IMPORTED_NORMAL, "FLOAT_VECTOR", "CORNER")
    if original is not None and imported is not None:
        untouched = (np.abs(shown - imported) < 5e-4).all(axis=1) & mesh.has_custom_normals
        normals[untouched] = original[untouched]
    if np.array_equal(matrix[:3, :3], IDENTITY[:3, :3]):
        return normals
    turned = normals @ np.linalg.pinv(matrix[:3, :3])
    lengths = np.linalg.norm(turned, axis=1, keepdims=True)
    return np.asarray((turned / np.maximum(lengths, 1e-20)).round(6))

"""MLOD, the model as it is edited: a mesh for each level of detail and for each other purpose."""

import re
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Bools, Floats
from ...cursor import Cursor
from ...errors import WartableError
from ...files import MEGABYTE
from ...kinds import Kind, wrong_kind
from .data import MAX_SIZE, Lod, Measure, Model, as_point

MAX_FILE_SIZE = 512 * MEGABYTE
MAX_FACES = 2_000_000
MAX_TEXTURES = 1000
_CORNER = np.dtype([("point", "<u4"), ("normal", "<u4"), ("uv", "<f4", 2)])
_FACE = np.dtype([("sides", "<u4"), ("corners", _CORNER, 4), ("flags", "<u4")])
_FACE_RECORD = rb"(?s:.{%d})[^\0]*+\0[^\0]*+\0" % _FACE.itemsize  # then a texture and a material
_FACE_PARTS = re.compile(rb"(?s)(.{%d})([^\0]*+)\0[^\0]*+\0" % _FACE.itemsize)
_VISIBLE_BELOW, _GEOMETRY = 1000, 1e13  # resolutions


@dataclass
class _Stored:
    """A LOD whose faces have only been stepped over."""

    points: Floats
    normals: Floats
    faces: slice
    is_proxy: Bools
    properties: dict[bytes, bytes]
    resolution: float


def read(data: bytes) -> Model:
    if not data.startswith(b"MLOD"):
        raise wrong_kind(data, Kind.P3D)
    cursor = Cursor(data, 8)
    lods = [_read_lod(cursor) for _ in range(cursor.count("LODs", 32, limit=1000))]
    visible = [lod for lod in lods if lod.resolution < _VISIBLE_BELOW and not lod.is_proxy.all()]
    visible.sort(key=lambda lod: lod.resolution)
    return Model(_measure(lods), [_triangulated(data, lod) for lod in visible])


def _measure(lods: list[_Stored]) -> Measure:
    """The centre is the middle of all LODs' points, unless the model asks to keep its origin."""
    points = np.concatenate([np.empty((0, 3)), *(lod.points for lod in lods)])
    if not len(points):
        raise WartableError("the model has no points.")
    low, high = points.min(axis=0), points.max(axis=0)
    asked = [lod for lod in lods if abs(lod.resolution / _GEOMETRY - 1) < 1e-3] + lods[:1]
    autocentre = next(filter(None, (lod.properties.get(b"autocenter") for lod in asked)), b"1")
    centre = (low + high) / 2 * (autocentre.strip() != b"0")
    return Measure(as_point(low), as_point(high), as_point(centre))


def _read_lod(cursor: Cursor) -> _Stored:
    signature = cursor.unpack("4s8x", "a LOD")[0]
    if signature != b"P3DM":
        found = "one of Flashpoint's (SP3X)" if signature == b"SP3X" else "damaged"
        raise cursor.error(f"a LOD is {found}; Wartable reads those that begin P3DM.", back=12)
    counts = cursor.count("points", 16), cursor.count("normals", 12)
    face_count = cursor.count("faces", _FACE.itemsize + 2, MAX_FACES)
    cursor.skip(4, "a LOD's flags")
    start = cursor.offset
    points = cursor.array("<f4", 4 * counts[0], "the points").reshape(-1, 4)[:, :3]
    with np.errstate(invalid="ignore"):
        if not (usable := (np.abs(points) <= MAX_SIZE).all(axis=1)).all():
            index = int(usable.argmin())
            raise WartableError(
                f"point {index:,} is not a usable number.", offset=start + 16 * index
            )
    normals = cursor.array("<f4", 3 * counts[1], "the normals").reshape(-1, 3)
    faces = re.compile(b"(?:%s){%d}+" % (_FACE_RECORD, face_count)).match(
        cursor.data, cursor.offset
    )
    if faces is None:
        raise cursor.error(f"the file is cut short or damaged: {face_count:,} faces do not fit.")
    cursor.offset = faces.end()
    is_proxy, properties = _read_tags(cursor, len(points), face_count)
    (resolution,) = cursor.unpack("f", "a LOD's resolution")
    return _Stored(points, normals, slice(*faces.span()), is_proxy, properties, resolution)


def _read_tags(cursor: Cursor, points: int, faces: int) -> tuple[Bools, dict[bytes, bytes]]:
    """Which faces only mark the place of another model, and the named properties."""
    if cursor.take(4, "the tags") != b"TAGG":
        raise cursor.error("the file is damaged: no tags follow the faces.", back=4)
    is_proxy, name = np.zeros(faces, bool), b""
    properties: dict[bytes, bytes] = {}
    while name != b"#endoffile#":
        cursor.skip(1, "a tag")
        end = cursor.data.find(b"\0", cursor.offset)
        size = (end if end >= 0 else len(cursor.data)) + 1 - cursor.offset
        name = cursor.take(size, "a tag's name")[:-1].lower()
        body = cursor.take(cursor.u32("a tag's size"), "a tag")
        if name == b"#property#":
            properties[body[:64].partition(b"\0")[0].lower()] = body[64:].partition(b"\0")[0]
        elif name.startswith(b"proxy:") and len(body) == points + faces:
            is_proxy |= np.frombuffer(body, np.uint8)[points:] > 0
    return is_proxy, properties


def _triangulated(data: bytes, lod: _Stored) -> Lod:
    records, names = zip(*_FACE_PARTS.findall(data, lod.faces.start, lod.faces.stop), strict=True)
    faces = np.frombuffer(b"".join(records), _FACE)
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    if len(numbers) > MAX_TEXTURES:
        cause = f"a LOD has {len(numbers):,} textures; Wartable's limit is {MAX_TEXTURES:,}."
        raise WartableError(cause, offset=lod.faces.start)
    _check_faces(faces, lod)
    shown = np.flatnonzero(~lod.is_proxy)
    quads = shown[faces["sides"][shown] == 4]
    corners = np.concatenate([faces["corners"][shown, :3], faces["corners"][quads][:, [0, 2, 3]]])
    texture_of = np.array(list(map(numbers.get, names)))[np.concatenate([shown, quads])]

    first, second, third = corners["point"].T
    has_area = (first != second) & (second != third) & (third != first)
    corners = corners[has_area]
    points, triangles = np.unique(corners["point"].ravel(), return_inverse=True)
    used, texture_of = np.unique(texture_of[has_area], return_inverse=True)
    textures = [name.decode("cp1252", "replace") for name in numbers]
    normals = np.concatenate([lod.normals, np.zeros((1, 3), np.float32)])
    return Lod(
        lod.resolution,
        lod.points[points],
        triangles.reshape(-1, 3),
        -_finite(normals[np.minimum(corners["normal"], len(lod.normals))]),
        _finite(corners["uv"]),
        texture_of,
        [textures[number] for number in used],
    )


def _check_faces(faces: Array, lod: _Stored) -> None:
    sides, points = faces["sides"], faces["corners"]["point"]
    if (odd := (sides < 3) | (sides > 4)).any():
        cause = f"face {odd.argmax():,} has {sides[odd][0]:,} corners, not 3 or 4."
        raise WartableError(cause, offset=lod.faces.start)
    if (stray := (points >= len(lod.points)) & (np.arange(4) < sides[:, None])).any():
        raise WartableError(
            f"face {stray.any(axis=1).argmax():,} uses point {points[stray][0]:,}, "
            f"but its LOD has {len(lod.points):,} points.",
            offset=lod.faces.start,
        )


def _finite(values: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(values) <= MAX_SIZE, values, np.float32(0))

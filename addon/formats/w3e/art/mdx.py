"""Warcraft III models, as they stand still: without bones, particles or lights."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np

from ...arrays import Array, Floats, Ints
from ...cursor import Cursor
from ...files import MEGABYTE, check_size
from ...kinds import Kind, wrong_kind

MAX_FILE_SIZE = 64 * MEGABYTE
MAX_RECORDS = 4096  # of each kind: geosets, materials, and a material's layers
TEAM_COLOUR, TEAM_GLOW = 1, 2  # replaceable textures
_TRIANGLES = 4
_TRACK_WIDTHS = {b"KGAC": 3, b"KFC3": 3}  # others have one number a key

Span = tuple[int, int]  # of a sequence, in milliseconds


class Filter(IntEnum):
    OPAQUE = 0
    CUT_OUT = 1
    BLEND = 2
    ADD = 3
    ADD_BY_ALPHA = 4
    MULTIPLY = 5
    MULTIPLY_TWICE = 6


@dataclass(frozen=True)
class Texture:
    path: str
    replaceable_id: int  # 0, or what the game puts here
    repeats: bool


@dataclass(frozen=True)
class Layer:
    texture: Texture
    filter: Filter
    alpha: float
    is_unlit: bool
    is_two_sided: bool


@dataclass(frozen=True)
class Geoset:
    positions: Floats  # game units; X is forward and Z up
    normals: Floats
    uvs: Floats  # V runs down
    triangles: Ints
    layers: tuple[Layer, ...]  # from the bottom up
    colour: tuple[float, ...] = (1, 1, 1)
    alpha: float = 1


@dataclass
class Model:
    version: int
    geosets: list[Geoset]  # those that show when it stands


def read(data: bytes) -> Model:
    if not data.startswith(b"MDLX"):
        raise wrong_kind(data, Kind.MDX)
    check_size(len(data), MAX_FILE_SIZE)
    cursor = Cursor(data, 4)
    chunks: dict[bytes, _Part] = {}
    while cursor.remaining:
        tag = cursor.take(4, "a chunk's tag")
        what = f"the chunk {tag.decode('latin-1')!a}"
        chunks[tag] = _Part(cursor, cursor.u32("a chunk's size"), what)

    def chunk(tag: bytes) -> _Part:
        return chunks.get(tag) or _Part(Cursor(data), 0, "")

    version = chunk(b"VERS").u32("the version") if b"VERS" in chunks else 800
    stand = _stand(chunk(b"SEQS"))
    textures = [
        Texture(_text(path), replaceable_id, bool(wrap & 3))
        for replaceable_id, path, wrap in _rows(chunk(b"TEXS"), "I260sI", 268, "a texture")
    ]
    materials = [
        _material(part, version, textures, stand) for part in _sized(chunk(b"MTLS"), "a material")
    ]
    geosets = [_geoset(part, version, materials) for part in _sized(chunk(b"GEOS"), "a geoset")]
    for part in _sized(chunk(b"GEOA"), "a geoset's animation"):
        alpha, flags, *colour = part.unpack("fI3f", "a geoset's animation")
        index = part.u32("an animation's geoset")
        alpha = _alpha(part, b"KGAO", alpha, stand)
        if index < len(geosets) and (geoset := geosets[index]):
            tint = tuple(map(_share, colour)) if flags & 2 else geoset.colour
            geosets[index] = replace(geoset, colour=tint, alpha=alpha)
    return Model(version, [item for item in geosets if item and item.alpha and item.layers])


class _Part(Cursor):
    """The next bytes of a file. Reads stop at their end, and errors count from the file's start."""

    def __init__(self, whole: Cursor, size: int, what: str) -> None:
        super().__init__(whole.data, whole.skip(size, what))
        self._end = whole.offset

    @property
    def remaining(self) -> int:
        return self._end - self.offset

    def has_next(self, tag: bytes) -> bool:
        return self.data.startswith(tag, self.offset, self._end)

    def expect(self, tag: bytes) -> None:
        if self.take(4, tag.decode()) != tag:
            raise self.error(f"the model is damaged: {tag.decode()} should be here.", back=4)

    def tagged(self, tag: bytes, dtype: str, width: int = 1) -> Array:
        self.expect(tag)
        count = self.count(f"{tag.decode()} entries", np.dtype(dtype).itemsize * width)
        return self.array(dtype, count * width, tag.decode()).reshape(count, width)


def _rows(part: _Part, layout: str, size: int, what: str) -> list[tuple[Any, ...]]:
    return [part.unpack(layout, what) for _ in range(part.remaining // size)]


def _sized(part: _Part, what: str) -> Iterator[_Part]:
    for _ in range(MAX_RECORDS):
        if not part.remaining:
            return
        yield _Part(part, part.u32(f"the size of {what}") - 4, what)
    if part.remaining:
        raise part.error(f"here is {what} beyond Wartable's limit of {MAX_RECORDS:,}.")


def _text(field: bytes) -> str:
    return field.partition(b"\0")[0].decode("utf-8", "replace")


def _share(value: float) -> float:
    return min(value, 1.0) if value > 0 else 0.0


def _stand(part: _Part) -> Span | None:
    sequences = _rows(part, "80s2I44x", 132, "a sequence")
    stands = (row[1:] for row in sequences if row[0].lower().startswith(b"stand"))
    return next(stands, None)


def _track(part: _Part) -> tuple[bytes, Ints, Floats, bool]:
    """Its tag, times and values, and whether it runs by its own clock."""
    tag, count, interpolation, clock = part.unpack("4s2Ii", "a track")
    width = 1 + _TRACK_WIDTHS.get(tag, 1) * (3 if interpolation > 1 else 1)
    keys = part.array("<i4", count * width, "a track's keys").reshape(count, width)
    return tag, keys[:, 0], keys.view("<f4")[:, 1], clock >= 0


def _alpha(part: _Part, wanted: bytes, alpha: float, stand: Span | None) -> float:
    """At the first key of the stand, among the tracks that end a record."""
    while part.remaining:
        tag, times, values, is_global = _track(part)
        if tag == wanted and is_global and len(values):  # it pulses whatever the model does
            alpha = max(map(_share, values.tolist()))
        elif tag == wanted and stand:
            alpha = next(iter(values[(times >= stand[0]) & (times <= stand[1])].tolist()), alpha)
    return _share(alpha)


def _material(
    part: _Part, version: int, textures: list[Texture], stand: Span | None
) -> tuple[Layer, ...]:
    part.skip(8, "a material's flags")
    shader = _text(part.take(80, "a shader's name")) if 900 <= version < 1100 else ""
    part.expect(b"LAYS")
    part.count("layers", 28, MAX_RECORDS)
    layers = [_layer(record, version, textures, stand) for record in _sized(part, "a layer")]
    # A shader's further layers are its normal map and the like.
    return tuple(layer for layer in (layers[:1] if shader else layers) if layer.alpha)


def _layer(part: _Part, version: int, textures: list[Texture], stand: Span | None) -> Layer:
    mode, flags, texture, alpha = part.unpack("2Ii8xf", "a layer")
    if mode > max(Filter):
        raise part.error(f"a layer has the unknown filter mode {mode}.", back=24)
    part.skip(4 * (version >= 900) + 20 * (version >= 1000), "a layer's glow")
    if version >= 1100:
        part.skip(4, "a layer's shader")
        for slot in range(part.count("textures of a layer", 8, MAX_RECORDS)):
            (index,) = part.unpack("i4x", "a layer's texture")
            texture = texture if slot else index
            if part.has_next(b"KMTF"):
                _track(part)
    if texture >= len(textures):
        raise part.error(f"a layer uses texture {texture}, but the model has {len(textures)}.")
    return Layer(
        textures[int(texture)] if texture >= 0 else Texture("", 0, False),
        Filter(mode),
        _alpha(part, b"KMTA", alpha, stand),
        is_unlit=bool(flags & 0x01),
        is_two_sided=bool(flags & 0x10),
    )


def _geoset(part: _Part, version: int, materials: list[tuple[Layer, ...]]) -> Geoset | None:
    """None if it is empty, or only for the distance."""
    start = Cursor(part.data, part.offset)
    positions, normals = part.tagged(b"VRTX", "<f4", 3), part.tagged(b"NRMS", "<f4", 3)
    kinds, _ = part.tagged(b"PTYP", "<u4"), part.tagged(b"PCNT", "<u4")
    corners = part.tagged(b"PVTX", "<u2")
    for tag, dtype in ((b"GNDX", "u1"), (b"MTGC", "<u4"), (b"MATS", "<u4")):
        part.tagged(tag, dtype)
    material = int(part.unpack("I8x", "a geoset's material")[0])
    detail = part.unpack("i80x", "a geoset's level of detail")[0] if version >= 900 else 0
    part.skip(28, "a geoset's extent")
    part.skip(28 * part.count("extents", 28), "a geoset's extents")
    if part.has_next(b"TANG"):
        part.tagged(b"TANG", "<f4", 4)
    if part.has_next(b"SKIN"):
        size = len(part.tagged(b"SKIN", "u1"))
        part.skip(0 if part.has_next(b"UVAS") else size, "16-bit weights")
    part.expect(b"UVAS")
    has_uvs = part.u32("the number of UV sets")
    uvs = part.tagged(b"UVBS", "<f4", 2) if has_uvs else np.zeros((len(positions), 2), np.float32)
    if detail > 0 or not len(corners):
        return None

    if (kinds != _TRIANGLES).any() or len(corners) % 3:
        raise start.error("a geoset has faces that are not triangles.")
    if not len(positions) == len(normals) == len(uvs) > corners.max():
        raise start.error(
            f"a geoset uses vertex {corners.max()}, and has {len(positions):,} positions, "
            f"{len(normals):,} normals and {len(uvs):,} UVs."
        )
    if not np.isfinite(positions).all():
        raise start.error("a geoset has a vertex whose position is not a number.")
    if material >= len(materials):
        raise start.error(f"a geoset uses material {material}, but the model has {len(materials)}.")
    normals, uvs = (np.where(np.isfinite(values), values, 0) for values in (normals, uvs))
    return Geoset(positions, normals, uvs, corners.reshape(-1, 3), materials[material])

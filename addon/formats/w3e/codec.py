"""Reading and writing war3map.w3e."""

import struct

import numpy as np

from ..arrays import Array
from ..cursor import Cursor
from ..errors import WartableError
from ..files import MEGABYTE
from ..kinds import Kind, wrong_kind
from ..reporting import counted, quoted, warn
from .data import FLAG_FIELDS, MAX_TEXTURES, MAX_TILES, NUMBER_FIELDS, Terrain, describe_points

MAX_FILE_SIZE = 64 * MEGABYTE
_MAGIC = b"W3E!"
_MAX_CLIFFS = 256
_MAX_OFFSET = 1e6

_POINT = {
    version: np.dtype(
        [("height", "<u2"), ("level", "<u2"), ("ground", ground), ("looks", "u1"), ("cliff", "u1")]
    )
    for version, ground in ((11, "u1"), (12, "<u2"))
}


def _bit_fields(version: int) -> dict[str, tuple[str, int, int]]:
    """Per field of a terrain: its word in a point's record, its lowest bit, and its width."""
    flags = 4 if version == 11 else 6
    return {
        "height": ("height", 0, 16),
        "water_level": ("level", 0, 14),
        "edge": ("level", 14, 1),
        "texture": ("ground", 0, flags),
        "ramp": ("ground", flags, 1),
        "blight": ("ground", flags + 1, 1),
        "water": ("ground", flags + 2, 1),
        "boundary": ("ground", flags + 3, 1),
        "variation": ("looks", 0, 5),
        "cliff_variation": ("looks", 5, 3),
        "layer": ("cliff", 0, 4),
        "cliff_texture": ("cliff", 4, 4),
    }


def read(data: bytes) -> Terrain:
    if not data.startswith(_MAGIC):
        raise wrong_kind(data, Kind.W3E)
    cursor = Cursor(data, len(_MAGIC))
    version = cursor.u32("the version")
    if version not in _POINT:
        raise cursor.error(f"this is W3E version {version}; Wartable reads 11 and 12.", back=4)
    tileset = cursor.take(1, "the tileset").decode("latin-1")
    (custom,) = cursor.unpack("i", "the custom tileset flag")
    grounds = _read_ids(cursor, "ground textures", MAX_TEXTURES[12])
    cliffs = _read_ids(cursor, "cliff types", _MAX_CLIFFS)
    columns, rows = cursor.unpack("2i", "the size")
    if not (1 < columns <= MAX_TILES + 1 and 1 < rows <= MAX_TILES + 1):
        raise cursor.error(
            f"the terrain claims {columns - 1:,}x{rows - 1:,} tiles; "
            f"each side must be from 1 to {MAX_TILES:,}.",
            back=8,
        )
    x, y = cursor.unpack("2f", "the offset")
    if not (abs(x) <= _MAX_OFFSET and abs(y) <= _MAX_OFFSET):
        raise cursor.error(f"the terrain's offset ({x:g}, {y:g}) is not a usable place.", back=8)

    start = cursor.offset
    points = cursor.array(_POINT[version], rows * columns, counted(rows * columns, "point"))
    fields = _unpack(points.reshape(rows, columns), version)
    unlisted = fields["texture"] >= len(grounds)
    if unlisted.any():
        raise WartableError(
            f"{describe_points(unlisted)}, use a texture beyond the {len(grounds)} listed.",
            offset=start + int(unlisted.argmax()) * points.itemsize,
        )
    if cursor.remaining:
        extra = counted(cursor.remaining, "byte")
        warn(f"the {extra} after the last point are kept as they are.", offset=cursor.offset)
    trailing = cursor.rest()
    return Terrain(version, tileset, custom, grounds, cliffs, (x, y), **fields, trailing=trailing)


def _read_ids(cursor: Cursor, what: str, limit: int) -> list[str]:
    return [cursor.take(4, what).decode("latin-1") for _ in range(cursor.count(what, 4, limit))]


def _unpack(points: Array, version: int) -> dict[str, Array]:
    words = {name: np.ascontiguousarray(points[name]) for name in points.dtype.names or ()}
    fields: dict[str, Array] = {}
    for name, (word, shift, width) in _bit_fields(version).items():
        values = (words[word] >> shift) & ((1 << width) - 1)
        fields[name] = values.astype(bool) if name in FLAG_FIELDS else values
    fields["spare_bits"] = words["level"] >> 15
    if version == 12:
        fields["spare_bits"] |= words["ground"] >> 10 << 1
    return fields


def write(terrain: Terrain) -> bytes:
    _check_fit(terrain)
    version = terrain.version
    record = _POINT[version]
    words = {name: np.zeros(terrain.shape, record[name]) for name in record.names or ()}
    for name, (word, shift, _) in _bit_fields(version).items():
        words[word] |= getattr(terrain, name).astype(record[word]) << shift
    spare = terrain.spare_bits.astype(np.uint16)
    words["level"] |= spare << 15
    if version == 12:
        words["ground"] |= spare >> 1 << 10
    elif (spare > 1).any():
        warn("W3E 11 has no room for some bits of unknown meaning, which are dropped.")
    points = np.empty(terrain.shape, record)
    for name, values in words.items():
        points[name] = values

    rows, columns = terrain.shape
    return b"".join(
        [
            _MAGIC,
            struct.pack("<i", version),
            _letters(terrain.tileset, 1, "tileset"),
            struct.pack("<i", terrain.custom_tileset),
            _write_ids(terrain.grounds),
            _write_ids(terrain.cliffs),
            struct.pack("<2i2f", columns, rows, *terrain.offset),
            points.tobytes(),
            terrain.trailing,
        ]
    )


def _check_fit(terrain: Terrain) -> None:
    if terrain.version not in _POINT:
        raise WartableError(f"There is no W3E version {terrain.version}. Choose 11 or 12.")
    room = MAX_TEXTURES[terrain.version]
    if len(terrain.grounds) > MAX_TEXTURES[12] or terrain.texture.max() >= room:
        raise WartableError(
            f"The terrain has {len(terrain.grounds)} ground textures, and W3E {terrain.version} "
            f"holds {room}. Remove some{', or use version 12' * (terrain.version == 11)}."
        )
    for name, largest in (NUMBER_FIELDS | {"texture": len(terrain.grounds) - 1}).items():
        values = getattr(terrain, name)
        if values.min() < 0 or values.max() > largest:
            outside = describe_points((values < 0) | (values > largest))
            raise WartableError(f"The field {name} is outside 0 to {largest} on {outside}.")


def _write_ids(ids: list[str]) -> bytes:
    return struct.pack("<i", len(ids)) + b"".join(_letters(text, 4, "tile ID") for text in ids)


def _letters(text: str, size: int, what: str) -> bytes:
    if len(text) != size or max(text) > "\xff":
        raise WartableError(f"The {what} {quoted(text)} must be {counted(size, 'Latin letter')}.")
    return text.encode("latin-1")

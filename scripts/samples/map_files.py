"""The files of a Warcraft III map, packed field by field without Wartable's own writers."""

import math
import struct
import zlib

import numpy as np

from wartable.formats.w3e.maps import cipher

SOUTH = 1.5 * math.pi


def camera_bounds(left: float, bottom: float, right: float, top: float) -> str:
    west, east = f"{left:.1f} + GetCameraMargin(L)", f"{right:.1f} - GetCameraMargin(R)"
    south, north = f"{bottom:.1f} + GetCameraMargin(B)", f"{top:.1f} - GetCameraMargin(T)"
    return ", ".join([west, south, east, north, west, north, east, south])


def lights(name: str) -> str:
    return ", ".join(
        rf'"Environment\\DNC\\DNC{name}\\DNC{name}{part}\\DNC{name}{part}.mdl"'
        for part in ("Terrain", "Unit")
    )


def doodad(
    kind: bytes,
    x: float,
    y: float,
    z: float = 0,
    *,
    number: int,
    flags: int = 2,
    angle: float = SOUTH,
    life: int = 255,
    version: int = 8,
    skin: bool = True,
    size: float = 1,
) -> bytes:
    record = struct.pack("<4si7f", kind, 0, x, y, z, angle, size, size, size) + kind * skin
    record += b"\xff" * 4 * (version >= 12) + bytes([flags, life][: 1 + (version > 6)])
    record += struct.pack("<2i", -1, 0) * (version >= 8) + b"\xff" * 4 * (version >= 13)
    return (
        record + struct.pack("<i", number) + (bytes(8) + b"\1\0\0\0" + bytes(36)) * (version >= 12)
    )


def unit(
    kind: bytes,
    x: float,
    y: float,
    z: float = 0,
    *,
    number: int,
    owner: int = 0,
    angle: float = SOUTH,
    version: int = 8,
    subversion: int = 11,
    skin: bool = True,
) -> bytes:
    record = struct.pack("<4si7f", kind, 0, x, y, z, angle, 1, 1, 1) + kind * skin
    record += b"\xff" * 4 * (version >= 12) + struct.pack("<BiH2i", 2, owner, 0, -1, -1)
    record += struct.pack("<i", -1) * (subversion >= 11) + struct.pack("<2i4si", 1, 1, b"ratf", 50)
    record += struct.pack("<ifi", 12500, -1, 1) + bytes(12) * (subversion >= 10)
    record += struct.pack("<2i4s3i", 1, 0, b"ratf", 0, 0, 1)
    record += struct.pack("<3i", -1, -1, number) * (subversion >= 9)
    return record + bytes(12) * (version >= 12)


def listing(
    records: list[bytes], version: int = 8, subversion: int = 11, tail: bytes = b""
) -> bytes:
    return (
        b"W3do" + struct.pack("<3i", version, subversion, len(records)) + b"".join(records) + tail
    )


def info(
    version: int = 31,
    margins: tuple[int, ...] = (6, 6, 4, 8),
    size: tuple[int, int] = (52, 52),
    tileset: bytes = b"L",
    start: tuple[float, float] = (-2048, -2048),
) -> bytes:
    left, right = -4096 + 128 * margins[0] + 512, -4096 + 128 * (margins[0] + size[0]) - 512
    bottom, top = -4096 + 128 * margins[2] + 256, -4096 + 128 * (margins[2] + size[1]) - 256
    data = struct.pack("<3i", version, 1, 6000) + struct.pack("<4i", 1, 36, 0, 0) * (version >= 27)
    data += b"Name\0Author\0\0Any\0"
    data += struct.pack("<8f", left, bottom, right, top, left, top, right, bottom)
    data += struct.pack("<7i", *margins, *size, 0x9C14) + tileset
    data += struct.pack("<i4xi4x24x2x4xi", -1, 0, 1)
    return data + struct.pack("<4i", 0, 1, 1, 0) + b"Player 1\0" + struct.pack("<2f8x", *start)


def archive(files: dict[str, bytes], prefix: bytes = b"HM3W" + b"\0" * 508) -> bytes:
    """A map with each file as one zlib unit, and a list of CRCs."""
    checksums = [*map(zlib.crc32, files.values()), 0]
    files = {**files, "(attributes)": struct.pack(f"<{2 + len(checksums)}I", 100, 1, *checksums)}
    hashes, blocks, body = np.full((16, 4), 0xFFFFFFFF, "<u4"), [], b""
    for name, data in files.items():
        slot = cipher.name_hash(name, 0) % 16
        while hashes[slot, 3] != 0xFFFFFFFF:
            slot = (slot + 1) % 16
        hashes[slot] = (cipher.name_hash(name, 1), cipher.name_hash(name, 2), 0, len(blocks))
        packed = min(data, b"\2" + zlib.compress(data), key=len)
        blocks.append((32 + len(body), len(packed), len(data), 0x81000200))
        body += packed
    tables = cipher.encipher(hashes.tobytes(), cipher.name_hash("(hash table)", 3))
    tables += cipher.encipher(
        np.array(blocks, "<u4").tobytes(), cipher.name_hash("(block table)", 3)
    )
    end = 32 + len(body)
    header = struct.pack("<2I2H4I", 32, end + len(tables), 0, 3, end, end + 256, 16, len(blocks))
    return prefix + b"MPQ\x1a" + header + body + tables

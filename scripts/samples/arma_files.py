"""Writing the files of an Arma project, which Wartable itself only reads."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

Face = tuple[Sequence[int], str, Sequence[Sequence[float]]]  # points, texture, (u, v) of each


@dataclass
class Lod:
    """Points are X east, Y up, Z north."""

    resolution: float
    points: ArrayLike
    faces: list[Face] = field(default_factory=list)
    tags: dict[str, bytes] = field(default_factory=dict)


def colour(red: int, green: int, blue: int) -> str:
    return f"#(argb,8,8,3)color({red / 255:.3f},{green / 255:.3f},{blue / 255:.3f},1,co)"


def named_property(name: str, value: str) -> dict[str, bytes]:
    return {"#Property#": struct.pack("64s64s", name.encode(), value.encode())}


def mlod(lods: list[Lod]) -> bytes:
    return b"MLOD" + struct.pack("<2I", 257, len(lods)) + b"".join(map(_lod, lods))


def _lod(lod: Lod) -> bytes:
    points = np.asarray(lod.points, "<f4")
    parts = [b"P3DM", struct.pack("<6I", 28, 256, len(points), *[len(lod.faces)] * 2, 0)]
    parts.append(np.pad(points, ((0, 0), (0, 1))).tobytes())
    for corners, _, _ in lod.faces:
        first, second, third = points[list(corners[:3])]
        inwards = np.cross(second - first, third - first)
        parts.append(struct.pack("<3f", *inwards / np.linalg.norm(inwards)))
    for normal, (corners, texture, uvs) in enumerate(lod.faces):
        pairs = zip(corners, uvs or [(0, 0)] * 4, strict=False)
        packed = b"".join(struct.pack("<2I2f", point, normal, *uv) for point, uv in pairs)
        parts.append(struct.pack("<I64s4x", len(corners), packed) + texture.encode() + b"\0\0")
    parts.append(b"TAGG")
    for name, data in {**lod.tags, "#EndOfFile#": b""}.items():
        parts.append(b"\1" + name.encode() + b"\0" + struct.pack("<I", len(data)) + data)
    return b"".join([*parts, struct.pack("<f", lod.resolution)])


def paa(*levels: NDArray[np.uint8]) -> bytes:
    """DXT1, from pictures of [row, column, RGB] whose sides are multiples of 4."""
    return paa_of(0xFF01, [(*pixels.shape[1::-1], dxt1(pixels)) for pixels in levels])


def paa_of(kind: int, levels: list[tuple[int, int, bytes]], tags: bytes = b"") -> bytes:
    parts = [
        struct.pack("<2H", width, height) + len(data).to_bytes(3, "little") + data
        for width, height, data in levels
    ]
    return struct.pack("<H", kind) + tags + bytes(2) + b"".join(parts) + bytes(6)


def dxt1(pixels: NDArray[np.uint8]) -> bytes:
    """Each block of 4x4 runs from its lightest to its darkest pixel."""
    rows, columns, _ = pixels.shape
    blocks = pixels[..., :3].reshape(rows // 4, 4, columns // 4, 4, 3).swapaxes(1, 2)
    blocks, most = blocks.reshape(-1, 16, 3).astype(float), np.array([31, 63, 31])
    light = blocks.sum(axis=2)
    ends = np.stack([light.argmax(axis=1), light.argmin(axis=1)], axis=1)
    ends = np.rint(np.take_along_axis(blocks, ends[..., None], 1) / 255 * most).astype(int)
    words = ends @ (2048, 32, 1)
    ends = np.take_along_axis(ends, np.argsort(-words, axis=1)[..., None], 1) * 255 / most
    palette = np.array([(3, 0), (0, 3), (2, 1), (1, 2)]) / 3 @ ends
    nearest = np.abs(blocks[:, :, None] - palette[:, None]).sum(axis=3).round(3).argmin(axis=2)
    records = np.empty(len(blocks), [("ends", "<u2", 2), ("choices", "<u4")])
    records["ends"], records["choices"] = -np.sort(-words), nearest @ 4 ** np.arange(16)
    return records.tobytes()


def tile_material(
    folder: str, tile: tuple[int, int], step: float, span: float, side: float
) -> bytes:
    """The .rvmat of a tile that covers `span` metres, on a map of `side` metres."""
    margin, name = (span - step) / 2, "{:03}_{:03}".format(*tile)
    u, v = (margin - tile[0] * step) / span, (side - tile[1] * step + margin) / span
    stages = "".join(
        f'class Stage{stage}\n{{\n\ttexture="{folder}\\{file}.png";\n\ttexGen=3;\n}};\n'
        for stage, file in enumerate((f"s_{name}_lco", f"m_{name}_lca"))
    )
    transform = (
        f"\t\taside[]={{{1 / span:.9g},0,0}};\n\t\tup[]={{0,0,{1 / span:.9g}}};\n"
        f"\t\tdir[]={{0,{-1 / span:.9g},0}};\n\t\tpos[]={{{u:.9g},{v:.9g},0}};\n"
    )
    generator = f'\tuvSource="worldPos";\n\tclass uvTransform\n\t{{\n{transform}\t}};\n'
    return f"{stages}class TexGen3\n{{\n{generator}}};\n".encode()


def cut(
    picture: NDArray[np.uint8], tile: tuple[int, int], step: int, span: int
) -> NDArray[np.uint8]:
    """A tile of a north-up picture. `step` and `span` are in pixels."""
    columns, rows = (np.arange(span) + number * step - (span - step) // 2 for number in tile)
    return picture.take(rows, 0, mode="clip").take(columns, 1, mode="clip")

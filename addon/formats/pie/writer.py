"""Writing PIE files in the plainest form that the game accepts."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, Floats
from ..errors import WartableError
from .data import ANIMATED, RESERVED, TEXTURED, Level, Model, Settings, uv_unit
from .rules import problems
from .versions import OLD_TEXTURE_ORDER

_FLOAT32_ERROR = 1.001 * 2.0**-24
_MOST_DECIMALS = 12
_CUSTOMARY_SIZE = {2: "256 256", 3: "0 0"}


def write(model: Model) -> bytes:
    """The file for a model. Refuses a model that the game would refuse."""
    if messages := [problem.message for problem in problems(model)]:
        raise WartableError(" ".join(messages[:3]))
    flags = RESERVED if model.settings.flags is None else model.settings.flags
    parts = [
        f"PIE {model.version}\n",
        *_settings(model.settings, flags, model.version),
        *(f"EVENT {number} {name}\n" for number, name in model.events),
        f"LEVELS {len(model.levels)}\n",
    ]
    for number, level in enumerate(model.levels, 1):
        parts += _level(level, number, model.version)
    return "".join(parts).encode("utf-8")


def _settings(settings: Settings, flags: int | None, version: int) -> Iterator[str]:
    if flags is not None:
        yield f"TYPE {flags:x}\n"
    if settings.interpolate is not None:
        yield f"INTERPOLATE {settings.interpolate:d}\n"
    textures = settings.textures
    if version < 4:
        textures = [found for kind in OLD_TEXTURE_ORDER if (found := settings.only_texture(kind))]
    for texture in textures:
        size = texture.size or (_CUSTOMARY_SIZE.get(version, "") * (texture.kind == "TEXTURE"))
        yield f"{texture.kind} {texture.tileset} {texture.name} {size}".rstrip() + "\n"


def _level(level: Level, number: int, version: int) -> Iterator[str]:
    comment = f" #{level.comment}" if level.comment and version == 4 else ""
    yield f"LEVEL {number}{comment}\n"
    yield from _settings(level.settings, level.settings.flags, version)
    yield from (line + "\n" for line in level.obsolete_lines)
    yield _block("POINTS", _short(level.points))
    if level.normals is not None:
        yield _block("NORMALS", _short(level.normals.reshape(-1, 9)))
    yield _polygons(level, uv_unit(version))

    for block in level.block_order:
        if block == "CONNECTORS" and len(level.connectors):
            yield _block(block, level.connectors)
        elif block == "ANIMOBJECT" and (animation := level.animation) is not None:
            frames = [animation.positions, animation.rotations, _short(animation.scales)]
            table = np.column_stack([np.arange(len(animation)), *frames])
            yield _block(f"{block} {animation.frame_time} {animation.cycles}", table)
        elif block == "SHADOWPOINTS" and level.shadow:
            yield _block(block, _short(level.shadow.points))
            yield _block("SHADOWPOLYGONS", level.shadow.triangles, prefix="0 3 ")


def _block(heading: str, table: Array, prefix: str = "") -> str:
    table, form = _for_printing(table)
    row = f"\t{prefix}{' '.join([form] * table.shape[1])}\n"
    return f"{heading} {len(table)}\n" + row * len(table) % tuple(table.ravel().tolist())


def _for_printing(table: Array) -> tuple[Array, str]:
    """Most tables are of whole numbers, which print several times as fast."""
    whole = table.astype(np.int64)
    return (whole, "%d") if (whole == table).all() else (table, "%.10g")


def _polygons(level: Level, unit: int) -> str:
    uvs = level.uvs.reshape(-1, 2)
    on_texel, exact = uvs * 256 % 1 == 0, uvs * unit + 0.0
    if not on_texel.all():
        # Blender holds 1 - v, so a small v is only as exact as a number near 1.
        short = _short(exact, sizes=np.maximum(np.abs(uvs), np.abs(uvs - (0, 1))) * unit)
        exact = np.where(on_texel, exact, short)
    timing = level.texture_animation
    if level.animated_faces.any():
        timing = _short(timing * (1, 1, unit, unit))
    timing = np.where(level.animated_faces[:, None], timing, 0)
    table, form = _for_printing(np.hstack([level.triangles, timing, exact.reshape(-1, 6)]))

    flags = level.flags.tolist()
    rows = {
        flag: f"\t{flag:x} 3 %d %d %d"
        + f" %d %d {form} {form}" * bool(flag & ANIMATED)
        + f" {form}" * 6 * bool(flag & TEXTURED)
        + "\n"
        for flag in set(flags)
    }
    written = np.ones(table.shape, bool)
    written[:, 3:7] = level.animated_faces[:, None]
    written[:, 7:] = (level.flags & TEXTURED).astype(bool)[:, None]
    body = "".join([rows[flag] for flag in flags]) % tuple(table[written].tolist())
    return f"POLYGONS {len(flags)}\n{body}"


def _short(values: Floats, sizes: Floats | None = None) -> Floats:
    """Each value with the fewest decimals that a 32-bit float of that size cannot tell apart."""
    values = np.asarray(values, np.float64)
    result = np.rint(values)
    if not np.array_equal(result, values):
        tolerance = (np.abs(values) if sizes is None else sizes) * _FLOAT32_ERROR
        for places in range(1, _MOST_DECIMALS + 1):
            inexact = np.abs(result - values) > tolerance
            if not inexact.any():
                break
            result = np.where(inexact, np.rint(values * 10**places) / 10**places, result)
    return result + 0.0  # no "-0"

"""Bringing the faces of the 2.3 era up to what today's game draws."""

from dataclasses import replace

import numpy as np

from ..arrays import Ints
from .data import ANIMATED, TEXTURED, TWO_SIDED, Level
from .lines import Lines


def upgrade(level: Level, had_polygons: bool, lines: Lines) -> Level:
    """Give two-sided faces a back, and drop the dead flags of a level that needed any upgrade."""
    two_sided = (level.flags & TWO_SIDED) != 0
    if not (had_polygons or two_sided.any()):
        return level
    if two_sided.any():
        lines.find(
            "today's game ignores the two-sided flag; such faces get a reversed copy instead.",
            level.line,
            fatal=False,
        )
        level = _with_backs(level, np.flatnonzero(two_sided))
    if (level.flags & ~(TEXTURED | ANIMATED | TWO_SIDED)).any():
        lines.find("polygon flags that today's game ignores are dropped.", level.line, fatal=False)
    level.flags &= TEXTURED | ANIMATED
    _unify_texture_animation(level, lines)
    return level


def _with_backs(level: Level, fronts: Ints) -> Level:
    backwards = [0, 2, 1]
    normals = level.normals
    if normals is not None:
        normals = np.concatenate([normals, -normals[fronts][:, backwards]])
    timing = level.texture_animation
    return replace(
        level,
        triangles=np.concatenate([level.triangles, level.triangles[fronts][:, backwards]]),
        flags=np.concatenate([level.flags, level.flags[fronts]]),
        uvs=np.concatenate([level.uvs, level.uvs[fronts][:, backwards]]),
        texture_animation=np.concatenate([timing, timing[fronts]]),
        normals=normals,
    )


def _unify_texture_animation(level: Level, lines: Lines) -> None:
    still = level.animated_faces & ~(level.texture_animation > (1, 0, 0, 0)).all(axis=1)
    if still.any():
        lines.find(
            "texture animations of one frame or no size are dropped.", level.line, fatal=False
        )
        level.flags[still] &= ~ANIMATED
        level.texture_animation[still] = 0
    animated = level.animated_faces
    timing = level.texture_animation[animated, :2]
    if (timing != timing[:1]).any():
        lines.find(
            "texture animations differ in frames or rate; as in today's game, the first wins.",
            level.line,
            fatal=False,
        )
        level.texture_animation[animated, :2] = timing[0]

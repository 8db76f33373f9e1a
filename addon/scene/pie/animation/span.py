"""Which stretch of the scene's time a new model's loop covers."""

from collections.abc import Iterable, Iterator
from typing import Any

import bpy
from bpy.types import AnimData, FCurve, Object

from ...blender import versions
from ...blender.narrowing import known, numbers
from .movers import animations_of, runs_by_itself


def span_of(movers: Iterable[Object]) -> tuple[float, float, bool]:
    """The first and the last frame, and whether keys gave them.

    What moves without keys, such as a simulation, has only the scene's range to go by.
    """
    scene, ends = bpy.context.scene, []
    for obj in movers:
        animations = list(animations_of(obj))
        if runs_by_itself(obj) or any(map(_needs_no_keys, animations)):
            return scene.frame_start, scene.frame_end, False
        ends += [end for animation in animations for end in _ends(animation)]
    if not ends or min(ends) == max(ends):
        return scene.frame_start, scene.frame_end, False
    return min(ends), max(ends), True


def _ends(animation: AnimData) -> Iterator[float]:
    if (action := animation.action) and action.use_frame_range:
        yield from numbers(action.frame_range)
    elif curves := [curve for curve in _curves(animation) if not curve.is_empty]:
        yield from (end for curve in curves for end in curve.range())
    for track in animation.nla_tracks if animation.use_nla else ():
        for strip in () if track.mute else track.strips:
            yield from () if strip.mute else (strip.frame_start, strip.frame_end)


def _needs_no_keys(animation: AnimData) -> bool:
    modifiers = (modifier for curve in _curves(animation) for modifier in curve.modifiers)
    return any(
        modifier.type not in ("CYCLES", "LIMITS", "STEPPED") for modifier in modifiers
    ) or any("frame" in known(curve.driver).expression for curve in animation.drivers)


def _curves(animation: AnimData) -> list[FCurve]:
    owner: Any = animation.id_data  # of any kind: all hold their actions alike
    return [curve for curve in versions.fcurves_of(owner) if not curve.mute]

"""An ANIMOBJECT as keyframes on its level's object, and back.

Game frames are `frame_step` scene frames apart, so they play at the game's speed. A closing key
repeats the first, and a Cycles modifier loops them.
"""

import bpy
import numpy as np
from bpy.types import FCurve, Object

from ....formats.arrays import Bools, Floats
from ....formats.pie import Animation
from ....formats.pie.data import HIDDEN_SCALE
from ....formats.reporting import warn
from ...blender import meshes, versions
from ...blender.narrowing import known
from ..geometry.axes import ROTATION_MODE, SWAP_YZ, THOUSANDTHS
from ..properties import part_of
from ..structure import levels_of, scene_family

_BLENDED_PATHS = ("location", "rotation_euler")
_HIDING_PATHS = ("hide_viewport", "hide_render")
_CLOSEST_KEYS = 0.02  # frames; Blender merges keys that are half as close
_STEP, _LINEAR = 0, 1  # Blender's numbers for a key's interpolation


def frames_per_second() -> float:
    render = bpy.context.scene.render
    return float(render.fps / render.fps_base)


def store_animation(obj: Object, animation: Animation, scale: float, interpolate: bool) -> None:
    part = part_of(obj)
    part.frame_time, part.cycles = animation.frame_time, animation.cycles
    part.frame_count = len(animation)
    part.frame_step = _frame_step(animation.frame_time)
    if not len(animation):
        return
    hidden = animation.hidden[:, None]
    channels = {
        "location": animation.positions * (scale / THOUSANDTHS),
        "rotation_euler": np.radians(animation.rotations / THOUSANDTHS),
        "scale": np.where(hidden, -animation.scales, animation.scales)[:, SWAP_YZ],
    }
    obj.rotation_mode = ROTATION_MODE
    for path, values in channels.items():
        setattr(obj, path, values[0])
    if hidden.any():
        channels |= dict.fromkeys(_HIDING_PATHS, hidden)

    times = bpy.context.scene.frame_start + np.arange(len(animation) + 1) * part.frame_step
    curves = versions.new_action_curves(obj)
    for path, values in channels.items():
        for axis, column in enumerate(values.T):
            curve = curves.new(path, index=axis)
            keys = np.column_stack([times, np.append(column, column[0])])
            curve.keyframe_points.add(len(keys))
            curve.keyframe_points.foreach_set("co", keys.astype(np.float32).ravel())
            _set_blending(curve, interpolate and path in _BLENDED_PATHS)
            curve.modifiers.new("CYCLES")


def _set_blending(curve: FCurve, blend: bool) -> None:
    keys = curve.keyframe_points
    keys.foreach_set("interpolation", [_LINEAR if blend else _STEP] * len(keys))
    curve.update()


def follow_interpolate(root: Object) -> None:
    """Make a model's imported keys blend or step as its properties say."""
    for level in levels_of(root, scene_family()):
        part = part_of(level.mesh)
        choice = part_of(root).interpolate if part.interpolate == "UNSET" else part.interpolate
        for curve in versions.fcurves_of(level.mesh) if part.frame_count else ():
            if curve.data_path in _BLENDED_PATHS:
                _set_blending(curve, choice != "OFF")


def follow_frame_time(obj: Object) -> None:
    """Space a level's imported keys as its Frame Time says."""
    part = part_of(obj)
    if part.frame_count and part.frame_time and versions.fcurves_of(obj):
        step = _frame_step(part.frame_time)
        _stretch(obj, step / part.frame_step)
        part.frame_step = step


def _frame_step(frame_time: int) -> float:
    return max(frame_time * frames_per_second() / 1000, _CLOSEST_KEYS)


def _stretch(obj: Object, factor: float) -> None:
    animation = known(obj.animation_data)
    if (action := known(animation.action)).users > 1:  # another level keeps its own timing
        animation.action = action.copy()
    start = _key_times(obj).min()
    for curve in versions.fcurves_of(obj):
        for field in ("co", "handle_left", "handle_right"):
            points = meshes.column(curve.keyframe_points, field, np.float32, 2)
            points[:, 0] = start + (points[:, 0] - start) * factor
            curve.keyframe_points.foreach_set(field, points.ravel())
        curve.update()


def _key_times(obj: Object) -> Floats:
    curves = versions.fcurves_of(obj)
    times = [meshes.column(curve.keyframe_points, "co", np.float32, 2)[:, 0] for curve in curves]
    return np.unique(np.concatenate([np.zeros(0), *times]))


def loop_times(obj: Object) -> Floats | None:
    """The scene time of each game frame, if the level was imported with a loop of keys."""
    part = part_of(obj)
    if not (part.frame_time and part.frame_count) or len(keys := _key_times(obj)) < 2:
        return None
    if abs(part.frame_step / _frame_step(part.frame_time) - 1) > 1e-3:
        warn(
            "The scene's frame rate has changed since import, so the animation plays at another "
            "speed here than in the game. Its Frame Time is exported unchanged."
        )
    step = part.frame_step
    times = keys[0] + np.arange(max(round((keys[-1] - keys[0]) / step), 1)) * step
    # A stepped key sampled a rounding error early would give the frame before.
    nearest = keys[np.minimum(np.searchsorted(keys, times - step / 50), len(keys) - 1)]
    return np.where(np.abs(nearest - times) < step / 50, nearest, times)


def sample(obj: Object, path: str, times: Floats) -> Floats:
    """[time, component] of a property, as the object's own curves have it."""
    values = np.tile(np.array(getattr(obj, path), np.float64), (len(times), 1))
    for curve in _live_curves(obj, path):
        values[:, curve.array_index] = [curve.evaluate(time) for time in times.tolist()]
    return values


def hidden_at(obj: Object, times: Floats) -> Bools:
    """Only keyed visibility counts: hiding a level while working on another changes nothing."""
    hidden = np.zeros(len(times), bool)
    for path in _HIDING_PATHS:
        if _live_curves(obj, path):
            hidden |= sample(obj, path, times)[:, 0] > 0.5
    return hidden


def _live_curves(obj: Object, path: str) -> list[FCurve]:
    curves = versions.fcurves_of(obj)
    return [item for item in curves if item.data_path == path and not (item.mute or item.is_empty)]


def as_animation(
    channels: tuple[Floats, Floats, Floats], hidden: Bools, scale: float, timing: tuple[int, int]
) -> Animation:
    """Blender's locations, rotations and scales as frames. `timing` is frame time and cycles."""
    locations, rotations, scales = channels
    scales = scales[:, SWAP_YZ]
    scales[scales[:, 0] == HIDDEN_SCALE, 0] = HIDDEN_SCALE + 1e-6  # a mirror, not the mark
    scales[hidden] *= -1
    scales[hidden, 0] = HIDDEN_SCALE
    moves = np.rint(np.hstack([locations / scale, np.degrees(rotations)]) * THOUSANDTHS)
    whole = np.nan_to_num(moves, nan=1e12).clip(-1e12, 1e12).astype(np.int64)  # the rules refuse it
    return Animation(*timing, whole[:, :3], whole[:, 3:], scales)

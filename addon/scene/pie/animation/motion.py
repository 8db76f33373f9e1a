"""Turning whatever moves a level (keys, parents, bones, constraints, drivers) into PIE frames."""

from contextlib import ExitStack
from dataclasses import dataclass, field

import bpy
import numpy as np
from bpy.types import Object
from mathutils import Euler, Matrix

from ....formats.arrays import Floats
from ....formats.errors import WartableError
from ....formats.pie import Animation
from ....formats.pie.reader import MAX_FRAMES
from ....formats.reporting import note, warn
from ...blender import evaluation, versions
from ...blender.evaluation import IDENTITY, transformed
from ..geometry import pieces
from ..geometry.axes import ROTATION_MODE
from ..properties import part_of
from . import keyframes, seam
from .movers import movers_of
from .playback import go_to, keeping_the_pose
from .span import span_of

_STILL = 1e-5


@dataclass
class Motion:
    """`rest` goes into the level's points, and the animation moves those."""

    rest: Floats
    animation: Animation | None = None
    is_sampled: bool = False
    skinning: Floats | None = None  # the part of `rest` that moves vertices, but not children

    @property
    def rest_of_children(self) -> Floats:
        return self.rest if self.skinning is None else self.rest @ np.linalg.pinv(self.skinning)


@dataclass
class _Track:
    """A level being followed through time."""

    obj: Object
    times: Floats
    frame_time: int
    shape: Floats | None  # its vertices now, if anything could move them
    matrices: list[Floats] = field(default_factory=list)
    shifts: list[Floats] = field(default_factory=list)  # of its vertices, as one body
    hidden: list[bool] = field(default_factory=list)
    deforms: bool = False


def motions_of(levels: list[Object], root: Object | None, scale: float) -> dict[Object, Motion]:
    motions: dict[Object, Motion] = {}
    tracks, unlooped = [], {}
    for obj in levels:
        movers = movers_of(obj, root)
        times, frame_time = _loop(obj, movers)
        if times is None and (movers or obj.animation_data):
            unlooped[obj] = movers | {obj}
        elif times is None:
            motions[obj] = _still(obj, evaluation.relative_matrix(obj, root))
        elif not movers and _keys_say_all(obj, root):
            motions[obj] = _from_keys(obj, _not_too_many(obj, times), scale)
        else:
            tracks.append(_track(obj, times, frame_time))
    if not (tracks or unlooped):
        return motions

    # New levels share one span, so that they stay in step.
    first, last, is_keyed = span_of(set().union(*unlooped.values()))
    new = [_track(obj, *_times_between(obj, first, last, is_keyed)) for obj in unlooped]
    _follow([*tracks, *new], root)
    if is_keyed and all(map(_ends_as_it_began, new)):
        for track in new:
            _drop_last_frame(track)
    motions |= {track.obj: _from_matrices(track, scale) for track in (*tracks, *new)}
    if any(motions[obj].animation for obj in unlooped):
        note(f"The loop runs from frame {first:g} to {last:g}.")
    return motions


def _loop(obj: Object, movers: set[Object]) -> tuple[Floats | None, int]:
    """The times and frame time of the imported loop that alone moves a level, if one does."""
    owner = obj
    if len(movers) == 1 and not obj.animation_data:
        (owner,) = movers
    times = None if movers - {owner} or obj in movers else keyframes.loop_times(owner)
    return times, part_of(obj if times is None else owner).frame_time


def _still(obj: Object, matrix: Floats) -> Motion:
    part = part_of(obj)
    if part.frame_step and part.frame_time and not part.frame_count:  # the file had 0 frames
        none = np.zeros((0, 3), np.int64)
        return Motion(matrix, Animation(part.frame_time, part.cycles, none, none, none * 1.0))
    return Motion(matrix)


def _keys_say_all(obj: Object, root: Object | None) -> bool:
    """Whether the level's own curves are its frames, so that they need no decomposing."""
    deltas = (*obj.delta_location, *obj.delta_rotation_euler, *(x - 1 for x in obj.delta_scale))
    paths = {curve.data_path for curve in versions.fcurves_of(obj)}
    return (
        obj.parent == root
        and obj.rotation_mode == ROTATION_MODE
        and evaluation.is_placed_plainly(obj)
        and obj.matrix_parent_inverse == Matrix.Identity(4)
        and not any(deltas)
        and not any(path.startswith(("delta_", "modifiers")) for path in paths)
    )


def _from_keys(obj: Object, times: Floats, scale: float) -> Motion:
    part = part_of(obj)
    channels = (
        keyframes.sample(obj, "location", times),
        keyframes.sample(obj, "rotation_euler", times),
        keyframes.sample(obj, "scale", times),
    )
    hidden = keyframes.hidden_at(obj, times)
    timing = (part.frame_time, part.cycles)
    return Motion(IDENTITY, keyframes.as_animation(channels, hidden, scale, timing))


def _not_too_many(obj: Object, times: Floats) -> Floats:
    if len(times) > MAX_FRAMES:
        raise WartableError(f'"{obj.name}" has over {MAX_FRAMES:,} frames. Shorten its keys.')
    return times


def _times_between(obj: Object, first: float, last: float, is_keyed: bool) -> tuple[Floats, int]:
    """The scene time of each game frame, and the frame time. Keys end on the last of them."""
    rate, frame_time = keyframes.frames_per_second(), part_of(obj).frame_time
    step = frame_time * rate / 1000 if frame_time else bpy.context.scene.frame_step
    if is_keyed:
        count = max(round((last - first) / step), 1) + 1
        times = np.linspace(first, last, min(count, MAX_FRAMES + 1))
    else:
        count = max(round((last + 1 - first) / step), 1)
        times = first + np.arange(min(count, MAX_FRAMES + 1)) * np.float64(step)
    return times, frame_time or max(round(1000 * step / rate), 1)


def _track(obj: Object, times: Floats, frame_time: int) -> _Track:
    shape = None
    if pieces.may_instance(obj) or evaluation.is_reshaped(obj):
        with pieces.shown_pieces(obj) as shown:
            shape = pieces.points_of(shown)
    return _Track(obj, _not_too_many(obj, times), frame_time, shape)


def _ends_as_it_began(track: _Track) -> bool:
    """Then its last key only closes the loop, and as a frame it would be a stutter."""
    series = [track.matrices, track.hidden, *([] if track.deforms else [track.shifts])]
    return len(track.times) > 2 and all(
        np.allclose(values[0], values[-1], atol=10 * _STILL) for values in series if values
    )


def _drop_last_frame(track: _Track) -> None:
    track.times = track.times[:-1]
    for values in (track.matrices, track.hidden, track.shifts):
        del values[len(track.times) :]


def _follow(tracks: list[_Track], root: Object | None) -> None:
    """Play the scene once, and note where each level is at each of its times."""
    due: dict[float, list[int]] = {}
    for index, track in enumerate(tracks):
        for time in track.times.tolist():
            due.setdefault(time, []).append(index)
    with ExitStack() as cleanup:
        cleanup.enter_context(keeping_the_pose())

        def followable(obj: Object) -> Object:
            # A simulation's cache belongs to the object itself, so a copy is the last resort.
            usable = obj.visible_get() and obj.mode == "OBJECT"
            return obj if usable else cleanup.enter_context(evaluation.stand_in(obj))

        subjects = [followable(track.obj) for track in tracks]
        origin = followable(root) if root else None
        for time in sorted(due):
            go_to(time)
            place = np.array(evaluation.evaluated(origin).matrix_world) if origin else IDENTITY
            for index in due[time]:
                _record(tracks[index], subjects[index], np.linalg.pinv(place))


def _record(track: _Track, subject: Object, to_model: Floats) -> None:
    world = np.array(evaluation.evaluated(subject).matrix_world, np.float64)
    track.matrices.append(to_model @ world)
    track.hidden.append(track.obj.hide_render or track.obj.hide_viewport)
    if track.shape is not None and not track.deforms:
        is_unseen = subject.hide_viewport or not np.linalg.det(world)
        shift = IDENTITY if is_unseen else _rigid_fit(track.shape, pieces.points_now(subject))
        track.deforms = shift is None
        track.shifts.append(IDENTITY if shift is None else shift)


def _rigid_fit(before: Floats, after: Floats) -> Floats | None:
    """The turn, shift and even scaling between two shapes, as when a mesh is bound to one bone."""
    if before.shape != after.shape or not np.isfinite([before, after]).all():
        return None
    if np.array_equal(before, after):
        return IDENTITY
    start, end = before - before.mean(axis=0), after - after.mean(axis=0)
    left, _, right = np.linalg.svd(end.T @ start)
    left[:, 2] *= np.sign(np.linalg.det(left @ right))
    matrix = np.identity(4)
    matrix[:3, :3] = left @ right * np.linalg.norm(end) / max(np.linalg.norm(start), 1e-20)
    matrix[:3, 3] = after.mean(axis=0) - matrix[:3, :3] @ before.mean(axis=0)
    misfit = np.abs(transformed(before, matrix) - after).max()
    return matrix if misfit <= 1e-4 * np.abs(start).max() + _STILL else None


def _from_matrices(track: _Track, scale: float) -> Motion:
    obj, part = track.obj, part_of(track.obj)
    if track.deforms:
        warn(
            f'"{obj.name}" deforms over time, and PIE can only move whole levels. It is exported '
            "in its current shape: split it into rigid parts to keep the motion."
        )
    matrices = np.array(track.matrices)
    skinning = None
    if track.shifts and not track.deforms:
        skinning = track.shifts[0]
        matrices = matrices @ np.array(track.shifts)
    if not np.isfinite(matrices).all():
        raise WartableError(f'The transform of "{obj.name}" is not a number. Find and reset it.')
    hidden = keyframes.hidden_at(obj, track.times)
    if not all(track.hidden):  # so it is driven or keyed in the NLA, and not just switched off
        hidden |= track.hidden
    if np.abs(matrices - matrices[0]).max() < _STILL and not hidden.any():
        return _still(obj, matrices[0])

    rest = _choose_rest(obj, matrices[~hidden] if not hidden.all() else matrices)
    locations, rotations, scales = [], [], []
    turn = Euler((0, 0, 0), ROTATION_MODE)
    for matrix in matrices @ np.linalg.inv(rest):
        location, rotation, size = Matrix(matrix.tolist()).decompose()
        turn = rotation.to_euler(ROTATION_MODE, turn)
        locations.append(location)
        rotations.append(turn)
        scales.append(size)
    folded = seam.folded(np.array(rotations, np.float64))
    channels = (np.array(locations), folded, np.array(scales, np.float64).round(5))
    animation = keyframes.as_animation(channels, hidden, scale, (track.frame_time, part.cycles))
    return Motion(rest, animation, is_sampled=True, skinning=skinning)


def _choose_rest(obj: Object, matrices: Floats) -> Floats:
    """A pose from which every frame is a plain move, turn and scaling, without a mirror.

    The first frame is best, since the game draws some models unanimated. An imported level keeps
    its own points if it can.
    """
    volumes = np.abs(np.linalg.det(matrices))  # a level may grow from nothing
    first = matrices[np.argmax(volumes >= volumes.max() / 64)] if volumes.any() else IDENTITY
    left, _, right = np.linalg.svd(first[:3, :3])
    left[:, 0] *= np.sign(np.linalg.det(left @ right))
    stretch = np.identity(4)
    stretch[:3, :3] = (left @ right).T @ first[:3, :3]
    mirror = np.diag([np.sign(np.linalg.det(first)), 1, 1, 1])
    candidates = [first, mirror, stretch]
    for rest in [IDENTITY, *candidates] if part_of(obj).frame_count else candidates:
        axes = (matrices @ np.linalg.inv(rest))[:, :3, :3]
        products = axes.transpose(0, 2, 1) @ axes
        shear = np.abs(products * (1 - np.identity(3))).max(axis=(1, 2))
        square = (shear <= 1e-4 * products.max(axis=(1, 2))).all()
        if square and (np.linalg.det(axes) > -1e-12).all():
            return rest
    warn(
        f'"{obj.name}" shears or flips as it moves, which PIE cannot show faithfully. '
        "Apply the scale of its parents."
    )
    return first

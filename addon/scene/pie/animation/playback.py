"""Stepping through the scene's time, and leaving the scene as it was."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy


def go_to(time: float) -> None:
    bpy.context.scene.frame_set(int(time // 1), subframe=time % 1)


@contextmanager
def keeping_the_pose() -> Iterator[None]:
    """Come back to the current frame, and to any transform that the artist has not keyed yet."""
    scene = bpy.context.scene
    frame, subframe = scene.frame_current, scene.frame_subframe
    bpy.context.view_layer.update()
    animated = [obj for obj in scene.objects if obj.animation_data and not obj.library]
    posed = [*animated, *(bone for obj in animated if obj.pose for bone in obj.pose.bones)]
    paths = ("location", "rotation_euler", "rotation_quaternion", "scale")
    pose = [(item, path, getattr(item, path).copy()) for item in posed for path in paths]
    shapes = [keys for keys in bpy.data.shape_keys if keys.animation_data and not keys.library]
    pose += [(key, "value", key.value) for keys in shapes for key in keys.key_blocks]
    try:
        yield
    finally:
        scene.frame_set(frame, subframe=subframe)
        for item, path, value in pose:
            if getattr(item, path) != value:
                setattr(item, path, value)

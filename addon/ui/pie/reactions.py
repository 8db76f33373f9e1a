"""What changing a model's properties does."""

from bpy.types import Object

from ...formats.reporting import collecting
from ...scene.blender.ownership import is_ours_to_change
from ...scene.blender.preferences import paths_changed
from ...scene.pie import properties


def _refresh_looks(root: Object) -> None:
    from ...scene.pie.materials.looks import refresh

    with collecting():  # the panel marks the textures that are missing
        refresh(root)


def _find_missing(obj: Object) -> None:
    if properties.is_model(obj) and is_ours_to_change(obj):
        from ...scene.pie.materials.looks import find_missing

        with collecting():
            find_missing(obj)


def _follow_interpolate(root: Object) -> None:
    from ...scene.pie.animation.keyframes import follow_interpolate

    follow_interpolate(root)


def _follow_frame_time(level: Object) -> None:
    from ...scene.pie.animation.keyframes import follow_frame_time

    follow_frame_time(level)


REACTIONS = (
    (paths_changed, _find_missing),
    (properties.looks_changed, _refresh_looks),
    (properties.interpolate_changed, _follow_interpolate),
    (properties.frame_time_changed, _follow_frame_time),
)

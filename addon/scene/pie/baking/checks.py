"""What a bake refuses, and where its page will differ from the materials."""

import numpy as np
from bpy.types import Object

from ....formats.arrays import Floats
from ....formats.errors import WartableError
from ....formats.reporting import warn
from ...blender import attributes, meshes
from ...blender.evaluation import transformed
from ...blender.ownership import require_ours
from ..materials.links import surface_of, upstream
from ..materials.pictures import file_name, is_readable
from ..materials.tracing import trace
from . import texels
from .oven import Layers
from .subjects import Subject

_NOTICEABLE = 2e-4  # of a model's whole surface
# Nodes, or single outputs of them
_FLEETING = {
    *("CAMERA", "FRESNEL", "LAYER_WEIGHT", "PARTICLE_INFO", "SHADERTORGB", "OBJECT_INFO Random"),
    *("NEW_GEOMETRY Incoming", "TEX_COORD Camera", "TEX_COORD Reflection", "TEX_COORD Window"),
}
_BY_PLACE = {"NEW_GEOMETRY Position", "OBJECT_INFO Location"}


def require_bakeable(subjects: list[Subject], levels: list[Object], root: Object | None) -> None:
    if not subjects:
        raise WartableError(f'"{levels[0].name}" has no faces to bake.')
    require_ours(root, *levels, *(subject.obj for subject in subjects))
    for material in {item for subject in subjects for item in subject.materials if item}:
        paint = trace(material)
        lost = [file_name(image) for image in paint.images.values() if not is_readable(image)]
        if name := paint.missing_page or next(iter(lost), ""):
            raise WartableError(
                f'The picture {name} of the material "{material.name}" was not found, so there is '
                "nothing to bake. Find it, or use another material."
            )


def warn_of_nodes(subjects: list[Subject]) -> None:
    for subject in subjects:
        for material in filter(None, subject.materials):
            for feed in upstream(surface_of(material)):
                kinds = {feed.kind, f"{feed.kind} {feed.socket.name}"}
                node = f'The {feed.node.bl_label} node of the material "{material.name}"'
                if kinds & _FLEETING:
                    warn(f"{node} depends on the view, the light or chance. The page will differ.")
                elif kinds & _BY_PLACE and subject.is_repeated:
                    warn(
                        f'{node} gives each instance of "{subject.obj.name}" its own look, but '
                        "they share one on the page. Use Object > Apply > Make Instances Real."
                    )


def warn_of_slivers(subjects: list[Subject], uvs: list[Floats], layers: Layers) -> None:
    lost = whole = 0.0
    for subject, layout in zip(subjects, uvs, strict=True):
        corners, _ = meshes.triangle_corners(subject.mesh)
        points = transformed(attributes.positions(subject.mesh), subject.matrix)
        a, b, c = points[attributes.corner_vertices(subject.mesh)[corners.T]]
        areas = np.linalg.norm(np.cross(b - a, c - a), axis=1)
        whole += areas.sum()
        lost += areas[~texels.is_drawn(layers, layout[corners].mean(axis=1))].sum()
    if lost > whole * _NOTICEABLE:
        warn("Some faces are thinner than a texel, and take their neighbours' colour. Raise Size.")

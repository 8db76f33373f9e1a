"""A camera and lights for a fair picture of whatever is in the scene."""

from math import radians
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Camera, Mesh, Object, SunLight, TextCurve
from mathutils import Euler, Vector

from ...formats.arrays import Floats
from ...formats.errors import WartableError
from . import attributes, versions
from .evaluation import transformed
from .images import linear
from .narrowing import known, narrowed
from .nodes import Graph, new_material
from .objects import add_object

# The camera's tilt from straight down, and its turn about Z, in degrees
VIEWS = {"model": (66, 35), "land": (52, 20), "top": (0, 0)}
_BACKGROUND = (58, 63, 72)
_MARGIN = 1.08
_MOST_POINTS = 20_000


def set_up(view: str, size: tuple[int, int], caption: str = "", samples: int = 3) -> None:
    """Frame and light the scene, for Cycles on the CPU, which needs no display."""
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.device, scene.cycles.samples = "CYCLES", "CPU", samples
    scene.cycles.samples *= 1 if versions.can_denoise() else 5
    # With one sun, an even sky and no bounces there is little noise, so the quick denoiser will do.
    scene.cycles.max_bounces, scene.cycles.transparent_max_bounces = 0, 32
    scene.cycles.use_adaptive_sampling = scene.cycles.use_light_tree = False
    scene.cycles.use_denoising, scene.cycles.filter_width = versions.can_denoise(), 1.2
    scene.cycles.denoising_prefilter, scene.cycles.denoising_quality = "FAST", "FAST"
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.render.resolution_percentage = 100
    scene.view_settings.view_transform = "Standard"
    scene.camera = _add_camera(_visible_points(), VIEWS[view], size[0] / size[1])
    _add_lights(VIEWS[view][1])
    if caption:
        _add_caption(scene.camera, caption, size[0] / size[1])


def render(path: Path) -> None:
    settings = bpy.context.scene.render
    settings.image_settings.file_format = "PNG"
    settings.filepath = str(path)
    bpy.ops.render.render(write_still=True)


def _visible_points() -> Floats:
    depsgraph = bpy.context.evaluated_depsgraph_get()
    clouds: list[Floats] = [np.zeros((0, 3))]
    for obj in depsgraph.objects:
        if isinstance(obj.data, Mesh) and not obj.hide_render and len(obj.data.polygons):
            points = attributes.positions(obj.data)
            box = np.array([points.argmin(axis=0), points.argmax(axis=0)]).ravel()
            corners = [
                np.argmax(points[:, :2] @ way) for way in ((1, 1), (1, -1), (-1, 1), (-1, -1))
            ]
            sample = [points[:: len(points) // _MOST_POINTS + 1], points[box], points[corners]]
            clouds.append(transformed(np.concatenate(sample), np.array(obj.matrix_world)))
    if len(clouds) == 1:  # only texts, curves or instances
        for item in depsgraph.object_instances:
            shown = known(item.object)
            if isinstance(shown.data, Mesh) and not shown.hide_render and len(shown.data.polygons):
                clouds.append(transformed(np.array(shown.bound_box), np.array(item.matrix_world)))
    points = np.concatenate(clouds)
    if not len(points):
        raise WartableError("there is nothing to see: it has no faces.")
    return points


def _add_camera(points: Floats, angles: tuple[int, int], aspect: float) -> Object:
    """An orthographic camera that just holds the points."""
    rotation = Euler((radians(angles[0]), 0, radians(angles[1])))
    axes = np.array(rotation.to_matrix())
    seen = points @ axes
    low, high = seen.min(axis=0), seen.max(axis=0)
    reach = max(float(np.linalg.norm(high - low)), 1e-3)
    width = max(high[0] - low[0], (high[1] - low[1]) * aspect, 1e-3) * _MARGIN

    lens = bpy.data.cameras.new("Camera")
    lens.type, lens.sensor_fit, lens.ortho_scale = "ORTHO", "HORIZONTAL", width
    lens.clip_start, lens.clip_end = reach / 100, reach * 4
    camera = add_object("Camera", lens, bpy.context.scene.collection)
    camera.rotation_euler = rotation
    camera.location = Vector(axes @ ((low + high) / 2 + (0, 0, reach * 1.5)))
    return camera


def _add_lights(camera_turn: int) -> None:
    scene = bpy.context.scene
    light = narrowed(bpy.data.lights.new("Sun", "SUN"), SunLight)
    light.energy, light.angle = 2.4, radians(4)
    sun = add_object("Sun", light, scene.collection)
    sun.rotation_euler = (radians(48), 0, radians(camera_turn - 55))

    world: Any = bpy.data.worlds.new("Studio")  # the stubs lack what Cycles adds to it
    scene.world, world.cycles.sampling_method = world, "NONE"
    graph = Graph(versions.empty_node_tree(world))
    is_backdrop = graph.add("ShaderNodeLightPath")["Is Camera Ray"]
    sky = graph.mix(is_backdrop, (0.46, 0.49, 0.54, 1), linear(_BACKGROUND))
    graph.node("ShaderNodeOutputWorld", {0: graph.add("ShaderNodeBackground", sky)})


def _add_caption(camera: Object, caption: str, aspect: float) -> None:
    lens = narrowed(camera.data, Camera)
    width = lens.ortho_scale
    text = narrowed(bpy.data.curves.new("Caption", "FONT"), TextCurve)
    text.body, text.size = caption, width * min(0.07, 1.8 / len(caption))
    material, graph = new_material("Caption", (1, 1, 1, 1))
    graph.surface(graph.add("ShaderNodeEmission", (1, 1, 1, 1)))
    text.materials.append(material)
    label = add_object("Caption", text, bpy.context.scene.collection, camera)
    label.location = (-0.48 * width, (0.03 - 0.5 / aspect) * width, -2 * lens.clip_start)
    label.visible_shadow = label.visible_diffuse = False

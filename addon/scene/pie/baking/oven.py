"""Having Cycles draw the subjects' materials onto their UVs."""

from collections.abc import Collection
from contextlib import ExitStack, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from typing import Any

import bpy
from bpy.types import Image, Material, Object, ShaderNodeTexImage
from mathutils import Matrix

from ....formats.arrays import Floats
from ....formats.errors import WartableError
from ....formats.reporting import progress
from ...blender import attributes
from ...blender.narrowing import known, narrowed
from ..materials.overlay import MOST_UV_MAPS, UV_MAP
from ..materials.pictures import values_of
from .glow import Glow, working_copy
from .patterns import read_coordinates
from .subjects import Subject
from .workshop import workshop

_SAMPLES = 4
_LAYOUT = "PIE Layout"  # not the page's UV map, which a material may be reading
_CLEAR: Any = (0, 0, 0, 0)


@dataclass
class Recipe:
    size: int = 1024
    normal_map: bool = False
    specular_map: bool = False
    team_materials: Collection[Material] = ()


@dataclass
class Layers:
    """Each is [row from the bottom, column, RGBA], and has an alpha of 0 where no face lies."""

    colour: Floats
    shares: Floats | None  # see `Glow`
    normals: Floats | None


def bake_layers(subjects: list[Subject], uvs: list[Floats], recipe: Recipe) -> Layers:
    for subject, layout in zip(subjects, uvs, strict=True):
        _add_uv_map(subject, layout)
    with workshop([subject.mesh for subject in subjects]) as objects:
        _set_up(objects, subjects)
        colour, has_shares = _bake("COLOUR", subjects, recipe)
        progress(0.5)
        needs_shares = has_shares or recipe.specular_map
        shares = _bake("SHARES", subjects, recipe)[0] if needs_shares else None
        progress(0.7)
        normals = _bake("NORMAL", subjects, recipe)[0] if recipe.normal_map else None
    return Layers(colour, shares, normals)


def _add_uv_map(subject: Subject, uvs: Floats) -> None:
    layers = subject.mesh.uv_layers
    if len(layers) >= MOST_UV_MAPS and UV_MAP in layers:
        layers.remove(layers[UV_MAP])
    if layers.new(name=_LAYOUT, do_init=False) is None:
        raise WartableError(f'"{subject.obj.name}" has no room for another UV map. Remove one.')
    attributes.write(subject.mesh, _LAYOUT, "FLOAT2", "CORNER", uvs)
    layers.active = layers[_LAYOUT]


def _set_up(objects: list[Object], subjects: list[Subject]) -> None:
    scene = bpy.context.scene
    if not hasattr(scene, "cycles"):
        raise WartableError("Baking needs Cycles. Turn it on in Preferences > Add-ons.")
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = (
        "CYCLES",
        _SAMPLES,
        False,
    )
    for obj, subject in zip(objects, subjects, strict=True):
        obj.matrix_world = Matrix(subject.matrix.tolist())
        obj.color, obj.pass_index = subject.obj.color, subject.obj.pass_index
        for name, value in subject.obj.items():  # which Attribute nodes can read
            if isinstance(value, int | float) or hasattr(value, "typecode"):  # or an array
                obj[name] = value


def _bake(channel: str, subjects: list[Subject], recipe: Recipe) -> tuple[Floats, bool]:
    """A layer, and whether the materials have anything for the layer of shares."""
    with ExitStack() as cleanup:
        size, has_shares = recipe.size, False
        canvas = bpy.data.images.new(
            "Canvas", size, size, alpha=True, float_buffer=True, is_data=True
        )
        cleanup.callback(bpy.data.images.remove, canvas)
        canvas.generated_color = _CLEAR
        for subject in subjects:
            slots = subject.mesh.materials
            for index, material in enumerate(subject.materials):
                copy = working_copy(material, subject.mesh, cleanup)
                read_coordinates(known(copy.node_tree), subject.mesh, cleanup)
                if channel != "NORMAL":
                    glow = Glow(channel, material in recipe.team_materials, cleanup)
                    glow.apply(known(copy.node_tree))
                    has_shares |= glow.has_shares
                _aim_at(copy, canvas)
                if index == len(slots):
                    slots.append(None)
                slots[index] = copy
        try:  # Blender's margin around one object would cover the islands of the one before
            with redirect_stdout(StringIO()):  # it would advise saving the canvas
                kind = "NORMAL" if channel == "NORMAL" else "EMIT"
                bpy.ops.object.bake(type=kind, margin=0, use_clear=False, uv_layer=_LAYOUT)
        except RuntimeError as fault:
            raise WartableError(f"Cycles could not bake: {str(fault).strip()}") from fault
        return values_of(canvas), has_shares


def _aim_at(material: Material, canvas: Image) -> None:
    nodes = known(material.node_tree).nodes
    for node in nodes:
        node.select = False
    target = nodes.active = narrowed(nodes.new("ShaderNodeTexImage"), ShaderNodeTexImage)
    target.image, target.select = canvas, True

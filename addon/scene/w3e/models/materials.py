"""The materials of the game's models: layers, each drawn over the last by its filter mode."""

from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary

import bpy
from bpy.types import Image, Material

from ....formats.errors import WartableError
from ....formats.reporting import naming, warn
from ....formats.w3e.art.mdx import TEAM_COLOUR, TEAM_GLOW, Filter, Layer
from ....formats.w3e.art.object_types import ObjectType
from ....formats.w3e.art.search_path import SearchPath, stem
from ....formats.w3e.tiles import Colour
from ...blender.images import linear
from ...blender.nodes import Graph, Wire, new_material
from ..game_files import load_picture
from .sharing import shared

TINT = "Tint"
_CUT_OFF = 0.75
_MOST_NAMED = 3  # of the missing textures, which without the game can be hundreds
_CLIFF, _TREES = 11, range(31, 38)  # replaceable textures
_GREY, _GREEN = (150, 140, 128), (62, 112, 48)

_loaded: WeakKeyDictionary[SearchPath, dict[str, str]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Coat:
    """A layer, and what it shows: an image, else a plain colour."""

    layer: Layer
    image: Image | None
    colour: Colour


def coats_of(
    layers: tuple[Layer, ...], object_type: ObjectType, search: SearchPath, team: Colour
) -> tuple[Coat, ...]:
    """Without glows and shadows whose picture is missing, which would be solid sheets."""
    coats = []
    for layer in layers:
        number, path = layer.texture.replaceable_id, layer.texture.path
        if number == TEAM_COLOUR:
            coats.append(Coat(layer, None, team))
        elif number != TEAM_GLOW:
            if number and number == object_type.texture_id:
                path = object_type.texture
            elif number == _CLIFF:
                path = "ReplaceableTextures/Cliff/Cliff0"
            image = _image(path, search) if path else None
            plain = _GREEN if number in _TREES or "tree" in path.lower() else _GREY
            if image or (layer.filter <= Filter.BLEND and not coats):
                coats.append(Coat(layer, image, plain))
            elif layer.filter <= Filter.BLEND and not coats[-1].image:  # over team colour
                coats.append(Coat(replace(layer, alpha=0.7), None, plain))
    return tuple(coats)


def _image(path: str, search: SearchPath) -> Image | None:
    """Only names are remembered, since an undo would leave a kept image dangling."""
    names = _loaded.setdefault(search, {})
    if path in names and (not names[path] or names[path] in bpy.data.images):
        return bpy.data.images.get(names[path])
    names[path] = ""
    try:
        if found := search.picture(path):
            image, _ = load_picture(found)
            names[path] = image.name
            return image
        if list(names.values()).count("") <= _MOST_NAMED:
            warn(f"the texture {stem(path)} was not found, so plain colour is shown.")
        else:
            with naming(""):
                warn(
                    "More textures of models were not found. Add the game's folder in Preferences."
                )
    except WartableError as error:
        warn(f"{error} Plain colour is shown.")
    return None


def material_of(coats: tuple[Coat, ...]) -> Material:
    name = stem(coats[-1].layer.texture.path).rpartition("/")[2] or "Model"
    return shared(bpy.data.materials, name, coats, partial(_material, coats))


def _material(coats: tuple[Coat, ...], name: str) -> Material:
    material, graph = new_material(name, linear(coats[0].colour))
    tint = graph.attribute(TINT)
    shader: Wire | None = None
    for coat in coats:
        shader = _draw(graph, coat, tint, shader)
    assert shader is not None
    graph.surface(shader)
    material.use_backface_culling = not any(coat.layer.is_two_sided for coat in coats)
    is_solid = any(coat.layer.filter <= Filter.BLEND for coat in coats)
    material.surface_render_method = "DITHERED" if is_solid else "BLENDED"
    return material


def _draw(graph: Graph, coat: Coat, tint: Wire, below: Wire | None) -> Wire:
    layer = coat.layer
    alpha = tint["Alpha"] * layer.alpha
    if coat.image:
        extension = "REPEAT" if layer.texture.repeats else "EXTEND"
        picture = graph.add("ShaderNodeTexImage", image=coat.image, extension=extension)
        colour = graph.vector("MULTIPLY", picture, tint)
        cover = picture["Alpha"]
        alpha *= (cover > _CUT_OFF) if layer.filter is Filter.CUT_OUT else cover
    else:
        colour = graph.vector("MULTIPLY", linear(coat.colour)[:3], tint)

    if layer.filter >= Filter.MULTIPLY:  # a shadow or a stain; over another layer it is left out
        return below or graph.add("ShaderNodeBsdfTransparent", colour)
    is_light = layer.filter >= Filter.ADD
    own = graph.add("ShaderNodeEmission", colour) if is_light or layer.is_unlit else None
    own = own or graph.matte(colour)
    if layer.filter is Filter.OPAQUE:
        return own
    below = below or graph.add("ShaderNodeBsdfTransparent")
    if is_light:
        own = graph.add("ShaderNodeAddShader", below, own)
    return graph.add("ShaderNodeMixShader", alpha, below, own)

"""What any material comes to as a texture page, and where a page cannot stand for it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from bpy.types import Image, Material

from ...blender.evaluation import is_animated
from .coordinates import Coordinates, coordinates_of
from .links import Feed, surface_of, upstream
from .pictures import file_name
from .tags import PAGE, TEAM_TINT

_PLAIN_SHADERS = ("BSDF_PRINCIPLED", "BSDF_DIFFUSE", "BSDF_TOON", "EMISSION", "BACKGROUND")
_NEW_MATERIALS_GREY = 0.8


@dataclass
class Paint:
    images: dict[str, Image] = field(default_factory=dict)  # by kind of texture
    missing_page: str = ""  # of a material of ours whose picture was not found
    coordinates: Coordinates = field(default_factory=Coordinates)
    extension: str = "EXTEND"  # what the page shows beyond its edge; the game extends
    ignores_alpha: bool = False
    needs_normals: bool = False  # for a normal map in tangent space
    faults: list[str] = field(default_factory=list)  # each continues "The material ..."

    @property
    def page(self) -> str:
        return file_name(self.images["TEXTURE"]) if "TEXTURE" in self.images else self.missing_page


def shows(material: Material, page: str) -> bool:
    """Whether this is a material of ours for that page, whose picture nobody has swapped."""
    if PAGE not in material:
        return False
    paint = trace(material)
    return paint.page.lower() == page.lower() and bool(paint.page or not paint.faults)


def trace(material: Material) -> Paint:
    paint, is_ours = Paint(), PAGE in material
    surface = surface_of(material)
    shader = _only_shader(surface, paint) if surface else None
    is_shader = shader is not None and shader.socket.type == "SHADER"
    colour = _colour_of(shader) if shader and is_shader else shader
    page = _page(colour, paint)
    if page is None:
        if is_ours and _awaits_picture(material, colour):
            paint.missing_page = material[PAGE]
        else:
            is_plain = not isinstance(colour, Feed)
            paint.faults = ["is a plain colour" if is_plain else "takes its colour from no image"]
        return paint

    paint.images["TEXTURE"], paint.extension = page.node.image, page.node.extension
    if coordinates := coordinates_of(page):
        paint.coordinates = coordinates
    else:
        paint.faults.append("places its image by something other than a UV map")
    if page.node.image.source not in ("FILE", "GENERATED"):
        paint.faults.append("uses image tiles or a film")
    if not is_ours and page.node.image.colorspace_settings.is_data:
        paint.faults.append("shows its image as Non-Color data")
    if not is_ours and is_animated(material.node_tree):
        paint.faults.append("is animated")
    if shader and shader.kind == "BSDF_PRINCIPLED":
        _add_maps(shader, paint, is_ours)
        if not (is_ours and shader.node.inputs["Alpha"].is_linked):
            _check_alpha(shader, page, paint)
            paint.ignores_alpha &= shader == surface
        _check_glow(shader, page, paint)
    return paint


def _awaits_picture(material: Material, colour: Feed | Any) -> bool:
    """Whether a material of ours only lacks its picture, and has not been given another colour."""
    if isinstance(colour, Feed):
        return any(feed.kind == "TEX_IMAGE" for feed in upstream(colour))
    nodes = material.node_tree.nodes if material.node_tree else ()
    is_untouched = colour is None or np.allclose(np.resize(colour, 3), _NEW_MATERIALS_GREY)
    return is_untouched and not any(node.type == "TEX_IMAGE" for node in nodes)


def _only_shader(feed: Feed, paint: Paint) -> Feed | None:
    """The shader that is seen. A mix with transparency is how unlit materials cut out."""
    while feed.kind in ("MIX_SHADER", "ADD_SHADER"):
        *share, first, second = feed.inputs()
        sides = [first, second]
        is_fixed = bool(share) and not isinstance(share[0], Feed)
        if is_fixed and share[0] in (0, 1):
            sides, is_fixed = [first if share[0] == 0 else second], False
        seen = [
            side for side in sides if isinstance(side, Feed) and side.kind != "BSDF_TRANSPARENT"
        ]
        if not seen:
            return None
        if len(seen) > 1 or is_fixed:
            paint.faults.append("mixes shaders")
        feed = next((side for side in seen if _first_picture(side)), seen[0])
    if feed.socket.type == "SHADER" and feed.kind not in _PLAIN_SHADERS:
        paint.faults.append(f"has a {feed.node.bl_label} node")
    return feed


def _colour_of(shader: Feed) -> Feed | Any:
    if shader.kind != "BSDF_PRINCIPLED":
        return shader.input(0) if shader.node.inputs else None
    return shader.input("Base Color")


def _is_picture(feed: Feed | Any) -> bool:
    return isinstance(feed, Feed) and feed.kind == "TEX_IMAGE" and feed.node.image is not None


def _first_picture(start: Feed | Any) -> Feed | None:
    return next(filter(_is_picture, upstream(start)), None)


def _page(colour: Feed | Any, paint: Paint) -> Feed | None:
    """The image behind a colour. If nodes change it on the way, that is a fault."""
    while isinstance(colour, Feed):
        if colour.kind == TEAM_TINT:
            if mask := _first_picture(colour.input(1)):
                paint.images["TCMASK"] = mask.node.image
            colour = colour.input(0)
        elif _is_picture(colour) and colour.socket.type == "RGBA":
            return colour
        elif passed := _passed_through(colour):
            colour = passed
        else:
            paint.faults.append(f"changes its image with a {colour.node.bl_label} node")
            return _first_picture(colour)
    return None


def _passed_through(feed: Feed) -> Feed | None:
    """The input of a Mix node that changes nothing, as importers leave them."""
    if feed.kind not in ("MIX", "MIX_RGB"):
        return None
    share, first, second = feed.inputs()
    passed = None
    if _equals(share, 0) or (feed.node.blend_type == "MULTIPLY" and _equals(second, 1)):
        passed = first
    elif _equals(share, 1) and (
        feed.node.blend_type == "MIX" or (feed.node.blend_type == "MULTIPLY" and _equals(first, 1))
    ):
        passed = second
    return passed if isinstance(passed, Feed) else None


def _equals(value: Feed | Any, number: float | tuple[float, ...]) -> bool:
    if isinstance(value, float) and not isinstance(number, tuple):
        return value == number
    return not isinstance(value, Feed) and bool((np.resize(value, 3) == number).all())


def _add_maps(shader: Feed, paint: Paint, is_ours: bool) -> None:
    def add(kind: str, noun: str, source: Feed | Any) -> None:
        picture = _first_picture(source) if is_ours else source
        if picture and _is_picture(picture) and paint.coordinates.same_as(coordinates_of(picture)):
            paint.images[kind] = picture.node.image
        else:
            paint.faults.append(f"has {noun} that is not an image placed as the page is")

    if isinstance(normal := shader.input("Normal"), Feed):
        is_tangent = normal.kind == "NORMAL_MAP" and normal.node.space == "TANGENT"
        is_flat = is_tangent and (
            _equals(normal.input("Strength"), 0) or _equals(normal.input("Color"), (0.5, 0.5, 1))
        )
        if not is_flat:
            add("NORMALMAP", "a bump", normal.input("Color") if is_tangent else is_ours and normal)
        paint.needs_normals = is_tangent and "NORMALMAP" in paint.images
    if isinstance(shine := shader.input("Specular IOR Level"), Feed):
        add("SPECULARMAP", "a shine", shine)


def _is_copy(feed: Feed | Any, page: Feed) -> bool:
    """Importers load a file once for each use."""
    return _is_picture(feed) and file_name(feed.node.image) == file_name(page.node.image)


def _check_alpha(shader: Feed, page: Feed, paint: Paint) -> None:
    alpha = shader.input("Alpha")
    paint.ignores_alpha = _equals(alpha, 1)
    source = next((feed for feed in upstream(alpha) if feed.kind != "MATH"), None)
    is_the_pages = source and _is_copy(source, page) and source.socket.name == "Alpha"
    if not (paint.ignores_alpha or is_the_pages):
        paint.faults.append("has a transparency that is not its image's own")


def _check_glow(shader: Feed, page: Feed, paint: Paint) -> None:
    if not _equals(shader.input("Emission Strength"), 0):
        glow = shader.input("Emission Color")
        if not (_equals(glow, 0) or _is_copy(glow, page)):
            paint.faults.append("glows")

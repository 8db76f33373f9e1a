"""A bake from start to end. Nothing of the artist's changes until all has been drawn."""

from contextlib import ExitStack

import bpy
import numpy as np
from bpy.types import Image, Material, Object

from ....formats import png
from ....formats.arrays import Floats, Pixels
from ....formats.errors import WartableError
from ....formats.pie import names
from ....formats.pie.data import derived_mask
from ....formats.reporting import counted, note, progress, warn
from ...blender import attributes, images, meshes
from ...blender.evaluation import transformed
from ...blender.ownership import require_ours
from ..materials import looks, overlay
from ..materials.links import surface_of, upstream
from ..materials.pictures import file_name, is_readable
from ..materials.shaders import Look, material_for
from ..materials.tags import BAKED, PAGE
from ..materials.tracing import trace
from ..properties import part_of
from ..structure import overlay_of
from . import texels
from .oven import Layers, Recipe, bake_layers
from .subjects import Subject, subjects_of
from .unwrap import unwrap

_NOTICEABLE = 2e-4  # of a model's whole surface
_UNBAKEABLE = {  # nodes, or single outputs
    *("CAMERA", "FRESNEL", "LAYER_WEIGHT", "PARTICLE_INFO", "SHADERTORGB", "OBJECT_INFO Random"),
    *("NEW_GEOMETRY Incoming", "TEX_COORD Camera", "TEX_COORD Reflection", "TEX_COORD Window"),
}


def last_recipe(levels: list[Object]) -> Recipe:
    """How these levels were baked before, if they were."""
    bakes = [bake for level in levels if (bake := part_of(level).bake).size]
    if not bakes:
        return Recipe()
    team = {entry.material for bake in bakes for entry in bake.team_materials if entry.material}
    return Recipe(bakes[0].size, bakes[0].normal_map, bakes[0].specular_map, team)


def materials_of(levels: list[Object]) -> list[Material]:
    with ExitStack() as cleanup:
        subjects = subjects_of(levels, cleanup)
        return list(
            dict.fromkeys(item for subject in subjects for item in subject.materials if item)
        )


def bake(levels: list[Object], root: Object | None, recipe: Recipe) -> None:
    with ExitStack() as cleanup:
        subjects = subjects_of(levels, cleanup)
        _check(subjects, levels, root)
        uvs = unwrap(subjects, recipe.size)
        progress(0.1)
        layers = bake_layers(subjects, uvs, recipe)
        _warn_of_slivers(subjects, uvs, layers)
    objects = [subject.obj for subject in subjects]
    old = _baked_materials(objects)
    page, made = _images(texels.pictures_of(layers, recipe), objects, root or levels[0])
    look = Look(
        page,
        "CUT_OUT",
        made["TEXTURE"],
        made.get("TCMASK"),
        made.get("NORMALMAP"),
        made.get("SPECULARMAP"),
    )
    material = material_for(overlay.on_baked_uvs(look))
    for obj, layout in zip(objects, uvs, strict=True):
        overlay.lay_over(obj, layout, material)
    for obj in dict.fromkeys([*levels, *objects]):
        _remember(obj, recipe, page)
        if "TCMASK" in made:
            looks.show_team(obj, part_of(root).team if root else "GREEN")
    if root:
        _name_in_model(root, levels, made)
    _discard(old | {material})
    for image in made.values():  # the last bake's held these names until now
        image.name = file_name(image)
    for shown in _baked_materials(objects):
        shown.name = page.removesuffix(".png")
    note(f"Baked {counted(len(objects), 'object')} to {page}, {recipe.size} x {recipe.size}.")


def _check(subjects: list[Subject], levels: list[Object], root: Object | None) -> None:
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
        for feed in upstream(surface_of(material)):
            if {feed.kind, f"{feed.kind} {feed.socket.name}"} & _UNBAKEABLE:
                warn(
                    f'The {feed.node.bl_label} node of the material "{material.name}" depends on '
                    "the view, the light or chance, so the page will look different."
                )


def _warn_of_slivers(subjects: list[Subject], uvs: list[Floats], layers: Layers) -> None:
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


def _baked_materials(objects: list[Object]) -> set[Material]:
    trees = [modifier.node_group for modifier in map(overlay_of, objects) if modifier]
    materials = (socket.default_value for socket in overlay.material_sockets(filter(None, trees)))
    return {material for material in materials if material and PAGE in material}


def _images(
    pictures: dict[str, Pixels], objects: list[Object], namesake: Object
) -> tuple[str, dict[str, Image]]:
    """A page keeps its name when it is baked again, unless other objects still show the old one."""
    files = {kind: png.write(pixels) for kind, pixels in pictures.items()}
    others = _baked_materials([obj for obj in bpy.data.objects if obj.users and obj not in objects])
    free = {item[PAGE] for item in _baked_materials(objects)} - {item[PAGE] for item in others}
    taken = map(file_name, bpy.data.images)
    page = min(free) if free else names.new_page_name(namesake.name, files["TEXTURE"], taken)
    made = {}
    for kind, data in files.items():
        name = {"TEXTURE": page, "TCMASK": derived_mask(page)}.get(kind) or names.map_name(
            page, kind
        )
        made[kind] = images.packed_image(name, data, is_colour=kind == "TEXTURE")
        made[kind][BAKED] = len(data)
    return page, made


def _remember(obj: Object, recipe: Recipe, page: str) -> None:
    part = part_of(obj)
    part.shown_page, stored = page, part.bake
    stored.size, stored.normal_map = recipe.size, recipe.normal_map
    stored.specular_map = recipe.specular_map
    stored.team_materials.clear()
    for material in recipe.team_materials:
        stored.team_materials.add().material = material


def _name_in_model(root: Object, levels: list[Object], made: dict[str, Image]) -> None:
    """The old textures do not fit the new UVs."""
    parts = [part_of(obj) for obj in (root, *levels)]
    if lost := [entry.file for part in parts for entry in part.textures if entry.tileset != "0"]:
        warn(f"The baked page holds for every tileset, in place of {', '.join(lost)}.")
    with looks.changing(root):
        for part in parts:
            part.textures.clear()
            part.team_mask = "TCMASK" in made
        looks.store_images(made, parts[0])


def _discard(materials: set[Material]) -> None:
    """Those that nothing shows any more, with their pictures. What was painted on stays."""
    for material in materials:
        if not material.users:
            pictures = set(trace(material).images.values())
            bpy.data.materials.remove(material)
            for image in pictures:
                if image.users or BAKED not in image:
                    continue
                if (
                    image.is_dirty
                    or not image.packed_file
                    or image.packed_file.size != image[BAKED]
                ):
                    image.name = f"Painted {image.name}"
                    image.use_fake_user = True
                    warn(f'The bake replaces your painting, which is kept as "{image.name}".')
                else:
                    bpy.data.images.remove(image)

"""A bake from start to end. Nothing of the artist's changes until all has been drawn."""

from contextlib import ExitStack

import bpy
from bpy.types import Image, Material, Object

from ....formats import png
from ....formats.arrays import Pixels
from ....formats.pie import names
from ....formats.pie.data import derived_mask
from ....formats.reporting import counted, note, progress, warn
from ...blender import images
from ..materials import looks, overlay
from ..materials.pictures import file_name
from ..materials.shaders import Look, material_for
from ..materials.tags import BAKED, PAGE
from ..materials.tracing import trace
from ..properties import part_of
from ..structure import overlay_of
from . import checks, texels
from .oven import Recipe, bake_layers
from .subjects import subjects_of
from .unwrap import unwrap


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
        checks.require_bakeable(subjects, levels, root)
        uvs = unwrap(subjects, recipe.size)
        progress(0.1)
        layers = bake_layers(subjects, uvs, recipe)
        checks.warn_of_nodes(subjects)
        checks.warn_of_slivers(subjects, uvs, layers)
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

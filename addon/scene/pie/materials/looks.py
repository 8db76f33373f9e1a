"""Finding a model's textures and giving its levels their materials."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import bpy
from bpy.types import Image, Mesh, Object

from ....formats.pie import Model, Settings, Texture, data
from ...blender import images
from ...blender.narrowing import mesh_of
from ...blender.ownership import is_ours_to_change
from ..properties import TEAM_COLOURS, PiePart, PieTexture, part_of
from ..settings import settings_of, store_settings
from ..structure import levels_of, overlay_of, scene_family
from . import overlay
from .library import Library
from .pictures import file_name
from .shaders import Look, material_for, plays
from .tags import BAKED
from .tracing import shows


def refresh(root: Object, *, again: bool = False) -> None:
    """Bring a model's materials into step with its properties.

    With `again`, pictures are taken from their files anew; one not found keeps its packed copy.
    """
    part = part_of(root)
    levels = [level.mesh for level in levels_of(root, scene_family())]
    dress(
        root,
        list(filter(is_ours_to_change, levels)),
        Library(part.source, part.game_path),
        again=again,
    )


def find_missing(root: Object) -> None:
    """Look again, if a model lacks any picture."""
    parts = list(map(part_of, (root, *root.children_recursive)))
    if any(entry.file and not entry.image for part in parts for entry in part.textures):
        refresh(root)


@contextmanager
def changing(root: Object) -> Iterator[None]:
    """Refresh once after the block, and not at each property that it sets."""
    part = part_of(root)
    part.role = "NONE"
    try:
        yield
    finally:
        part.role = "MODEL"
    refresh(root)


def store_images(pictures: dict[str, Image], part: PiePart) -> None:
    """Name pictures, given by kind, as a model's textures."""
    page, mask = pictures.get("TEXTURE"), pictures.get("TCMASK")
    by_flag = page and mask and data.derived_mask(file_name(page)) == file_name(mask)
    for kind, image in pictures.items():
        if not (by_flag and kind == "TCMASK"):
            store_settings(Settings(textures=[Texture(kind, 0, file_name(image))]), part)
            part.textures[-1].image = image
            if by_flag and kind == "TEXTURE":
                part.textures[-1].mask, part.team_mask = mask, True


def show_team(obj: Object, team: str) -> None:
    """Our materials take the team's colour from the object, so that teams can share them."""
    colour: Any = images.linear(bytes.fromhex(TEAM_COLOURS[team]))
    obj.color = colour


def dress(root: Object, levels: list[Object], library: Library, *, again: bool = False) -> None:
    model = part_of(root)
    parts = [model, *map(part_of, levels)]
    masked = any(part.flags & data.TEAM_COLOUR for part in parts)

    def found(name: str, had: Image | None, is_colour: bool) -> Image | None:
        if had and (not again or had.is_dirty or BAKED in had):
            return had
        return library.image(name, is_colour=is_colour, is_needed=not had) or had

    # Every tileset's pictures are packed now, so that switching needs no files.
    for entry in (entry for part in parts for entry in part.textures if entry.file):
        is_page = entry.kind == "TEXTURE"
        image = entry.image = found(entry.file, entry.image, is_page)
        if masked and is_page and image and (mask := data.derived_mask(entry.file)):
            entry.mask = found(mask, entry.mask, is_colour=False)

    shared = Model(model.version, settings_of(model), [])
    for level in levels:
        _assign(level, _look(model, shared, level))
        show_team(level, model.team)


def _look(model: PiePart, shared: Model, level: Object) -> Look:
    part = part_of(level)
    flags = part.flags if part.own_flags else model.flags
    blending = "ADDITIVE" if flags & data.ADDITIVE else "CUT_OUT"
    if flags & data.PREMULTIPLIED:
        blending = "PREMULTIPLIED"
    own, tileset = settings_of(part), int(model.tileset)

    def entry(kind: str) -> PieTexture | None:
        if not (texture := shared.texture_of(own, kind, tileset)):
            return None
        entries = (*part.textures, *model.textures)
        return next(item for item in entries if (item.kind, item.file) == (kind, texture.name))

    def image(kind: str) -> Image | None:
        return getattr(entry(kind), "image", None)

    page = entry("TEXTURE")
    if page is None or page.image is None:
        return Look(page.file if page else "", blending)
    mask = image("TCMASK") or (page.mask if flags & data.TEAM_COLOUR else None)
    look = Look(page.file, blending, page.image, mask, image("NORMALMAP"), image("SPECULARMAP"))
    if not isinstance(mesh := level.data, Mesh):
        return look
    return replace(look, has_normals=mesh.has_custom_normals, is_animated=plays(mesh))


def _assign(level: Object, look: Look) -> None:
    """Replace the material that we gave the level. The artist's own are left alone."""
    part = part_of(level)
    if part.bake.size and (level.type == "EMPTY" or overlay_of(level)):
        look = overlay.on_baked_uvs(look)
        for socket in overlay.material_sockets(bpy.data.node_groups):
            if socket.default_value and shows(socket.default_value, part.shown_page):
                socket.default_value = material_for(look)
    elif level.type == "MESH" and is_ours_to_change(mesh_of(level)):
        slots = mesh_of(level).materials
        if not slots:
            slots.append(material_for(look))
        else:
            for index, material in enumerate(slots):
                if material is None or shows(material, part.shown_page):
                    slots[index] = material_for(look)
    part.shown_page = look.page

"""A material slot per ground texture. All draw the same blend; each has its own Solid colour."""

from pathlib import Path

import bpy
from bpy.types import Image, Material, Object, ShaderNodeGroup, ShaderNodeTexImage

from ....formats.errors import WartableError
from ....formats.reporting import naming, warn
from ....formats.w3e import Terrain, tiles
from ....formats.w3e.data import TILE
from ....formats.w3e.maps import Map
from ....formats.w3e.textures import atlas, blp, search
from ....formats.w3e.textures.standins import stand_in
from ...blender import images
from ...blender.narrowing import known, mesh_of, numbers
from ...blender.nodes import new_material
from ...blender.preferences import absolute, search_paths
from ..properties import part_of
from . import shaders
from .fields import as_letters, as_text
from .paint import TILE_ID

_MOTTLE = 0.3


def store_textures(obj: Object, terrain: Terrain, source: Map | None) -> None:
    """Give a terrain its list of textures, and new materials for them.

    The old materials may be shared with a copy of the terrain, so they are not changed.
    """
    part = part_of(obj)
    known = {as_letters(entry.tile_id): entry.image for entry in part.textures if entry.image}
    old = [entry.material for entry in part.textures if entry.material]
    grounds = [*map(tiles.ground, terrain.grounds), tiles.tileset(terrain.tileset).blight]
    known |= {"": part.blight.image} if part.blight.image else {}
    folders = [absolute(part.texture_path)] if part.texture_path else []
    folders += search_paths("warcraft_paths")
    found = [known.get(ground.id) or _find(ground, source, folders) for ground in grounds]

    real = [images.pixels_of(image) if image else None for image in found]
    pictures = [
        stand_in(tile) if own is None else own for tile, own in zip(grounds, real, strict=True)
    ]
    combined = atlas.combine(pictures)
    image = images.image_of_pixels(f"{obj.name} Atlas", combined.pixels)
    mottle = _MOTTLE * sum(own is None for own in real) / len(real)
    group = shaders.ground_group(obj.name, image, combined, TILE * part.scale, mottle)

    part.textures.clear()
    mesh_of(obj).materials.clear()
    _discard(old)
    part.blight.image = found[-1]
    for ground, picture in zip(grounds[:-1], found, strict=False):
        name = f"{ground.name} ({as_text(ground.id)})"
        material, graph = new_material(name, images.linear(ground.colour))
        material[TILE_ID] = as_text(ground.id)
        graph.surface(graph.group(group))
        mesh_of(obj).materials.append(material)
        entry = part.textures.add()
        entry.tile_id, entry.material, entry.image = material[TILE_ID], material, picture


def _find(ground: tiles.Ground, source: Map | None, folders: list[Path]) -> Image | None:
    try:
        found = search.find(ground, source, folders)
        if found is None:
            return None
        name, data = found
        with naming(name):
            return _load(name, data)
    except WartableError as error:
        warn(f"{error} A stand-in is shown for {ground.name}.")
        return None


def _load(name: str, data: bytes) -> Image:
    is_blp = data.startswith(b"BLP")
    image = (
        images.image_of_pixels(name, blp.read(data)) if is_blp else images.packed_image(name, data)
    )
    if min(numbers(image.size)) < 4:
        bpy.data.images.remove(image)
        raise WartableError("Blender cannot read this picture.")
    return image


def _discard(materials: list[Material]) -> None:
    """Remove materials that nothing uses now, with their node group and atlas."""
    unused = {material for material in materials if not material.users}
    nodes = (node for material in unused for node in known(material.node_tree).nodes)
    groups = {
        node.node_tree for node in nodes if isinstance(node, ShaderNodeGroup) and node.node_tree
    }
    bpy.data.batch_remove(list(unused))
    groups = {group for group in groups if not group.users}
    atlases = {
        node.image
        for group in groups
        for node in group.nodes
        if isinstance(node, ShaderNodeTexImage)
    }
    bpy.data.batch_remove(list(groups))
    bpy.data.batch_remove([image for image in atlases if image and not image.users])

"""A material slot per ground texture. All draw the same blend; each has its own Solid colour."""

import bpy
from bpy.types import Image, Material, Object, ShaderNodeGroup, ShaderNodeTexImage

from ....formats.arrays import Pixels
from ....formats.errors import WartableError
from ....formats.reporting import warn
from ....formats.w3e import Terrain, tiles
from ....formats.w3e.art.search_path import SearchPath
from ....formats.w3e.data import TILE
from ....formats.w3e.maps import Map
from ....formats.w3e.textures import atlas
from ....formats.w3e.textures.standins import stand_in
from ....formats.w3e.textures.stone import stone_colour
from ...blender import images
from ...blender.narrowing import known, mesh_of
from ...blender.nodes import new_material
from ..game_files import load_picture, search_path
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
    search = search_path(obj, source, terrain.tileset)
    loaded = [
        (known[tile.id], None) if tile.id in known else _find(tile, search) for tile in grounds
    ]
    found = [image for image, _ in loaded]
    real = [images.pixels_of(image) if image and own is None else own for image, own in loaded]
    pictures = [
        stand_in(tile) if own is None else own for tile, own in zip(grounds, real, strict=True)
    ]
    combined = atlas.combine(pictures)
    image = images.image_of_pixels(f"{obj.name} Atlas", combined.pixels, is_shared=False)
    mottle = _MOTTLE * sum(own is None for own in real) / len(real)
    group = shaders.ground_group(
        obj.name, image, combined, stone_colour(terrain.tileset), TILE * part.scale, mottle
    )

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


def _find(ground: tiles.Ground, search: SearchPath) -> tuple[Image | None, Pixels | None]:
    try:
        if ground.path and (found := search.picture(ground.path)):
            return load_picture(found, smallest=4)
    except WartableError as error:
        warn(f"{error} A stand-in is shown for {ground.name}.")
    return None, None


def _discard(materials: list[Material]) -> None:
    """Remove materials that nothing uses now, with their node group and atlas."""
    if bpy.app.is_job_running("RENDER_PREVIEW"):
        return  # another thread may be drawing their icons, and would crash Blender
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

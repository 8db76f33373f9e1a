"""Ground textures as material slots. Assigning a face to a slot paints its four corners."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Mesh, Object

from ....formats.arrays import Ints
from ....formats.errors import WartableError
from ....formats.reporting import warn
from ....formats.w3e import Terrain, edits
from ...blender import attributes, meshes
from ...terrain.grid import Faces, Vertices
from ..properties import part_of
from .fields import as_letters
from .view_names import UNDER_WALLS

TILE_ID = "wartable_w3e_tile"  # on a material
FACE_TEXTURE = "w3e_face_texture"  # the slot that we gave each face; any other slot is paint


@dataclass
class Slot:
    tile_id: str  # empty for a material that is no ground texture
    entry: int | None  # the entry of the terrain's list, which the attributes count in


def slots_of(obj: Object) -> list[Slot]:
    """Slots are followed by their materials, so Blender's own buttons can reorder them."""
    entries = part_of(obj).textures
    materials = [slot.material for slot in obj.material_slots]
    slots = [Slot(as_letters(item.get(TILE_ID, "")) if item else "", None) for item in materials]
    free = dict(enumerate(entry.material for entry in entries))

    def claim(slot: Slot, entry: int) -> None:
        slot.entry, slot.tile_id = entry, slot.tile_id or as_letters(entries[entry].tile_id)
        del free[entry]

    for index, (slot, material) in enumerate(zip(slots, materials, strict=True)):
        owners = [entry for entry, own in free.items() if material and own == material]
        if owners and (index in owners or materials.count(material) == 1):
            claim(slot, index if index in owners else owners[0])
    for slot in slots:  # a copy of a material, as Make Single User gives
        alike = [entry for entry in free if as_letters(entries[entry].tile_id) == slot.tile_id]
        if slot.entry is None and alike:
            claim(slot, alike[0])
    for index, slot in enumerate(slots):  # a slot whose material was swapped or deleted
        if slot.entry is None and index in free:
            claim(slot, index)
    return slots


def active_texture(obj: Object) -> int:
    """The active slot's place among the ground textures; -1 if it is none of them."""
    is_ground = [bool(slot.tile_id) for slot in slots_of(obj)]
    index = obj.active_material_index or 0
    return sum(is_ground[:index]) if any(is_ground[index : index + 1]) else -1


def store_slots(mesh: Mesh, terrain: Terrain, faces: Faces) -> None:
    """Give each face the texture of its south-west point. Then a point shows on a face of its
    own, so that painting over it is always a change."""
    slots = terrain.texture.take(faces.points).astype(np.int32)
    attributes.write(mesh, "material_index", "INT", "FACE", slots)
    attributes.write(mesh, FACE_TEXTURE, "INT", "FACE", slots)


def apply_paint(
    obj: Object, mesh: Mesh, terrain: Terrain, vertices: Vertices, *, mending: bool = False
) -> None:
    """Give `terrain` the list that the slots show, and the textures painted on its faces.

    When `mending`, textures whose slot is gone come back and foreign materials are ignored.
    """
    slots = slots_of(obj)
    listed = [slot for slot in slots if slot.tile_id]
    new_index = np.full(len(terrain.grounds), -1)
    for index, slot in enumerate(listed):
        if slot.entry is not None:
            new_index[slot.entry] = index
    grounds = [slot.tile_id for slot in listed]
    slotless = new_index < 0
    for entry in np.flatnonzero(slotless):
        tile = terrain.grounds[entry]
        if not (terrain.texture == entry).any() and slots:
            warn(f"The unused texture {tile} has lost its slot, so it leaves the list.")
        elif mending:
            new_index[entry] = len(grounds)
            grounds.append(tile)
        else:
            raise WartableError(
                f'"{obj.name}" has lost the material slot of {tile}, which is in use. Undo that, '
                "or use Refresh in the sidebar to bring the slot back."
            )

    paint = _paint(obj, mesh, slots, np.where(slotless, -1, new_index), mending) if slots else None
    if grounds != terrain.grounds:
        terrain.custom_tileset = 1
    edits.relist(terrain, grounds, new_index)
    if paint is not None:
        paint = vertices.to_grid(paint)
        terrain.texture = np.where(paint < 0, terrain.texture, paint)


def _paint(
    obj: Object, mesh: Mesh, slots: list[Slot], new_index: Ints, mending: bool
) -> Ints | None:
    """Per vertex: the texture painted on it, or -1. Where two meet, the later one wins."""
    if mending and FACE_TEXTURE not in mesh.attributes:
        return None
    given = attributes.require(mesh, FACE_TEXTURE, "INT", "FACE", obj.name)
    given = new_index[given.clip(0, len(new_index) - 1)]
    is_ground = np.array([bool(slot.tile_id) for slot in slots])
    chosen_slot = attributes.material_indices(mesh).clip(0, len(slots) - 1)
    chosen = np.where(is_ground, np.cumsum(is_ground) - 1, -1)[chosen_slot]
    # Applying our own modifier leaves cliff tiles in a slot that is no paint.
    materials = [slot.material for slot in obj.material_slots]
    is_unseen = np.array([bool(it and it.get("wartable") == UNDER_WALLS) for it in materials])
    if is_unseen.any():
        chosen = np.where(is_unseen[chosen_slot], given, chosen)
    if not mending and (chosen < 0).any():
        raise WartableError(
            f'Slot {chosen_slot[chosen.argmin()] + 1} of "{obj.name}" has faces, but is no ground '
            "texture. Assign them to another slot, or use Add Texture in the sidebar."
        )
    painted = (chosen != given) & (given >= 0)
    if not painted.any():
        return None
    by_corner = np.where(painted, chosen, -1).repeat(meshes.face_sizes(mesh))
    paint = np.full(len(mesh.vertices), -1)
    np.maximum.at(paint, attributes.corner_vertices(mesh), by_corner)
    return paint

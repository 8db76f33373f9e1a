"""The one page that a level's materials come to, and the UVs on it."""

from dataclasses import dataclass, field

import numpy as np
from bpy.types import Image, Material, Mesh, Object

from ....formats.arrays import Bools, Floats
from ....formats.errors import WartableError
from ....formats.reporting import warn
from ...blender import attributes, meshes
from ..geometry.pieces import Piece
from .coordinates import Coordinates
from .pictures import Pictures, has_holes
from .tracing import Paint, trace

BAKE = "Use Bake to Page in the sidebar to export it as it looks."
_EDGE = 1e-4  # of a page; UVs may stray this far beyond it unnoticed


@dataclass
class Surface:
    """What a level shows."""

    names: dict[str, str] = field(default_factory=dict)  # by kind of texture
    images: dict[str, Image] = field(default_factory=dict)
    uvs: dict[Mesh, Floats] = field(default_factory=dict)  # [corner, uv]
    needs_normals: bool = False
    has_bare_faces: bool = False


def surface_of(obj: Object, pieces: list[Piece], pictures: Pictures) -> Surface:
    """It warns of all in the materials that the game will not show."""
    surface = Surface()
    for piece in pieces:
        mesh = piece.mesh
        if mesh in surface.uvs:
            continue
        uvs = surface.uvs[mesh] = np.zeros((len(mesh.loops), 2))
        if not len(uvs) and len(pieces) > 1:  # it only carries instances
            continue
        for material, corners in _materials_in_use(piece):
            paint = trace(material) if material else Paint()
            surface.has_bare_faces |= not (paint.page or paint.faults)
            _add_textures(obj, paint, surface, pictures)
            if len(uvs):
                uvs[corners] = _uvs(obj, mesh, paint, corners)[corners]
            if paint.ignores_alpha and has_holes(paint.images["TEXTURE"]):
                paint.faults.append("ignores its image's transparency, which the game cuts out")
            if material and paint.faults:
                faults = " and ".join(dict.fromkeys(paint.faults))
                warn(f'The material "{material.name}" {faults}, which a page cannot show. {BAKE}')
    if surface.has_bare_faces and surface.names:
        warn(f'Some faces of "{obj.name}" have no texture, and will show its page. {BAKE}')
    return surface


def _materials_in_use(piece: Piece) -> list[tuple[Material | None, Bools | slice]]:
    """Each with the corners of its faces."""
    materials = piece.materials
    if len(materials) == 1:
        return [(materials[0], slice(None))]
    slots = attributes.material_indices(piece.mesh).clip(0, len(materials) - 1)
    by_corner = slots.repeat(meshes.face_sizes(piece.mesh))
    return [(materials[slot], by_corner == slot) for slot in np.unique(slots)]


def _add_textures(obj: Object, paint: Paint, surface: Surface, pictures: Pictures) -> None:
    names = {kind: pictures.name_of(image) for kind, image in paint.images.items()}
    if paint.missing_page:
        names["TEXTURE"] = paint.missing_page
    for kind, name in names.items():
        if surface.names.setdefault(kind, name).lower() != name.lower():
            raise WartableError(
                f'"{obj.name}" uses both {surface.names[kind]} and {name}, but a level has one '
                "texture page. Separate it by material (P in Edit Mode), or use Bake to Page."
            )
    surface.images = paint.images | surface.images
    surface.needs_normals |= paint.needs_normals


def _uvs(obj: Object, mesh: Mesh, paint: Paint, corners: Bools | slice) -> Floats:
    uvs = paint.coordinates.on(mesh)
    if uvs is None and (name := paint.coordinates.uv_map):
        warn(f'The material of "{obj.name}" asks for a UV map "{name}", which it lacks. {BAKE}')
        uvs = Coordinates().on(mesh)
    if uvs is None:
        if not paint.faults:
            warn(f'"{obj.name}" has no UV map, so it shows one texel. Unwrap it (U in Edit Mode).')
        return np.zeros((len(mesh.loops), 2))
    if paint.extension == "REPEAT" and _is_beyond(uvs[corners]):
        uvs = _in_first_tile(mesh, uvs)
    if paint.extension != "EXTEND" and _is_beyond(uvs[corners]):
        verb = "ends" if paint.extension == "CLIP" else "repeats"
        paint.faults.append(f'{verb} its image within the faces of "{obj.name}"')
    return uvs


def _is_beyond(uvs: Floats) -> bool:
    return bool(np.abs(uvs - 0.5).max(initial=0) > 0.5 + _EDGE)


def _in_first_tile(mesh: Mesh, uvs: Floats) -> Floats:
    """Move each face that lies within one repeat of an image onto the image itself."""
    sizes = meshes.face_sizes(mesh)
    starts = np.cumsum(sizes) - sizes
    low, high = np.minimum.reduceat(uvs, starts), np.maximum.reduceat(uvs, starts)
    tiles = np.floor(low + _EDGE)
    tiles[(high - tiles > 1 + _EDGE) | ((low >= -_EDGE) & (high <= 1 + _EDGE))] = 0
    return uvs - tiles.repeat(sizes, axis=0)

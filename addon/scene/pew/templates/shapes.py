"""What a template's collection shows: its model or a stand-in. The origin is the model's centre."""

import re
import zlib
from pathlib import Path

import numpy as np
from bpy.types import Collection, Material, Mesh, Object

from ....formats.arrays import Floats, Ints
from ....formats.pew import Template
from ....formats.pew.data import DEFAULT_COLOUR
from ....formats.pew.models.data import Lod
from ....formats.pew.models.stand_ins import SHAPES, Colour, shape_of, stand_in
from ....formats.pew.pictures import paa
from ....formats.pew.project.search import Project, read_or_warn
from ....formats.pew.project.survey import Look
from ...blender import attributes, meshes
from ...blender.images import linear, packed_image
from ...blender.narrowing import known
from ...blender.nodes import Graph, Wire, shared_material
from ...placed.stand_ins import plain_material

_FINGERPRINT = "wartable_shape"
_TEXTURE_SIDE, _TEXTURE_LIMIT = 1024, 256 << 20
_ENDINGS = (".paa", ".png", ".tga", ".pac")
_COLOUR = re.compile(r"(?i)#\(.*?\)color\(" + ",".join([r"\s*(\d{0,9}\.?\d{1,9})\d*\s*"] * 3))
_FEW = 20  # templates
_SWAP = [0, 2, 1]


class Shapes:
    """Makes the meshes of an island's templates, and each material once."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.missing_textures: set[str] = set()
        self._use_colour = False
        self._plain: dict[Colour, Material] = {}
        self._textured: dict[str, Material | None] = {}
        self._stand_ins: dict[tuple[object, ...], Mesh] = {}

    def choose_colours(self, templates: list[Template]) -> None:
        """One colour for all kinds, or for many models, tells nothing. Then shapes keep theirs."""
        kinds, colours = {item.kind for item in templates}, {item.colour for item in templates}
        self._use_colour = len(colours) > 1 or (len(kinds) == 1 and len(templates) < _FEW)

    def mesh(self, name: str, template: Template, look: Look) -> Mesh:
        if look.lod and look.measure:
            bare = SHAPES[shape_of(template)].parts[-1][-1]
            found = [self._texture(texture, look.folder) for texture in look.lod.textures]
            materials = [material or self._colour(bare) for material in found]
            return _model(f"{name} (model)", look.lod, look.measure.centre, materials)
        return self._stand_in(f"{name} (proxy)", template)

    def _stand_in(self, name: str, template: Template) -> Mesh:
        shape = stand_in(template)
        if self._use_colour and template.colour != DEFAULT_COLOUR:
            shape.colours[-1] = tuple(template.colour[:3])
        key = (shape.name, *shape.colours)
        if key in self._stand_ins:  # copying is faster than building
            mesh = known(self._stand_ins[key].copy())
            mesh.name, mesh[_FINGERPRINT] = name, _fingerprint(shape.points)
            attributes.set_positions(mesh, shape.points)
        else:
            materials = [self._colour(colour) for colour in shape.colours]
            mesh = _mesh(name, shape.points, shape.triangles, materials, shape.part_of)
            mesh.shade_flat()
        self._stand_ins[key] = mesh
        return mesh

    def _colour(self, colour: Colour) -> Material:
        if colour not in self._plain:
            self._plain[colour] = plain_material(colour)
        return self._plain[colour]

    def _texture(self, texture: str, model_folder: Path | None) -> Material | None:
        if match := _COLOUR.match(texture):
            return self._colour(tuple(round(min(float(at), 1) * 255) for at in match.groups()))
        if texture[:1] in ("", "#"):
            return None
        if texture.lower() not in self._textured:
            path = self.project.find(texture, _ENDINGS, model_folder)
            material = self._textured[texture.lower()] = _textured(path) if path else None
            if material is None:
                self.missing_textures.add(texture.lower())
        return self._textured[texture.lower()]


def _model(name: str, lod: Lod, centre: tuple[float, ...], materials: list[Material]) -> Mesh:
    """Swapping two axes mirrors the model, which turns the engine's winding into Blender's."""
    points = (lod.points - np.array(centre))[:, _SWAP]
    mesh = _mesh(name, points, lod.triangles, materials, lod.texture_of)
    attributes.write(mesh, "UVMap", "FLOAT2", "CORNER", lod.uvs * (1, -1) + (0, 1))
    mesh.uv_layers.active_index = 0
    if len(mesh.uv_layers):
        mesh.uv_layers[0].active_render = True
    normals = lod.normals.reshape(-1, 3)[:, _SWAP]
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    mesh.normals_split_custom_set((normals / np.maximum(lengths, 1e-9)).tolist())
    return mesh


def _mesh(
    name: str, points: Floats, triangles: Ints, materials: list[Material], slots: Ints
) -> Mesh:
    mesh = meshes.face_mesh(name, points, triangles)
    for material in materials:
        mesh.materials.append(material)
    if len(materials) > 1:
        attributes.write(mesh, "material_index", "INT", "FACE", slots)
    mesh[_FINGERPRINT] = _fingerprint(points)
    return mesh


def _fingerprint(points: Floats) -> int:
    return zlib.crc32(points.astype(np.float32).tobytes()) >> 1


def untouched_shape(collection: Collection) -> Object | None:
    """The object that Wartable put into a template's collection, unless the artist reshaped it."""
    for obj in collection.objects:
        if isinstance(mesh := obj.data, Mesh):
            is_of_layout_1 = _FINGERPRINT not in mesh and "(proxy)" in mesh.name
            if is_of_layout_1 or mesh.get(_FINGERPRINT) == _fingerprint(attributes.positions(mesh)):
                return obj
    return None


def _textured(path: Path) -> Material | None:
    def picture(data: bytes) -> bytes:
        return (
            data if path.suffix.lower() in (".png", ".tga") else paa.as_picture(data, _TEXTURE_SIDE)
        )

    if not (data := read_or_warn(path, picture, _TEXTURE_LIMIT)):
        return None
    ending = ".dds" if data.startswith(b"DDS ") else ".png" if data[1:4] == b"PNG" else ".tga"

    def shade(graph: Graph) -> Wire:
        colour = graph.add("ShaderNodeTexImage", image=packed_image(path.stem + ending, data))
        is_opaque = path.stem.lower().endswith("_co")  # the game's mark for colour alone
        return graph.matte(colour, Alpha=None if is_opaque else colour["Alpha"])

    return shared_material(f"{path.stem[:50]} {zlib.crc32(data):08x}", linear((170,) * 3), shade)

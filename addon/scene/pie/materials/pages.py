"""Reading texture names out of any material."""

from collections.abc import Iterable, Iterator
from pathlib import PurePath

import numpy as np
from bpy.types import Material, Mesh, Node, NodeSocket, Object

from ....formats.errors import WartableError
from ...blender import attributes, images

PAGE = "wartable_pie_page"  # on our own materials, which may have no picture
_OTHER_INPUTS = {"NORMALMAP": "Normal", "SPECULARMAP": "Specular IOR Level"}


def textures_of(obj: Object, mesh: Mesh) -> dict[str, str]:
    """File names by kind of texture, from the materials that the faces use."""
    found: dict[str, str] = {}
    for material in _materials_in_use(obj, mesh):
        for kind, name in textures_in(material).items():
            if found.setdefault(kind, name).lower() != name.lower():
                raise WartableError(
                    f'"{obj.name}" uses both {found[kind]} and {name}, but a level has one texture '
                    "page. Separate it by material (P in Edit Mode), or bake them into one."
                )
    return found


def uv_map_of(obj: Object, mesh: Mesh) -> str:
    """The UV map that the material names, else the one that renders."""
    trees = filter(None, (material.node_tree for material in _materials_in_use(obj, mesh)))
    nodes = (node for tree in trees for node in tree.nodes if node.type == "UVMAP")
    names = [node.uv_map for node in nodes if node.outputs[0].is_linked]
    names += [layer.name for layer in mesh.uv_layers if layer.active_render]
    return next((name for name in (*names, *mesh.uv_layers.keys()) if name in mesh.uv_layers), "")


def _materials_in_use(obj: Object, mesh: Mesh) -> list[Material]:
    materials = list(mesh.materials)  # which modifiers may have added to
    for index, slot in enumerate(obj.material_slots[: len(materials)]):
        if slot.link == "OBJECT":
            materials[index] = slot.material
    if len(materials) > 1:
        used = np.unique(attributes.material_indices(mesh).clip(0, len(materials) - 1))
        materials = [materials[index] for index in used]
    return list(filter(None, materials))


def shows(material: Material, page: str) -> bool:
    """Whether this is a material of ours for that page, whose picture nobody has swapped."""
    return PAGE in material and textures_in(material).get("TEXTURE", "").lower() == page.lower()


def textures_in(material: Material) -> dict[str, str]:
    nodes = list(material.node_tree.nodes) if material.node_tree else []
    outputs = [node for node in nodes if node.type == "OUTPUT_MATERIAL" and node.is_active_output]
    feeding = list(_upstream(outputs[0].inputs["Surface"])) if outputs else []
    shader = next((node for node in feeding if node.type == "BSDF_PRINCIPLED"), None)
    found = {}
    if shader and PAGE not in material:
        for kind, name in _OTHER_INPUTS.items():
            found[kind] = next(_image_names(_upstream(shader.inputs[name])), "")
    loose = [node for node in nodes if node not in feeding]
    candidates = [*(_upstream(shader.inputs["Base Color"]) if shader else feeding), *loose]
    pages = (name for name in _image_names(candidates) if name not in found.values())
    found["TEXTURE"] = next(pages, material.get(PAGE, ""))
    return {kind: name for kind, name in found.items() if name}


def _upstream(socket: NodeSocket) -> Iterator[Node]:
    """The nodes that feed a socket, depth first and first inputs first."""
    seen = set()
    pending = [link.from_node for link in socket.links]
    while pending:
        node = pending.pop()
        if node not in seen:
            seen.add(node)
            yield node
            inputs = [item for item in node.inputs if item.is_linked]
            pending += [link.from_node for item in reversed(inputs) for link in item.links]


def _image_names(nodes: Iterable[Node]) -> Iterator[str]:
    for node in nodes:
        if node.type == "TEX_IMAGE" and node.image:
            name = images.file_name(node.image)
            yield name if PurePath(name).suffix else f"{name}.png"  # painted, and not yet saved
        elif node.type == "GROUP" and node.node_tree:
            yield from _image_names(node.node_tree.nodes)

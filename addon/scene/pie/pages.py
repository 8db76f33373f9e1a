"""Reading texture names out of any material."""

from collections.abc import Iterable, Iterator
from pathlib import PurePath

import numpy as np
from bpy.types import Material, Mesh, Node, NodeSocket, Object

from ...formats.errors import WartableError
from .. import attributes, images
from .shaders import PAGE

_OTHER_INPUTS = {"NORMALMAP": "Normal", "SPECULARMAP": "Specular IOR Level"}


def textures_of(obj: Object, mesh: Mesh) -> dict[str, str]:
    """File names by kind of texture, from the materials that the faces use."""
    slots = obj.material_slots
    used = np.unique(attributes.material_indices(mesh)).tolist() if len(slots) > 1 else [0]
    found: dict[str, str] = {}
    for index in used if slots else ():
        material = slots[min(index, len(slots) - 1)].material
        for kind, name in (_textures(material) if material else {}).items():
            if found.setdefault(kind, name).lower() != name.lower():
                raise WartableError(
                    f'"{obj.name}" uses both {found[kind]} and {name}, but a level has one texture '
                    "page. Separate it by material (P in Edit Mode), or bake them into one."
                )
    return found


def _textures(material: Material) -> dict[str, str]:
    nodes = list(material.node_tree.nodes) if material.node_tree else []
    outputs = [node for node in nodes if node.type == "OUTPUT_MATERIAL" and node.is_active_output]
    feeding = list(_upstream(outputs[0].inputs["Surface"])) if outputs else []
    shader = next((node for node in feeding if node.type == "BSDF_PRINCIPLED"), None)
    found = {}
    if shader and PAGE not in material:
        for kind, name in _OTHER_INPUTS.items():
            found[kind] = next(_image_names(_upstream(shader.inputs[name])), "")
    candidates = [*(_upstream(shader.inputs["Base Color"]) if shader else feeding), *nodes]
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

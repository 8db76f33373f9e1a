"""Blender's own formats, for the command line. The scene is a scratch one, and gets changed."""

from math import ceil, floor
from pathlib import Path

import bpy
from bpy.types import ShaderNodeTexImage

from . import images
from .narrowing import numbers
from .nodes import Graph
from .versions import empty_node_tree


def load(path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix == ".blend":
        bpy.ops.wm.open_mainfile(filepath=str(path), use_scripts=False)
        return
    if suffix == ".obj":
        bpy.ops.wm.obj_import(filepath=str(path))
    else:
        bpy.ops.import_scene.gltf(filepath=str(path))
    if ranges := [action.frame_range for action in bpy.data.actions]:
        scene = bpy.context.scene
        scene.frame_start = floor(min(first for first, _ in ranges))
        scene.frame_end = ceil(max(last for _, last in ranges))


def save(path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix == ".blend":
        bpy.ops.wm.save_as_mainfile(filepath=str(path), compress=True, relative_remap=False)
        return
    _simplify()
    if suffix == ".obj":
        _write_textures(path.parent)
        bpy.ops.wm.obj_export(filepath=str(path), path_mode="STRIP")
    else:
        form = "GLB" if suffix == ".glb" else "GLTF_SEPARATE"
        bpy.ops.export_scene.gltf(filepath=str(path), export_format=form, export_apply=True)


def _simplify() -> None:
    """Leave what other programs can read: a picture or a colour per material, and no helpers."""
    for material in bpy.data.materials:
        nodes = material.node_tree.nodes if material.node_tree else ()
        if not any(node.type in ("GROUP", "ATTRIBUTE", "TEX_COORD") for node in nodes):
            continue
        image = next((node.image for node in nodes if isinstance(node, ShaderNodeTexImage)), None)
        graph = Graph(empty_node_tree(material))
        if image:
            picture = graph.add("ShaderNodeTexImage", image=image, extension="EXTEND")
            graph.surface(graph.matte(picture, Alpha=graph.math("ROUND", picture["Alpha"])))
        else:
            colour = numbers(material.diffuse_color)
            graph.surface(graph.matte(colour, Alpha=colour[3]))
    scene = bpy.context.scene
    bpy.data.batch_remove(
        [obj for obj in scene.objects if obj.hide_render and not obj.animation_data]
    )
    for parent in (scene.collection, *scene.collection.children_recursive):
        for child in [child for child in parent.children if child.hide_render]:
            child.use_fake_user = True  # its collections are still instanced
            parent.children.unlink(child)


def _write_textures(folder: Path) -> None:
    trees = [material.node_tree for material in bpy.data.materials if material.node_tree]
    used = {
        node.image for tree in trees for node in tree.nodes if isinstance(node, ShaderNodeTexImage)
    }
    for image in used:
        if image and image.packed_file:
            file = folder / images.file_name(image)
            file.write_bytes(image.packed_file.data)
            image.filepath_raw = str(file)
            image.unpack(method="REMOVE")

"""Helpers that work a real Blender."""

from contextlib import contextmanager
from pathlib import Path

import bmesh
import bpy
import numpy as np

KINDS = (
    "objects",
    "meshes",
    "materials",
    "images",
    "node_groups",
    "actions",
    "collections",
    "curves",
)


def load(content, name, **options):
    """Import bytes or text as a file called `name`, and return the active object."""
    path = Path(name).absolute()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    operator = {"w3x": "w3e"}.get(path.suffix[1:], path.suffix[1:].lower())
    assert getattr(bpy.ops.import_scene, operator)(filepath=str(path), **options) == {"FINISHED"}
    return bpy.context.object


def export(kind, **options):
    path = Path(f"exported.{kind}").absolute()
    assert getattr(bpy.ops.export_scene, kind)(filepath=str(path), **options) == {"FINISHED"}
    return path.read_text() if kind == "pie" else path.read_bytes()


def reopen():
    """Save the .blend, start afresh, and open it."""
    path = str(Path("saved.blend").absolute())
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.ops.wm.open_mainfile(filepath=path)


def start_afresh():
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def append_all(link=False):
    """Save the .blend, and bring its objects into an empty scene."""
    path = str(Path("library.blend").absolute())
    holder = bpy.data.collections.new("Holder")
    top = bpy.context.scene.collection
    for obj in top.objects:
        holder.objects.link(obj)
    for child in top.children:
        holder.children.link(child)
    top.children.link(holder)
    bpy.ops.wm.save_as_mainfile(filepath=path)
    start_afresh()
    with bpy.data.libraries.load(path, link=link) as (_, wanted):
        wanted.collections = ["Holder"]
    bpy.context.scene.collection.children.link(wanted.collections[0])


def inventory():
    return {kind: sorted(getattr(bpy.data, kind).keys()) for kind in KINDS}


def select(*objects):
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0] if objects else None


def duplicate(*objects):
    select(*objects)
    bpy.ops.object.duplicate()
    return bpy.context.object


@contextmanager
def editing(obj, vertices=(), stay=False):
    """Edit Mode, with some vertices selected."""
    select(obj)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    mesh = bmesh.from_edit_mesh(obj.data)
    for table in (mesh.verts, mesh.faces):
        table.ensure_lookup_table()
    for index in vertices:
        mesh.verts[index].select = True
    mesh.select_flush(True)
    yield mesh
    if not stay:
        bpy.ops.object.mode_set(mode="OBJECT")


def by_role(group, role):
    objects = [obj for obj in bpy.context.scene.objects if getattr(obj, group).role == role]
    return sorted(objects, key=lambda obj: obj.name)


def photograph(centre, width, size=32, direction=(0, 0, 0)):
    """The surface colours seen from above, as sRGB bytes [row from the top, column, RGB].

    An even white sky lights a flat, matte surface to its own colour.
    """
    from wartable.scene.blender import images, nodes, studio, versions

    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 16, False
    scene.render.resolution_x = scene.render.resolution_y = size
    scene.view_settings.view_transform, scene.render.dither_intensity = "Standard", 0
    scene.world = bpy.data.worlds.new("Sky")
    graph = nodes.Graph(versions.empty_node_tree(scene.world))
    graph.node("ShaderNodeOutputWorld", {0: graph.add("ShaderNodeBackground", (1, 1, 1, 1))})
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", width
    scene.camera.location, scene.camera.rotation_euler = centre, direction
    path = Path("photograph.png").absolute()
    studio.render(path)
    return images.pixels_of(bpy.data.images.load(str(path)))[..., :3].astype(np.int64)

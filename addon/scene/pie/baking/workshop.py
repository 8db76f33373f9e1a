"""A scratch scene, in which Blender's operators work without touching the artist's."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import bpy
from bpy.types import Mesh, Object


@contextmanager
def workshop(meshes: list[Mesh]) -> Iterator[list[Object]]:
    """An object for each mesh. They are all that the context's scene holds, and are selected."""
    with ExitStack() as cleanup:
        scene = bpy.data.scenes.new("Workshop")
        cleanup.callback(bpy.data.scenes.remove, scene)
        scene.frame_current = bpy.context.scene.frame_current
        objects = [bpy.data.objects.new("Workpiece", mesh) for mesh in meshes]
        cleanup.callback(bpy.data.batch_remove, objects)
        layer = scene.view_layers[0]
        for obj in objects:
            scene.collection.objects.link(obj)
        layer.update()
        for obj in objects:
            obj.select_set(True, view_layer=layer)
        first = layer.objects.active = objects[0]
        with bpy.context.temp_override(
            scene=scene,
            view_layer=layer,
            object=first,
            active_object=first,
            edit_object=first,
            selected_objects=objects,
            selected_editable_objects=objects,
        ):
            yield objects

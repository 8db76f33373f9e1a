"""Helpers that make ordinary Blender models, and read their PIE export."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix
from stagehand import export, select

from wartable.formats import pie
from wartable.scene.blender import nodes, versions


def material(shade, name="Paint"):
    """`shade` makes the surface's shader in a graph."""
    made = bpy.data.materials.new(name)
    graph = nodes.Graph(versions.empty_node_tree(made))
    graph.surface(shade(graph))
    return made


def picture(graph, vector=None, name="page-904-new.png", **settings):
    return graph.add(
        "ShaderNodeTexImage", vector, image=bpy.data.images.new(name, 4, 4), **settings
    )


def add(shape="cube", page="page-904-new.png", shade=None, **options):
    getattr(bpy.ops.mesh, f"primitive_{shape}_add")(**options)
    shade = shade or (lambda graph: graph.matte(picture(graph, name=page)))
    bpy.context.object.data.materials.append(material(shade))
    return bpy.context.object


def add_nodes(obj, build):
    """`build` gets a graph and the incoming geometry, and returns the outgoing."""
    graph = nodes.new_group("Nodes", "Geometry", tag="mine")
    graph.outputs(Geometry=("Geometry", build(graph, *graph.inputs(Geometry="Geometry"))))
    obj.modifiers.new("Nodes", "NODES").node_group = graph.tree


def instanced(obj, *places):
    """Move an object into a collection outside the scene, and return instances of that."""
    collection = bpy.data.collections.new("Parts")
    obj.users_collection[0].objects.unlink(obj)
    collection.objects.link(obj)
    empties = [add_empty(location=place) for place in places]
    for empty in empties:
        empty.instance_type, empty.instance_collection = "COLLECTION", collection
    return empties


def add_empty(parent=None, location=(0, 0, 0), name="Empty"):
    empty = bpy.data.objects.new(name, None)
    bpy.context.collection.objects.link(empty)
    empty.parent, empty.location = parent, location
    return empty


def exported(**options):
    return pie.read(export("pie", **options).encode())


def volume(level):
    """Positive if the faces point outwards in the game."""
    return np.linalg.det(level.points[level.triangles]).sum() / 6


def as_the_game_draws(level, frame):
    """A level's points in Blender's axes and units, by the engine's formula."""
    points = level.points[:, [0, 2, 1]]
    if animation := level.animation:
        x, y, z = np.radians(animation.rotations[frame] / 1000)
        turn = Matrix.Rotation(x, 3, "X") @ Matrix.Rotation(z, 3, "Z") @ Matrix.Rotation(y, 3, "Y")
        points = (
            points * animation.scales[frame, [0, 2, 1]] @ np.array(turn).T
            + animation.positions[frame] / 1000
        )
    return points / 128


def assert_moves_as_in_blender(obj):
    scene = bpy.context.scene
    select(obj)
    (level,) = exported().levels
    assert (len(level.animation), level.animation.frame_time) == (scene.frame_end, 40)
    for frame in range(scene.frame_end):
        scene.frame_set(frame + 1)
        shown = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
        seen = [shown.matrix_world @ vertex.co for vertex in shown.data.vertices]
        assert as_the_game_draws(level, frame) == pytest.approx(np.array(seen), abs=2e-3)
    return level


def key(owner, path, first, last):
    bpy.context.scene.frame_end, bpy.context.scene.render.fps = 5, 25
    for frame, value in ((5, last), (1, first)):
        setattr(owner, path, value)
        owner.keyframe_insert(path, frame=frame)

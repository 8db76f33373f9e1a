import shutil
from pathlib import Path

import bpy
import numpy as np
import pytest
from mathutils.bvhtree import BVHTree
from stagehand import duplicate, editing, export, load, photograph
from support import ROOT, small_terrain

from wartable.formats import w3e


def step(tileset="L"):
    """The tiles from X 0 to 1 are cliffs, with the high ground to their east."""
    terrain = w3e.blank(tileset, 32, 32)
    terrain.layer[:, 17:] = 3
    return terrain


def seen():
    """The faces that are drawn: positions, the ground's quads, and the walls'."""
    positions, quads = [], {False: [], True: []}
    for item in bpy.context.evaluated_depsgraph_get().object_instances:
        role = item.object.original.wartable_w3e.role
        if role in ("TERRAIN", "CLIFFS") and not item.is_instance:
            mesh, first = item.object.data, len(positions)
            positions += [vertex.co[:] for vertex in mesh.vertices]
            quads[role == "CLIFFS"] += [
                [first + vertex for vertex in face.vertices]
                for face in mesh.polygons
                if mesh.materials[face.material_index].diffuse_color[3]
            ]
    return positions, quads[False], quads[True]


def heights(*xs, y=0.02):
    positions, ground, walls = seen()
    tree = BVHTree.FromPolygons(positions, ground + walls)
    return pytest.approx([tree.ray_cast((x, y, 99), (0, 0, -1))[0].z for x in xs], abs=0.02)


def test_a_cliff_is_a_wall_between_ledges_and_exports_as_it_came():
    data = w3e.write(step())
    terrain = load(data, "a.w3e")
    assert heights(-0.5, 0.3, 0.5, 0.7, 1.5) == [0, 0, 0.5, 1, 1]
    assert len(terrain.data.polygons) == 32 * 32
    assert export("w3e") == data


def test_walls_follow_vertices_modifiers_and_tools_without_a_refresh():
    terrain = load(w3e.write(step()), "a.w3e")
    for row in range(33):
        terrain.data.vertices[row * 33 + 17].co.z += 0.5
    assert heights(0.3, 0.7) == [0, 1.5]
    lifting = terrain.modifiers.new("Lift", "DISPLACE")
    lifting.direction, lifting.strength = "Z", 4
    assert heights(0.3, 0.7) == [2, 3.5]
    terrain.modifiers.remove(lifting)
    with editing(terrain, [16 * 33 + 8]):
        bpy.ops.mesh.w3e_shift_layer()
    assert heights(-8.7, -8.3) == [0, 1]


def test_walls_meet_each_other_the_ramps_and_the_hills_without_a_gap():
    terrain = small_terrain()
    random = np.random.default_rng(1)
    terrain.layer[2:14, 16:30] = random.integers(2, 5, (12, 14))
    terrain.height += random.integers(0, 200, terrain.shape).astype(np.uint16)
    load(w3e.write(terrain), "a.w3e")
    positions, ground, walls = seen()
    assert len(walls) > 1500
    tree = BVHTree.FromPolygons(positions, ground + walls)
    # Just either side of every line of the grid, the surface must be at one height.
    for line in range(-15, 16):
        for along in np.arange(-15.87, 16, 0.25):
            for places in (
                [(line + by, along) for by in (-1e-4, 1e-4)],
                [(along, line + by) for by in (-1e-4, 1e-4)],
            ):
                one, other = (tree.ray_cast((*at, 99), (0, 0, -1))[0].z for at in places)
                assert abs(one - other) < 0.02, places


@pytest.mark.parametrize("kind", ["SUBSURF", "TRIANGULATE"])
def test_tiles_that_a_modifier_cuts_up_stay_slopes(kind):
    load(w3e.write(step()), "a.w3e").modifiers.new("Cut", kind)
    _, ground, walls = seen()
    assert (len(ground) >= 2 * 32 * 32, walls) == (True, [])


def test_a_render_shows_stone_on_the_wall_and_the_ground_on_its_ledges():
    load(w3e.write(step()), "a.w3e")
    row = photograph((0.5, 0, 9), 2, size=40).mean(axis=0)
    is_grass = row[:, 1] > 1.5 * row[:, 0]
    assert is_grass[[11, 20, 28]].tolist() == [True, False, True]


def test_applying_the_modifier_changes_no_export_and_no_wall():
    data = w3e.write(step())
    load(data, "a.w3e")
    bpy.ops.object.convert(target="MESH")
    assert export("w3e") == data
    assert heights(0.3, 0.7) == [0, 1]


def test_a_copy_of_a_terrain_with_its_children_has_walls_of_its_own():
    terrain = load(w3e.write(step()), "a.w3e")
    (walls,) = terrain.children
    walls.hide_select = False
    duplicate(terrain, walls)
    bpy.data.batch_remove([terrain, walls])
    assert heights(0.3, 0.7) == [0, 1]


def test_a_refresh_brings_deleted_walls_back_once():
    bpy.data.batch_remove(load(w3e.write(step()), "a.w3e").children)
    for _ in range(2):
        bpy.ops.mesh.w3e_refresh()
    assert len(seen()[2]) == 32 * 9


def test_a_refresh_gives_a_scene_of_layout_1_its_walls():
    bpy.ops.wm.open_mainfile(
        filepath=shutil.copy(ROOT / "tests/data/layout-1/terrain.w3e.blend", Path.cwd())
    )
    before = export("w3e")
    bpy.ops.mesh.w3e_refresh()
    assert seen()[2]
    assert export("w3e") == before

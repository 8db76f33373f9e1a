"""Saving a scene into its map: merging, Save As, resizing, tilesets, and old ramps."""

import shutil
from pathlib import Path

import bpy
import mapmaker
import numpy as np
import pytest
from stagehand import by_role, export, load, reopen, select
from support import archive

from wartable.cli import main
from wartable.formats import w3e
from wartable.formats.w3e import geometry, tiles
from wartable.formats.w3e.maps import open_map, save_terrain
from wartable.formats.w3e.maps.objects import records
from wartable.scene.blender import attributes

ORIGINAL = archive(mapmaker.files())


@pytest.fixture
def root():
    return load(ORIGINAL, "(2)Our Map.w3x")


@pytest.fixture
def path(root):
    return Path(root.wartable_w3e.last_file)


def save(path, **options):
    bpy.ops.export_scene.w3e(filepath=str(Path(path).absolute()), **options)
    return open_map(Path(path)).terrain()


def raise_point(root, row, column, tiles=1):
    root.data.vertices[65 * row + column].co.z += tiles


def edit_meanwhile(path):
    theirs = open_map(path).terrain()
    theirs.height[20, 20] += 400
    save_terrain(theirs, path)


def test_an_unedited_map_stays_byte_for_byte_and_an_edit_ends_in_one_line(root, path, said):
    assert path.name == "(2)Our Map.w3x"
    save(path)
    assert (path.read_bytes(), "Nothing to save" in said()) == (ORIGINAL, True)
    root.data.attributes["w3e_variation"].data[0].value = 3
    save(path)
    assert f"Saved the terrain into {path}. The map as it was is kept in {path.name}.bak." in said()


def test_the_editors_changes_outlast_every_save_and_a_reopening(root, path, said):
    edit_meanwhile(path)
    raise_point(root, 10, 10)
    save(path)
    reopen()
    raise_point(bpy.context.object, 10, 10)
    assert save(path).height.diagonal()[[10, 20]].tolist() == [8192 + 1024, 8592]
    raise_point(bpy.context.object, 20, 20)
    said()
    assert save(path).height[20, 20] == 8192 + 512
    assert "1 point, at column 20, row 20. Ours was saved" in said()


def test_any_other_map_or_merge_off_gets_the_scenes_terrain(root, path):
    edit_meanwhile(path)
    other = shutil.copyfile(path, "other.w3x")
    assert save(other).height[20, 20] == 8192
    assert save(path).height[20, 20] == 8592
    assert save(path, merge=False).height[20, 20] == 8192


def test_an_edit_that_is_undone_after_saving_is_taken_out_of_the_map(root, path):
    bpy.ops.ed.undo_push()
    raise_point(root, 10, 10)
    root.data.update()
    bpy.ops.ed.undo_push()
    save(path)
    bpy.ops.ed.undo()
    reopen()
    assert save(path).height[10, 10] == 8192


def test_save_as_copies_the_map_as_it_is_now_and_saves_go_on_there(root, path):
    edit_meanwhile(path)
    raise_point(root, 10, 10)
    assert save("copy.w3x").height.diagonal()[[10, 20]].tolist() == [8704, 8592]
    assert open_map(path).terrain().height[10, 10] == 8192
    assert Path(root.wartable_w3e.last_file).name == "copy.w3x"
    assert save("copy.w3x").height[20, 20] == 8592
    Path("copy.w3x").unlink()
    with pytest.raises(RuntimeError, match="that map is gone"):
        save("third.w3m")


@pytest.mark.parametrize("form", ["EMPTIES", "POINTS"])
def test_resizing_keeps_places_and_reaches_the_map(form, said):
    root = load(ORIGINAL, "a.w3x", objects=form)
    raise_point(root, 10, 10)
    with pytest.raises(RuntimeError, match=r"would strand 1 unit \(nogr"):
        bpy.ops.mesh.w3e_resize(right=-8)
    assert len(root.data.vertices) == 65 * 65
    bpy.ops.mesh.w3e_resize(left=32)
    assert tuple(root.data.vertices[97 * 10 + 42].co) == (-22, -22, 1)
    saved = save("a.w3x")
    assert (saved.size_text, saved.height[10, 42]) == ("96x64", 8704)
    assert b"SetCameraBounds(-7424.0 +" in open_map(Path("a.w3x")).read("war3map.j")


def test_shrinking_takes_the_doodads_that_it_cuts_off(root, path, said):
    (ogre,) = (obj for obj in bpy.data.objects if obj.wartable_w3e.slot == 7)
    ogre.location.x = 0
    bpy.ops.mesh.w3e_resize(right=-8)
    assert "1 doodad went with the ground" in said()
    assert save(path).size_text == "56x64"
    assert len(records.read_doodads(open_map(path).read("war3map.doo"))) == 4


def test_a_new_tileset_reaches_the_materials_the_water_and_the_map():
    terrain = mapmaker.terrain()
    terrain.water[9:12, 9:12], terrain.texture[30, 30] = True, 4
    root = load(archive(mapmaker.files() | {"war3map.w3e": w3e.write(terrain)}), "a.w3x")
    bpy.ops.mesh.w3e_set_tileset(tileset="O")
    assert [entry.tile_id for entry in root.wartable_w3e.textures] == tiles.TILESETS["O"].grounds
    assert "Outland" in by_role("wartable_w3e", "WATER")[0].data.materials[0].name
    saved = save("a.w3x")
    assert (saved.tileset, saved.grounds[saved.texture[30, 30]]) == ("O", "Ofsl")
    assert w3e.water_surface(saved)[10, 10] == pytest.approx(-89.6, abs=0.125)
    assert b"BlackCitadelDay" in open_map(Path("a.w3x")).read("war3map.j")


@pytest.mark.parametrize("then", ["export", "reopen", "edit"])
def test_ramps_of_layout_1_export_the_same_bytes(then):
    terrain = w3e.blank("L", 32, 32)
    terrain.layer[10:, 10:], terrain.layer[20:], terrain.ramp[7:23, 7:14] = 3, 4, True
    terrain.layer[9, 10] = terrain.layer[10, 9] = 3
    old = w3e.surface(terrain) - geometry.ramp_lift(terrain) + geometry.layout_1_ramp_lift(terrain)
    assert (old != w3e.surface(terrain)).sum() > 3
    root = load(w3e.write(terrain), "a.w3e")
    positions = attributes.positions(root.data)
    positions[:, 2] = old.ravel() / 128
    attributes.set_positions(root.data, positions)
    root.wartable_w3e.layout_version = 1
    if then != "export":
        reopen() if then == "reopen" else bpy.ops.mesh.w3e_refresh()
        shown = attributes.positions(bpy.context.object.data)[:, 2] * 128
        assert np.array_equal(shown, w3e.surface(terrain).ravel())
    assert export("w3e") == w3e.write(terrain)


def test_a_scene_without_a_baseline_says_that_it_cannot_merge(said):
    root = load(ORIGINAL, "a.w3x", doodads=False)
    root.wartable_w3e.kept = None
    raise_point(root, 32, 32)
    save("a.w3x")
    assert "kept nothing to merge by" in said()
    assert records.read_doodads(open_map(Path("a.w3x")).read("war3map.doo")).positions[2, 2] == 128


@pytest.mark.parametrize("was_edited", [False, True])
def test_a_scene_of_layout_1_merges_what_changes_once_it_is_open(was_edited, said):
    root = load(ORIGINAL, "a.w3x", doodads=False)
    root.wartable_w3e.kept, root.wartable_w3e.layout_version = None, 1
    raise_point(root, 5, 6, int(was_edited))
    reopen()
    edit_meanwhile(Path("a.w3x"))
    reopen()
    raise_point(bpy.context.object, 10, 10)
    heights = save("a.w3x").height[[5, 10, 20], [6, 10, 20]]
    assert heights.tolist() == [8192 + 512 * was_edited, 8704, 8592]
    assert ("differed from its map on 1 point, at column 6, row 5" in said()) == was_edited
    raise_point(bpy.context.object, 10, 10)
    save("a.w3x")
    assert "older Wartable" not in said()


def test_convert_merges_a_blend_into_its_map_and_copies_a_map(root, path):
    raise_point(root, 10, 10)
    (tree,) = (obj for obj in bpy.data.objects if obj.wartable_w3e.slot == 0)
    tree.location.x += 1
    select(root)
    bpy.ops.wm.save_as_mainfile(filepath=str(Path("a.blend").absolute()))
    edit_meanwhile(path)
    assert main(["convert", "a.blend", str(path)]) == main(["convert", str(path), "b.w3x"]) == 0
    copy = open_map(Path("b.w3x"))
    assert copy.terrain().height.diagonal()[[10, 20]].tolist() == [8704, 8592]
    assert records.read_doodads(copy.read("war3map.doo")).positions[0, 0] == 1152

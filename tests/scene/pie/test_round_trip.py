import shutil
import zipfile
from pathlib import Path

import bpy
import numpy as np
import pytest
import strategies
from hypothesis import given, settings
from mathutils import Vector
from stagehand import (
    append_all,
    by_role,
    duplicate,
    editing,
    export,
    load,
    reopen,
    select,
    start_afresh,
)
from support import EVERYTHING, TRIANGLE, assert_same_pie, changed_lines, heard

from wartable.formats import pie
from wartable.scene.blender.versions import fcurves_of

MOVING = TRIANGLE + (
    "ANIMOBJECT 250 0 3\n"
    "\t0 1000 2000 3000 30000 45000 60000 1 2 3\n"
    "\t1 9000 0 0 0 0 0 1 1 1\n"
    "\t2 0 0 0 0 0 0 -1 -1 -1\n"
)


def levels():
    return by_role("wartable_pie", "LEVEL")


def connectors():
    return by_role("wartable_pie", "CONNECTOR")


def test_axes_winding_and_uvs_in_blender():
    root = load(TRIANGLE, "a.pie")
    (level,) = levels()
    assert (root.select_get(), level.parent) == (True, root)
    assert (level.data.vertices[0].co * 128)[:] == (10, 30, 20)
    assert level.data.polygons[0].vertices[:] == (0, 2, 1)
    assert [loop.vector[:] for loop in level.data.uv_layers[0].uv] == [
        (0.25, 0.875),
        (1, 0),
        (0.5, 1),
    ]
    assert [(empty.location * 128)[:] for empty in connectors()] == [(1, 2, 3), (-4, 5, 6)]


def test_the_facts_pages_test_vector():
    load(MOVING, "a.pie", scale=1)
    bpy.context.scene.frame_set(1)
    (level,) = levels()
    assert (level.matrix_world @ level.data.vertices[0].co)[:] == pytest.approx(
        (-59.2646, 56.8810, 59.1805), abs=1e-3
    )


@pytest.mark.parametrize(("interpolate", "halfway"), [("", 5), ("INTERPOLATE 0\n", 1)])
def test_frames_loop_at_the_games_speed(interpolate, halfway):
    load(MOVING.replace("TEXTURE", interpolate + "TEXTURE"), "a.pie", scale=1)
    (level,) = levels()
    seen = {}
    for frame in (4, 7, 13, 19, 25):  # 250 ms is 6 frames
        bpy.context.scene.frame_set(frame)
        seen[frame] = (round(level.location.x, 3), level.hide_render, level.hide_viewport)
    assert seen[4][0] == halfway
    assert [seen[7], seen[19], seen[25]] == [
        (9, False, False),
        (1, False, False),
        (9, False, False),
    ]
    assert seen[13][1:] == (True, True)


@pytest.mark.parametrize("scale", [1 / 128, 0.01, 1])
def test_every_directive_survives_a_saved_blend_without_its_source(scale):
    load(EVERYTHING, "věž 1/ALL.PIE", scale=scale)
    assert not any(mesh.validate() for mesh in bpy.data.meshes)
    shutil.rmtree("věž 1")
    reopen()
    assert export("pie") == EVERYTHING


@settings(max_examples=40)
@given(strategies.models)
def test_any_model_survives_blender(model):
    start_afresh()
    text = pie.write(model).decode()
    load(text, "a.pie")
    assert not any(mesh.validate() for mesh in bpy.data.meshes)
    assert export("pie") == text


def test_an_edit_changes_only_its_own_line():
    load(MOVING, "a.pie", scale=1)
    (level,) = levels()
    level.data.vertices[1].co.z = 7
    connectors()[1].location.x = 11
    fcurves_of(level)[0].keyframe_points[1].co.y = 2.5
    assert changed_lines(MOVING, export("pie")) == ["0 7 0", "11 5 6", "1 2500 0 0 0 0 0 1 1 1"]


def move_the_root(root):
    root.location, root.rotation_euler = (1234.567, -8, 9), (1, 2, 3)


def rename_everything(root):
    for number, obj in enumerate(bpy.data.objects[:]):
        obj.name = f"z{99 - number}"


def hide_everything(root):
    for obj in bpy.data.objects:
        obj.hide_viewport = obj != root


def change_the_scenes_units_and_rate(root):
    bpy.context.scene.render.fps, bpy.context.scene.unit_settings.scale_length = 60, 0.01
    bpy.context.scene.frame_set(3)


def delete_the_materials(root):
    bpy.data.batch_remove(bpy.data.materials)


def stay_in_edit_mode(root):
    with editing(levels()[1], stay=True):
        pass


@pytest.mark.parametrize(
    "deed",
    [
        move_the_root,
        rename_everything,
        hide_everything,
        change_the_scenes_units_and_rate,
        delete_the_materials,
        stay_in_edit_mode,
        lambda root: duplicate(root, *root.children_recursive),
        lambda root: load(EVERYTHING, "a.pie"),
        lambda root: append_all(),
        lambda root: append_all(link=True),
    ],
)
def test_what_changes_nothing(deed):
    deed(load(EVERYTHING, "a.pie"))
    assert export("pie") == EVERYTHING


def test_a_scaled_or_deleted_root_is_refused_with_the_mend():
    root = load(TRIANGLE, "a.pie")
    root.scale = (2, 2, 2)
    with pytest.raises(RuntimeError, match="Clear the scale"):
        export("pie")
    bpy.data.objects.remove(root)
    select(*levels())
    with pytest.raises(RuntimeError, match=r"Make Model"):
        export("pie")


def test_copies_come_last_so_that_no_number_shifts():
    load(TRIANGLE, "a.pie", scale=1)
    duplicate(connectors()[0]).location = (0, 0, 50)
    duplicate(levels()[0]).location = (100, 0, 0)
    first, second = pie.read(export("pie").encode()).levels
    assert first.connectors.tolist() == [[1, 2, 3], [-4, 5, 6], [0, 0, 50]]
    assert second.points[0].tolist() == [110, 20, 30]


@pytest.mark.parametrize(
    ("operation", "options"),
    [
        ("subdivide", {}),
        ("extrude_region_move", {"TRANSFORM_OT_translate": {"value": (0, 0, 1)}}),
        ("remove_doubles", {}),
    ],
)
def test_real_editing_exports_what_is_seen(operation, options):
    load(EVERYTHING, "a.pie")
    level = levels()[0]
    with editing(level):
        bpy.ops.mesh.select_all(action="SELECT")
        getattr(bpy.ops.mesh, operation)(**options)
    exported = pie.read(export("pie").encode()).levels[0]
    corners = [
        [level.data.vertices[index].co * 128 for index in face.vertices]
        for face in level.data.loop_triangles
    ]
    assert exported.points[exported.triangles][:, [0, 2, 1]][..., [0, 2, 1]] == pytest.approx(
        np.array(corners), abs=1e-4
    )
    assert exported.animated_faces.any()


def test_joined_levels_of_two_pages_are_refused():
    load(EVERYTHING, "a.pie")
    select(*levels()[:2])
    bpy.ops.object.join()
    with pytest.raises(RuntimeError, match=r"one texture page. Separate it by material"):
        export("pie")


def test_auto_keeps_the_version_until_an_edit_needs_more(said):
    root = load(TRIANGLE, "a.pie")
    assert "200 3 0 1 2 64 32 128 0 256 256" in export("pie", version="2")
    entry = root.wartable_pie.textures.add()
    entry.tileset, entry.file = "2", "snow.png"
    assert export("pie").startswith(
        "PIE 4\nTYPE 200\nTEXTURE 0 page-901-test.png\nTEXTURE 2 snow.png\n"
    )
    said()
    assert export("pie", version="3") == TRIANGLE
    assert "snow.png" in said()


def test_frame_time_and_interpolate_move_the_keys():
    root = load(MOVING, "a.pie", scale=1)
    (level,) = levels()
    level.wartable_pie.frame_time, root.wartable_pie.interpolate = 500, "OFF"
    bpy.context.scene.frame_set(16)
    assert level.location == Vector((9, 0, 0))
    assert export("pie") == MOVING.replace("250", "500").replace(
        "TEXTURE", "INTERPOLATE 0\nTEXTURE"
    )


def test_several_files_stand_side_by_side_and_export_at_once(tmp_path):
    for name in ("a.pie", "b.pie"):
        Path(name).write_text(TRIANGLE)
    bpy.ops.import_scene.pie(directory=str(tmp_path), files=[{"name": "a.pie"}, {"name": "b.pie"}])
    first, second = by_role("wartable_pie", "MODEL")
    assert (second.location.x - first.location.x) * 128 > 40.5
    assert levels()[0].active_material == levels()[1].active_material
    Path("out").mkdir()
    bpy.ops.export_scene.pie(filepath=str(tmp_path / "out/any.pie"), models="SELECTED")
    assert {path.name: path.read_text() for path in Path("out").iterdir()} == {
        "a.pie": TRIANGLE,
        "b.pie": TRIANGLE,
    }
    select()
    with pytest.raises(RuntimeError, match=r"2 models in the scene.*Select"):
        export("pie")
    second.wartable_pie.file_name = "../escape.pie"
    select(first, second)
    with pytest.raises(RuntimeError, match=r"has no folder"):
        export("pie", models="SELECTED")


def through_a_saved_blend(files, folder):
    """Each file's export after: import, save, delete the source, reopen."""
    exports = []
    for start in range(0, len(files), 120):
        start_afresh()
        source = folder / "source"
        source.mkdir()
        names = [f"m{number}.pie" for number in range(len(files[start : start + 120]))]
        for name, data in zip(names, files[start:], strict=False):
            (source / name).write_bytes(data)
        bpy.ops.import_scene.pie(directory=str(source), files=[{"name": name} for name in names])
        assert not any(mesh.validate() for mesh in bpy.data.meshes)
        shutil.rmtree(source)
        reopen()
        bpy.ops.export_scene.pie(filepath=str(folder / "any.pie"), models="SELECTED")
        exports += [(folder / name).read_text() for name in names]
    return exports


def test_every_real_model_round_trips(corpus, tmp_path):
    paths = sorted((corpus / "pie").rglob("*.pie"))
    assert len(paths) > 1000
    exports = through_a_saved_blend([path.read_bytes() for path in paths], tmp_path)
    for path, text in zip(paths, exports, strict=True):
        assert pie.check(text.encode()) == [], path
        upgraded = pie.write(heard(pie.read_path, path)[0]).decode()
        assert_same_pie(text, upgraded if "legacy" in path.parts else path.read_text(), path)


def test_every_stock_model_finds_its_textures_and_round_trips(installed_game, tmp_path, said):
    files = []
    for path in installed_game.rglob("*.wz"):
        with zipfile.ZipFile(path) as archive:
            files += [archive.read(name) for name in archive.namelist() if name.endswith(".pie")]
    assert len(files) > 800
    for original, text in zip(files, through_a_saved_blend(files, tmp_path), strict=True):
        assert_same_pie(text, original.decode())
    assert "not found" not in said()

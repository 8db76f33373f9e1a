"""Saving into a map that another program has changed, and into a copy."""

import mapmaker
import pytest
from mapmaker import changed, terrain

from wartable.formats import reporting, w3e
from wartable.formats.errors import WartableError
from wartable.formats.w3e import frames, retiling
from wartable.formats.w3e.frames import Sides
from wartable.formats.w3e.maps import open_map, save_terrain
from wartable.formats.w3e.merging import merge


def merged(ours, theirs, base=None):
    with reporting.collecting() as report:
        result = merge(base or terrain(), ours, theirs)
    return w3e.read(w3e.write(result)), "\n".join(report.warnings)


def test_fields_of_one_point_merge_and_ours_wins_a_clash():
    ours, theirs = terrain(), terrain()
    ours.height[3, 4], theirs.blight[3, 4] = 9000, True
    ours.height[7, 9], theirs.height[7, 9] = 8000, 8100
    ours.variation[1, 1] = theirs.variation[1, 1] = 5
    result, warnings = merged(ours, theirs)
    assert (result.height[3, 4], result.blight[3, 4], result.height[7, 9]) == (9000, True, 8000)
    assert "height changed both here and in the map on 1 point, at column 9, row 7" in warnings


def test_textures_and_cliffs_merge_by_what_they_are_whatever_their_slots():
    base, ours, theirs = terrain(), terrain(), terrain()
    ours.grounds.append("Wsnw")
    ours.texture[1, 1], ours.texture[2, 2], ours.cliff_texture[2, 2] = 6, 4, 1
    theirs.grounds = ["Zsan", *(name for name in base.grounds if name != "Lgrs")]
    theirs.texture[:], theirs.texture[5, 5] = 1, 0
    theirs.cliffs.reverse()
    result, warnings = merged(ours, theirs)
    names = [result.grounds[result.texture[at, at]] for at in (0, 1, 2, 5)]
    assert (names, warnings) == (["Ldrt", "Wsnw", "Lgrs", "Zsan"], "")
    assert (result.cliffs[result.cliff_texture[2, 2]], result.cliff_texture[0, 0]) == ("CLgr", 15)


@pytest.mark.parametrize("who", ["we", "they"])
def test_edits_keep_their_place_in_the_world_when_the_other_side_resized_and_retiled(who):
    edited = terrain()
    edited.height[20, 20], edited.texture[21, 21] = 9000, 0
    edited.blight[22, 22] = True
    other = retiling.with_tileset(frames.resized(terrain(), Sides(left=32, top=-16)), "W")
    result, warnings = merged(*((other, edited) if who == "we" else (edited, other)))
    assert (result.size_text, result.offset, result.tileset) == ("96x48", (-8192, -4096), "W")
    assert (result.height[20, 52], result.blight[22, 54], warnings) == (9000, True, "")
    assert (result.grounds, result.cliffs) == (other.grounds, other.cliffs)
    assert (result.edge == other.edge).all()


def test_edits_that_are_cut_off_and_cliffs_that_meet_are_reported():
    ours, theirs = terrain(), terrain()
    ours.layer[9, 9], theirs.layer[9, 10], theirs.height[60, 60] = 4, 0, 9000
    _, warnings = merged(frames.resized(ours, Sides(top=-32)), theirs)
    assert "The map's own edits of the part that was cut off" in warnings
    assert "differ by more than 2" in warnings


def test_two_saves_keep_what_another_program_did_before_them(tmp_path):
    path, theirs, ours = mapmaker.write(tmp_path / "map.w3x"), terrain(), terrain()
    theirs.layer[30:35, 30:35] = 3
    save_terrain(theirs, path)
    for step in (1, 2):
        base, ours.height[9, 9] = w3e.read(w3e.write(ours)), 8192 + step
        save_terrain(ours, path, base=base)
    assert (open_map(path).terrain().layer[32, 32], open_map(path).terrain().height[9, 9]) == (
        3,
        8194,
    )
    save_terrain(ours, path)
    assert open_map(path).terrain().layer[32, 32] == 2


@pytest.mark.parametrize("is_folder", [False, True])
def test_a_new_name_makes_a_copy_of_the_map_as_it_is_now(tmp_path, is_folder):
    path, copy = tmp_path / "map.w3x", tmp_path / "copy.w3x"
    theirs, ours = terrain(), terrain()
    theirs.variation[1, 1], ours.variation[2, 2] = 7, 9
    files = mapmaker.files() | {"war3map.w3e": w3e.write(theirs)}
    if is_folder:
        path.mkdir()
        for name, data in files.items():
            (path / name).write_bytes(data)
    else:
        path.write_bytes(mapmaker.archive(files))
    saved = save_terrain(ours, copy, base=terrain(), copy_of=path)
    assert str(saved) == f"Saved a copy of map.w3x, with new terrain, as {copy}."
    assert open_map(copy).terrain().variation.diagonal()[1:3].tolist() == [7, 9]
    assert (changed(path, files), changed(copy, files)) == (set(), {"war3map.w3e"})
    assert sorted(file.name for file in tmp_path.iterdir()) == ["copy.w3x", "map.w3x"]
    with pytest.raises(WartableError, match=r"copy of .*gone\.w3x, but that map is gone"):
        save_terrain(ours, tmp_path / "other.w3m", copy_of=tmp_path / "gone.w3x")

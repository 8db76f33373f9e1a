"""Saving edits of doodads, units and starts."""

import math
import struct

import mapmaker
import numpy as np
import pytest
import warcraft_art_files as art
from mapmaker import Types, cells, changed, doodad, listing, terrain
from support import heard

from wartable.formats.errors import WartableError
from wartable.formats.w3e.art.object_types import ObjectTypes
from wartable.formats.w3e.art.search_path import SearchPath
from wartable.formats.w3e.maps import icons, open_map, save_terrain
from wartable.formats.w3e.maps.info import Info
from wartable.formats.w3e.maps.objects import records, table
from wartable.formats.w3e.maps.objects.table import NEW, ObjectEdits

TREE, FAR_TREE, ROCK, HIGH_ROCK, GATE, START, MINE, OGRE, ITEM = range(9)
FILES = mapmaker.files()


@pytest.fixture
def path(tmp_path):
    return mapmaker.write(tmp_path / "map.w3x")


def imported():
    doodads = records.read_doodads(FILES["war3map.doo"])
    return table.table_of(doodads, records.read_units(FILES["war3mapUnits.doo"]), terrain())


def save(path, now, before=None, types=Types()):  # noqa: B008 - it holds nothing
    table.measure_clearance(now, terrain())
    edits = ObjectEdits(imported() if before is None else before, now, FILES["war3map.doo"])
    return heard(save_terrain, terrain(), path, base=terrain(), objects=edits, types=types)


def with_copy(objects, row, x, y):
    objects = np.append(objects, objects[row])
    objects["slot"][-1], objects["position"][-1, :2] = NEW, (x, y)
    return objects


def doodads_of(path):
    return records.read_doodads(open_map(path).read("war3map.doo"))


def new_lines(path):
    pairs = zip(
        *(own.splitlines() for own in (FILES["war3map.j"], open_map(path).read("war3map.j"))),
        strict=True,
    )
    return [new.decode().strip() for old, new in pairs if old != new]


def test_moving_copying_and_deleting_write_those_records_and_their_footprints(path):
    now = with_copy(imported(), FAR_TREE, 3500, 64)
    now["position"][ROCK], now["scale"][TREE] = (256, 0, 0), 2
    saved, warnings = save(path, np.delete(now, HIGH_ROCK))
    big_tree = doodad(b"LTlt", 1024, 1024, number=3, life=100).replace(
        b"\0\0\x80\x3f", b"\0\0\0\x40"
    )
    expected = [
        big_tree,
        doodad(b"LTlt", 3200, 0, number=7, life=60),
        doodad(b"LRrk", 256, 0, number=5),
        doodad(b"DTg1", 512, -512, number=12, flags=0, life=100),
        doodad(b"LTlt", 3500, 64, number=13, life=60, flags=3),
    ]
    assert open_map(path).read("war3map.doo") == listing(expected, tail=FILES["war3map.doo"][-24:])
    assert cells(path)[127, 125:139].tolist() == [0x40] * 9 + [0xCA] * 4 + [0x40]
    assert (saved.objects["id"][-1], warnings) == (13, "")


def test_an_oblong_footprint_turns_with_its_doodad(path):
    now = with_copy(with_copy(imported(), ROCK, -1024, -1024), ROCK, 1024, -1024)
    now["type"][-2:], now["angle"][-1] = b"LOlg", 0
    save(path, now)
    assert (cells(path)[95:97, 92:100] == 0xCA).all()
    assert (cells(path)[92:100, 159:161] == 0xCA).all()
    assert (cells(path) == 0xCA).sum() == 3 * 16


def types_of(path, picture, *changes):
    """The map's own type D000, or with changes B000, whose footprint is a picture beside it."""
    (path.parent / "Arch.tga").write_bytes(picture)
    name = "PathTextures\\Arch.tga"
    if changes:
        mapmaker.write(path, w3b=art.object_changes("LT04", "B000", ("bptx", name), *changes))
    else:
        mapmaker.write(path, w3d=art.object_changes("LRrk", "D000", ("dptx", name, 0)))
    return ObjectTypes(SearchPath(open_map(path), [path.parent]))


@pytest.mark.parametrize(
    ("degrees", "top_first", "expected"),
    [
        (270, False, ["....", "mb.w", "m...", "...."]),
        (270, True, ["....", "mb.w", "m...", "...."]),
        (0, False, [".w..", "....", ".b..", ".mm."]),
    ],
)
def test_a_footprint_of_any_shape_comes_from_its_picture(path, degrees, top_first, expected):
    types = types_of(path, art.footprint("mb.w", "m...", top_first=top_first))
    now = with_copy(imported(), ROCK, -1024, -1024)
    now["type"][-1], now["angle"][-1] = b"D000", math.radians(degrees)
    saved, warnings = save(path, now, types=types)
    letters = {0xCA: "m", 0x48: "b", 0xCE: "w", 0x40: "."}
    assert ["".join(map(letters.get, row)) for row in cells(path)[97:93:-1, 94:98]] == expected
    assert warnings == ""
    save(path, imported(), saved.objects, types)
    assert changed(path) == set()


def test_a_bridge_opens_the_ground_under_it_for_as_long_as_it_is_there(path):
    types = types_of(path, art.footprint("bb", "b."), ("bwal", 1))
    now = with_copy(imported(), TREE, -1024, -1024)
    now["type"][-1] = b"B000"
    saved, _ = save(path, now, types=types)
    assert cells(path)[95:97, 95:97].tolist() == [[0, 0x40], [0, 0]]
    save(path, imported(), saved.objects, types)
    assert "war3map.wpm" not in changed(path)


def test_without_tables_a_doodad_is_saved_and_its_pathing_left_with_a_warning(path):
    now = imported()
    now["position"][ROCK] = (256, 0, 0)
    _, warnings = save(path, now, types=None)
    assert changed(path) == {"war3map.doo"}
    assert "footprint of LRrk is unknown" in warnings


def test_an_edited_doodad_that_the_editor_deleted_comes_back_with_its_id(path):
    save(path, np.delete(imported(), ROCK))
    now = imported()
    now["angle"][ROCK] = 1
    _, warnings = save(path, now)
    assert doodads_of(path).details["id"].tolist() == [3, 7, 9, 12, 5]
    assert "1 doodad (LRrk at 0, 0) changed both here and in the map" in warnings


def test_a_lifted_doodad_gets_a_fixed_height_and_the_script_follows(path):
    now = imported()
    now["position"][[ROCK, GATE]], now["angle"][GATE] = [(0, 0, 50), (640, -512, 70)], math.pi
    now["fixed"][[ROCK, GATE]] = True
    save(path, now)
    assert doodads_of(path).details["flags"].tolist() == [2, 2, 6, 6, 4]
    assert new_lines(path) == [
        "set gg_dest_DTg1_0012=CreateDestructableZ('DTg1', 640.0, -512.0, 70.0, 180.000, 1.000, 0)"
    ]


@pytest.mark.parametrize(("version", "extra"), [(25, 0), (28, 4), (31, 12), (33, 24)])
def test_a_start_at_the_origin_is_not_confused_with_the_zeros_after_a_force(version, extra):
    def info(x):
        player = struct.pack("<5i", 1, 0, 1, 1, 0) + b"Red\0" + struct.pack("<2f8x", x, 0)
        force = struct.pack("<3i", 1, 0, -1) + b"All\0" + bytes(16)
        head = mapmaker.info(version).partition(b"Player 1")[0][:-20]
        return head + bytes(extra) + player + bytes(8 * (version >= 31)) + force

    found = Info(info(0))
    assert (found.move_start(0, (0, 0), (64, 0), 64), found.data) == ((0, 0), info(64))


def test_units_items_and_starts_move_in_the_script_the_info_and_the_icons(path):
    now = imported()
    now["position"][START:, 0], now["angle"][OGRE] = (-1024, 0, 900, 150), math.pi
    save(path, now)
    assert new_lines(path) == [
        "set u=CreateUnit(p, 'ngol', 0.0, 1024.0, 270.000)",
        "set gg_unit_nogr_0002 = BlzCreateUnitWithSkin( p, 'nogr', 900.0, 300.3, 180.000, 'nogr' )",
        "call CreateItem('ratf', 150.0, 200.0)",
        "call DefineStartLocation(0, -1024.0, -2048.0)",
    ]
    saved = open_map(path)
    assert saved.read("war3map.w3i") == mapmaker.info(start=(-1024, -2048))
    assert icons.read(saved.read("war3map.mmp"))["pixel"].tolist() == [[128, 79], [88, 197]]
    units = records.read_units(saved.read("war3mapUnits.doo"))
    assert units.positions[:, 0].tolist() == [-1024, 0, 900, 150]


def _edited(field, row, value):
    now = imported()
    now[field][row] = value
    return now


@pytest.mark.parametrize(
    ("now", "reason"),
    [
        (np.delete(imported(), GATE), r"script creates 1 destructible \(DTg1 at 512, -512\)"),
        (np.delete(imported(), OGRE), "you have deleted 1 unit"),
        (with_copy(imported(), MINE, 0, 0), "added or copied 1 unit"),
        (_edited("scale", MINE, 2), "scaled 1 unit"),
        (_edited("position", TREE, (9000, 0, 0)), "off the terrain"),
        (_edited("position", MINE, (9000, 0, 0)), "off the terrain"),
        (_edited("scale", GATE, (1, 2, 1)), "one scale on all axes"),
    ],
    ids=range(7),
)
def test_what_cannot_be_saved_rightly_is_refused(path, now, reason):
    with pytest.raises(WartableError, match=reason):
        save(path, now)
    assert not changed(path)


def test_a_unit_that_the_script_does_not_create_plainly_cannot_move(tmp_path):
    path = mapmaker.write(tmp_path / "map.w3x", j=b"call CreateUnit(p, 'ngol', x, y, 270)")
    with pytest.raises(WartableError, match=r"no single line that creates 1 object \(ngol"):
        save(path, _edited("position", MINE, (0, 0, 0)))


def test_doodads_merge_with_the_editors_over_two_saves(tmp_path):
    theirs = [
        doodad(b"LTlt", -900, -900, number=13, life=100),  # new, with the ID that we would take
        doodad(b"LTlt", 1100, 1024, number=3, life=100),  # moved
        doodad(b"LRrk", 64, 0, number=5),  # moved, as by us
        doodad(b"LRrk", -512, 512, 300, number=20, flags=6),  # renumbered
        doodad(b"DTg1", 512, -512, number=12, flags=0, life=100),
    ]
    path = mapmaker.write(tmp_path / "map.w3x", doo=listing(theirs, tail=bytes(8)))
    now = with_copy(imported(), TREE, 700, 700)
    now["angle"][[TREE, HIGH_ROCK]], now["position"][ROCK] = 1, (256, 0, 0)
    saved, warnings = save(path, now)
    assert "1 doodad (LRrk at 256, 0) changed both here and in the map" in warnings
    now["scale"][-1] = 2
    _, warnings = save(path, now, saved.objects)
    found = doodads_of(path)
    assert found.details["id"].tolist() == [13, 3, 5, 20, 12, 21]
    assert found.positions[:, 0].tolist() == [-900, 1100, 256, -512, 512, 700]
    assert (found.heads["angle"][[1, 3]] == 1).all()
    assert (found.heads["scale"][-1, 0], warnings) == (2, "")


def test_a_doodad_that_was_deleted_and_comes_back_has_its_own_record(path):
    saved, _ = save(path, np.delete(imported(), FAR_TREE))
    save(path, imported(), saved.objects)
    assert doodad(b"LTlt", 3200, 0, number=7, life=60) in open_map(path).read("war3map.doo")


def test_the_first_doodad_of_a_new_map_has_a_skin_if_its_game_wants_one(tmp_path):
    for version, skin in ((25, False), (31, True)):
        empty = listing([], tail=bytes(8))
        path = mapmaker.write(tmp_path / f"{version}.w3x", doo=empty, w3i=mapmaker.info(version))
        now = with_copy(imported(), ROCK, 64, 64)[-1:]
        now["source"] = NEW
        save(path, now, now[:0])
        record = doodad(b"LRrk", 64, 64, number=13, skin=skin)
        assert open_map(path).read("war3map.doo") == listing([record], tail=bytes(8))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_lua_script_changes_in_its_numbers_alone(tmp_path, newline):
    call = 'u = CreateUnit(p, FourCC("ngol"), -1024., 0x400, 270.000)'
    lines = ["\ufeff-- Jiří's map", f"--[==[ {call} ]==]", f"s = [[{call}]]", f"-- {call}", call]
    script = newline.join(lines).encode()
    files = FILES | {"war3map.lua": script}
    del files["war3map.j"]
    (path := tmp_path / "map.w3x").write_bytes(mapmaker.archive(files))
    save(path, _edited("position", MINE, (64, 1024, 0)))
    assert open_map(path).read("war3map.lua") == b"64.0".join(script.rsplit(b"-1024.", 1))

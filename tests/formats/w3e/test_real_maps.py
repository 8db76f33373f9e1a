"""Our rules against the World Editor's own files. With -s, these print the manual's figures."""

import shutil

import numpy as np
import pytest
from support import extracted, heard

from wartable.formats import w3e
from wartable.formats.w3e import edits, frames, retiling
from wartable.formats.w3e.art.object_types import ObjectTypes
from wartable.formats.w3e.art.search_path import SearchPath
from wartable.formats.w3e.maps import icons, minimap, open_map, pathing, save_terrain, shadows
from wartable.formats.w3e.maps.info import Info
from wartable.formats.w3e.maps.objects import footprints, records, table
from wartable.formats.w3e.maps.objects.footprints import NONE
from wartable.formats.w3e.textures import blp

FOLLOWING = ["war3map.wpm", "war3map.doo", "war3mapunits.doo", "war3map.shd", "war3mapmap.blp"]


@pytest.fixture(scope="module")
def maps(corpus):
    """Each with its terrain, its doodads and their types."""
    paths = [path for path in (corpus / "warcraft").rglob("*.w3[xm]") if path.name != "wavTest.w3x"]
    tables = [corpus / "warcraft" / "tables"]
    return [
        (
            own,
            own.terrain(),
            records.read_doodads(own.read("war3map.doo")).heads,
            ObjectTypes(SearchPath(own, tables)),
        )
        for own in map(open_map, sorted(paths))
    ]


def named(maps, *words):
    return [entry for entry in maps if any(word in entry[0].path.name for word in words)]


def test_pathing_equals_the_editors(maps):
    right = total = count = 0
    for source, terrain, doodads, types in maps:
        if data := source.read("war3map.wpm"):
            cells, blocked = (
                pathing.read(data, terrain),
                footprints.blocked(doodads, types, terrain),
            )
            away = ~footprints.near_unknown(doodads, types, terrain)
            same = cells == footprints.covered(pathing.classes(terrain), blocked)
            assert same[away & (blocked > 0)].all(), source.path.name
            away &= blocked == 0
            right, total, count = right + same[away].sum(), total + away.sum(), count + 1
    print(f"Pathing: {right / total:.3%} of {total:,} cells in {count} maps")
    assert right / total > 0.999 and total > 5e6


def test_shadows_overlap_the_editors(maps):
    sums, count = np.zeros(4), 0
    for source, terrain, doodads, types in maps:
        if any(data := source.read("war3map.shd") or b""):

            def reach(kind, types=types):
                casts = types.get(records.type_id(kind), is_unit=False).has_baked_shadow
                return footprints.filled(32, 32, 1) if casts else NONE

            away = footprints.stamp(doodads, reach, terrain, np.maximum) == 0
            theirs, ours = shadows.read(data, terrain) > 0, shadows.predict(terrain)
            both, either = theirs & ours, theirs | ours
            sums += [both[away].sum(), either[away].sum(), both.sum(), either.sum()]
            count += 1
    print(f"Shadows: {sums[0] / sums[1]:.2f} away, {sums[2] / sums[3]:.2f} in all, in {count} maps")
    assert sums[0] / sums[1] > 0.7


def test_the_minimap_looks_like_the_editors_and_its_icons_land_where_theirs_do(maps):
    for source, terrain, doodads, types in named(maps, "Echo", "Turtle", "Scrimmage"):
        area = frames.area_of(terrain).inside(Info(source.read("war3map.w3i")).margins)
        stored = blp.read(source.read("war3mapMap.blp"))[..., :3]
        assert np.abs(minimap.render(terrain, area, doodads, types) - stored).mean() < 10
        units, data = (
            records.read_units(source.read("war3mapUnits.doo")).heads,
            source.read("war3map.mmp"),
        )
        other = area._replace(left=area.left - 4096)
        back = icons.refresh(
            icons.refresh(data, units, units, area, other), units, units, other, area
        )
        assert np.abs(icons.read(back)["pixel"] - icons.read(data)["pixel"]).max() <= 1


@pytest.mark.usefixtures("smpq")
def test_after_a_hill_a_cliff_and_a_lake_only_what_follows_the_ground_differs(maps, tmp_path):
    archives = [entry for entry in maps if entry[0].path.is_file()]
    assert len(archives) > 20
    expected = ["war3map.w3e", *FOLLOWING, "(attributes)", "(signature)"]
    known = (*expected, "war3map.w3i", "war3map.j", "war3map.mmp", None)
    for number, (source, _, _, _) in enumerate(archives):
        copy = shutil.copyfile(source.path, tmp_path / f"{number}.w3x")
        before = extracted(copy, tmp_path / f"before{number}", *known)
        terrain = source.terrain()
        assert w3e.write(terrain) == before["war3map.w3e"], source.path.name
        cliff, lake = np.zeros((2, *terrain.shape), bool)
        cliff[14:17, 8:12] = lake[18:22, 16:22] = True
        terrain.height[8:12, 14:20] += 400
        edits.shift_layer(terrain, cliff, 1)
        edits.flood(terrain, lake, w3e.surface(terrain)[lake].max() + 60)
        heard(save_terrain, terrain, copy)
        after = extracted(copy, tmp_path / f"after{number}", *known)
        assert after["war3map.w3e"] == w3e.write(terrain), source.path.name
        assert before.keys() & {*known} - {"(signature)"} <= after.keys()
        # By content, since StormLib makes up the names that a protected map hides.
        changed = set(before.values()) - set(after.values())
        assert changed <= {before.get(name) for name in expected}, source.path.name


def test_twenty_saves_grow_a_map_by_less_than_a_tenth(maps, tmp_path):
    for source, _, _, _ in named(maps, "TestMap.w3m"):
        copy, terrain = shutil.copyfile(source.path, tmp_path / "map.w3x"), source.terrain()
        for step in range(20):
            terrain.height[9 + step, 12:14] += 30 + step
            heard(save_terrain, terrain, copy)
        assert copy.stat().st_size < 1.1 * source.path.stat().st_size


def test_real_scripts_take_a_size_a_tileset_and_a_move_of_every_unit(maps, tmp_path):
    for source, terrain, _, _ in named(maps, "Echo", "Justice", "ExampleMap133", "NewMap32x32"):
        copy = shutil.copyfile(source.path, tmp_path / "map.w3x")
        before = table.table_of(None, records.read_units(source.read("war3mapUnits.doo")), terrain)
        now = before.copy()
        now["position"][:, 0] += 64
        new = retiling.with_tileset(frames.resized(terrain, frames.Sides(32, 0, 0, 32)), "A")
        moves = table.ObjectEdits(before, now)
        _, warnings = heard(save_terrain, new, copy, base=terrain, objects=moves)
        assert not [line for line in warnings.splitlines() if "signed" not in line]
        name = "war3map.j" if source.read("war3map.j") else "war3map.lua"
        lines = zip(
            source.read(name).splitlines(), open_map(copy).read(name).splitlines(), strict=True
        )
        assert 3 <= sum(old != new for old, new in lines) - len(now) <= 5
        assert Info(open_map(copy).read("war3map.w3i")).fits(new)

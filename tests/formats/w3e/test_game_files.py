import pytest
import warcraft_art_files as files
from support import archive, heard, map_files

from wartable.formats.w3e.art import tables
from wartable.formats.w3e.art.object_types import Kind, ObjectTypes
from wartable.formats.w3e.art.search_path import SearchPath
from wartable.formats.w3e.maps import open_map


def folder(path, contents):
    for name, data in contents.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(data)
    return path


def a_map(path, contents):
    return open_map(folder(path, {"a.w3x": archive(map_files() | contents)}) / "a.w3x")


def test_a_classic_install_is_searched_in_the_games_order(tmp_path):
    def holding(label, names, **more):
        return archive({f"Art\\{name}.blp": label for name in names} | more, prefix=b"")

    install = {
        "WAR3.MPQ": holding(b"base", "abcde", **{"N.mpq": holding(b"tileset", "ab")}),
        "War3x.mpq": holding(b"expansion", "abcd"),
        "war3patch.mpq": holding(b"patch", "abc"),
    }
    source = a_map(tmp_path, {"Art\\a.blp": b"map"})
    search = SearchPath(source, [folder(tmp_path / "game", install)], "N")
    found = [search.picture(f"art/{name}.tif").data for name in "abcde"]
    assert found == [b"map", b"tileset", b"patch", b"expansion", b"base"]
    assert search.picture("art/f") is None


@pytest.mark.parametrize("damaged", [b"", b"MPQ\x1a"])
def test_a_damaged_archive_is_named_and_passed_over(tmp_path, damaged):
    install = {"War3x.mpq": damaged, "War3.mpq": archive({"a.txt": b"text"}, prefix=b"")}
    found, said = heard(SearchPath(None, [folder(tmp_path, install)]).read, "a.txt")
    assert (found, said[:9]) == (b"text", "War3x.mpq")


@pytest.mark.parametrize(
    "place",
    ["Art/Trees/Fir.dds", "fir.BLP", "x/y/Fir.tga", "war3.w3mod/_hd.w3mod/art/trees/fir.dds"],
)
def test_extracted_files_are_found_in_any_arrangement(tmp_path, place):
    search = SearchPath(None, [tmp_path / "absent", folder(tmp_path, {place: b"it"})])
    assert search.picture("_hd.w3mod:Art\\Trees\\Fir.blp").data == b"it"


def test_of_two_files_with_one_name_the_better_placed_wins(tmp_path):
    folder(tmp_path, {"x/Trees/a.mdx": b"tree", "x/Units/a.mdx": b"unit"})
    assert SearchPath(None, [tmp_path]).model("Doodads\\Trees\\a.mdl").data == b"tree"


@pytest.mark.parametrize("version", [2, 3])
def test_a_maps_own_type_builds_on_the_games(tmp_path, version):
    changes = files.object_changes(
        "LTlt", "B000", ("bnam", "TRIGSTR_007"), ("bvcr", 9), ("bmas", 1.5), version=version
    )
    source = a_map(tmp_path, {"war3map.w3b": changes, "war3map.wts": files.STRINGS})
    game = folder(tmp_path / "game", {"Units/DestructableData.slk": files.TREES})
    types = ObjectTypes(SearchPath(source, [game]))
    oak = types.get("B000")
    assert (oak.name, oak.kind, oak.base_id) == ("Rød Oak", Kind.DESTRUCTIBLE, "LTlt")
    assert (oak.pathing, oak.texture_id, oak.texture) == ("4x4Default", 31, "Trees/Bark")
    assert (oak.tint(0), oak.scale_range) == ((9, 128, 255), (1, 1.5))
    assert oak.model_paths(7) == ["Trees/Fir2", "Trees/Fir"]
    assert [entry.name for entry in types.listed(Kind.DESTRUCTIBLE)] == ["Fir; tall", "Rød Oak"]


@pytest.mark.parametrize("version", [2, 3])
def test_a_maps_own_units_and_items_build_on_the_games(tmp_path, version):
    unit = [("unam", "TRIGSTR_007"), ("usca", 1.5), ("uclr", 9), ("unbm", 1)]
    own = {
        "war3map.w3u": files.object_changes("hfoo", "x000", *unit, version=version),
        "war3mapSkin.w3u": files.object_changes("hfoo", "x000", ("umdl", "My\\Ent.mdl")),
        "war3map.w3t": files.object_changes("ratc", "h000", ("isca", 2.0), version=version),
        "war3map.wts": files.STRINGS,
    }
    game = {
        "Units/UnitUI.slk": files.slk(("unitUIID", "file", "name"), ("hfoo", "U\\Foot", "footman")),
        "Units/HumanUnitStrings.txt": b"[hfoo]\nName=Man at Arms\n[Aatk]\nName=No unit",
        "Units/ItemData.slk": files.slk(("itemID", "file"), ("ratc", "I\\Chest.mdl")),
        "Units/ItemStrings.txt": b'[ratc]\nName="|cffffcc00Claws|r +12"',
    }
    types = ObjectTypes(SearchPath(a_map(tmp_path, own), [folder(tmp_path / "game", game)]))
    found = [types.get(name, is_unit=True) for name in ("hfoo", "x000", "h000")]
    assert [(entry.name, entry.kind, entry.model, entry.scale) for entry in found] == [
        ("Man at Arms", Kind.UNIT, "U/Foot", 1),
        ("Rød Oak", Kind.UNIT, "My/Ent", 1.5),
        ("Claws +12", Kind.ITEM, "I/Chest", 2),
    ]
    assert (found[1].tint(0), found[1].has_minimap_icon) == ((9, 255, 255), True)
    assert [entry.id for entry in types.listed(Kind.UNIT)] == ["hfoo", "x000"]


def test_skins_outrank_tables_and_a_doodad_has_a_tint_for_each_variation(tmp_path):
    changes = files.object_changes("LRrk", "D000", ("dvr1", 7, 2), ("dfil", "My\\Crag.mdl", 0))
    game = folder(
        tmp_path, {"DestructableData.slk": files.TREES, "DestructableSkin.txt": files.SKINS}
    )
    types = ObjectTypes(SearchPath(a_map(tmp_path, {"war3map.w3d": changes}), [game]))
    assert types.get("LTlt").model == "Trees/Plain"
    crag = types.get("D000")
    assert (crag.name, crag.tint(0)[0], crag.tint(1)[0], crag.pathing) == ("Crag", 255, 7, None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_tables_are_read_as_editors_save_them(encoding):
    text = files.TREES.decode().replace("Fir;", "Rød;").replace("\r\n", " \r")
    assert tables.read_slk(text.encode(encoding))["LTlt"]["comment"] == "Rød; tall"


def test_without_tables_the_id_tells_what_it_can(tmp_path):
    types = ObjectTypes(SearchPath(a_map(tmp_path, {"war3map.w3d": b"\2\0\0\0\xff"})))
    found, said = heard(lambda: [*map(types.get, ("LTlt", "LRrk", "ngol", "ratc", "D0X0"))])
    assert [(entry.name, entry.kind.name, entry.pathing) for entry in found] == [
        ("Summer Tree", "DESTRUCTIBLE", None),
        ("Rocks", "DOODAD", None),
        ("Gold Mine", "UNIT", None),
        ("ratc", "ITEM", None),
        ("D0X0", "DOODAD", None),
    ]
    assert said.startswith("war3map.w3d, byte 4: ")


@pytest.mark.parametrize(("release", "green"), [("1.27", (0, 64, 0)), ("1.32", (32, 90, 32))])
def test_the_games_own_tables(corpus, release, green):
    types = ObjectTypes(SearchPath(None, [corpus / "warcraft/tables" / release]))
    tree, rocks = types.get("LTlt"), types.get("LRrk")
    assert (tree.name, tree.pathing, tree.variations) == ("Summer Tree Wall", "4x4Default", 10)
    assert (tree.minimap_colour, tree.fixed_angle) == (green, 270)
    assert rocks.model_paths(1)[0] == "Doodads/LordaeronSummer/Rocks/Lords_Rock/Lords_Rock1"
    assert (rocks.has_baked_shadow, types.get("APms").pathing) == (True, "")


def test_a_real_maps_own_units_and_items(corpus):
    source = open_map(corpus / "warcraft/War3Net/Maps/Jurassic Park Survival EE v6.4.w3x")
    types = ObjectTypes(SearchPath(source))
    assert [len(types.listed(kind)) for kind in (Kind.UNIT, Kind.ITEM)] == [162, 98]
    dummy, meat = types.get("h02O", is_unit=True), types.get("I02I", is_unit=True)
    assert (dummy.name, dummy.base_id, dummy.kind) == ("Slam Dummy", "hfoo", Kind.UNIT)
    assert (meat.name, meat.base_id, meat.kind) == ("Hermit Crab meat", "pghe", Kind.ITEM)

import ctypes
import ctypes.util
import struct
import zlib

import arma_project as made
import numpy as np
import pytest
from samples import arma_files
from samples.island import skerry
from samples.island_project import project_files
from support import heard

from wartable.formats import pew, png
from wartable.formats.errors import WartableError
from wartable.formats.pew import config, ground, wrp
from wartable.formats.pew.models import mlod, odol, stand_ins
from wartable.formats.pew.models.data import Measure
from wartable.formats.pew.pictures import compression, paa, tiles
from wartable.formats.pew.pictures.decoding import decode
from wartable.formats.pew.pictures.joining import Picture
from wartable.formats.pew.project import libraries
from wartable.formats.pew.project.search import Project
from wartable.formats.pew.project.survey import Survey
from wartable.formats.pew.templates import template_for
from wartable.formats.pew.terrain_builder.pictures import picture_files


def test_a_path_is_found_in_any_case_on_the_drive_and_in_a_moved_project(tmp_path):
    files = ("P/Maps/Isle/A.p3d", "isle/Data/b.PAA", "isle/world/a.p3d", "secret.p3d")
    made.write_tree(tmp_path, dict.fromkeys(files, b""))
    project = Project(tmp_path / "isle/world/isle.wrp", [tmp_path / "P"])
    for spelling in ("maps\\isle\\a.p3d", "\\MAPS/isle/A.P3D", "P:\\maps\\isle\\a.p3d"):
        assert project.find(spelling) == tmp_path / files[0]
    assert project.find("maps\\isle\\data\\b.tga", (".png", ".paa")) == tmp_path / files[1]
    assert project.find("other\\a.p3d") == tmp_path / files[2]
    for path in (
        "..\\secret.p3d",
        "maps/../../secret.p3d",
        str(tmp_path / "secret.p3d"),
        "c:\\a.p3d",
    ):
        assert project.find(path) is None


def test_libraries_are_sought_in_sources_and_on_drives_but_not_among_strangers(tmp_path):
    files = ("isle/source/TB/deep/a.tml", "P/x/y/b.TML", "isle/holiday/c.tml")
    made.write_tree(tmp_path, dict.fromkeys(files, b""))
    found = Project(tmp_path / "isle/world/isle.wrp", [tmp_path / "P"]).libraries()
    assert [path.name for path in found if path.is_relative_to(tmp_path)] == ["a.tml", "b.TML"]


def test_config_text_is_read_with_comments_inheritance_and_bare_words():
    top = config.read(
        b'#include "x"\nclass A { n = -1.5e1; // one\n list[] = {{1, 2}, word, "a""b",}; };\n'
        b"/* two\n*/ class Outer; class b: a { path = ca\\x.paa; };"
    )
    inner = top.inner("B")
    assert (inner.number("N"), inner.text("path"), inner.line) == (-15, "ca\\x.paa", 5)
    assert inner.values["list"] == [[1, 2], "word", 'a"b']


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"a=1;\nclass B { c 2; };", 'line 2: expected "=", found "2; };"'),
        (b"class B {", "found the end of the file"),
        (b"a[]=" + b"{" * 5000, "nested over 32 deep"),
        (b"\0raP\0\0\0\0", "binarised"),
    ],
)
def test_bad_config_text_is_explained(text, message):
    with pytest.raises(WartableError, match=message):
        config.read(text)


def test_a_models_centre_is_the_middle_of_all_its_lods():
    model = mlod.read(made.hut("a\\wall_co.paa"))
    assert model.measure == Measure((1, -2, 0), (3, 4, 6), (2, 1, 3))
    fine = model.lod_for(1)
    assert fine.triangles.tolist() == [[0, 1, 2], [0, 2, 3]]  # without the proxy's
    assert fine.uvs[1].tolist() == [[0, 1], [1, 0.25], [0, 0.25]]
    assert (fine.textures, fine.normals[0, 0].tolist()) == (["a\\wall_co.paa"], [0, 0, -1])
    assert model.lod_for(5000).resolution == 4
    fixed = mlod.read(made.hut(tags=arma_files.named_property("AutoCenter", "0")))
    assert fixed.measure.centre == (0, 0, 0)


def test_a_face_with_a_point_that_is_not_there_is_named():
    data = made.hut().replace(struct.pack("<2I2f", 3, 0, 0, 0.25), struct.pack("<2I8x", 30, 0))
    with pytest.raises(WartableError, match="face 0 uses point 30, but its LOD has 4 points"):
        mlod.read(data)


@pytest.mark.parametrize("version", [40, 52, 58, 59, 70, 73, 75])
def test_an_odol_header_gives_the_box_about_the_origin(version):
    assert odol.read(made.odol(version)) == Measure((-0.5, 0, -2), (1.5, 6, 2), (0.5, 3, 0))


@pytest.mark.parametrize(
    "model",
    [
        "mlod/fodland/newsignbase",
        "mlod/t_picea1s",
        "odol/SPE_Wood_Fence_02_Post",
    ],
)
def test_real_models_measure_as_terrain_builder_measured_them(corpus, model):
    path = corpus / f"arma/models/{model}.p3d"
    entries = libraries.read(next(path.parent.glob("*.tml")).read_bytes())
    theirs = next(one.measure for one in entries if one.path.lower().endswith(path.name.lower()))
    ours = Survey(Project(None, [path.parent])).look(path.name, 1).measure
    for field in ("low", "high", "centre"):
        assert getattr(ours, field) == pytest.approx(getattr(theirs, field), abs=0.002)


def test_a_librarys_centre_counts_only_where_the_model_is_centred_or_we_wrote_it():
    unmeasured = ((999,) * 3, (-999,) * 3)
    entries = libraries.read(
        made.library(
            made.OAK,
            ("fixed", "b.p3d", 0, *made.OAK[3:]),
            ("ours", "c.p3d", 0, *unmeasured, (0, 23, 0)),
            ("new", "d.p3d", 0, *unmeasured, (-999,) * 3),
        )
    )
    assert [entry.centre for entry in entries] == [(1, 5, 0), (0, 0, 0), (0, 23, 0), None]
    assert [bool(entry.measure) for entry in entries] == [True, True, False, False]


def test_true_centres_replace_estimates_and_move_nothing(tmp_path):
    data, _ = heard(wrp.write, skerry(16, 40))
    made.write_tree(
        tmp_path, {"skerry/models/oak.p3d": made.odol(), "skerry/models/pine.p3d": b"?"}
    )
    island = wrp.read(data)
    _, warnings = heard(Survey(Project(tmp_path / "a.wrp")).replace_estimates, island, "cp1252")
    assert "pine.p3d, byte 0: this is not an Arma model" in warnings
    (oak,) = (template for template in island.templates if not template.centre_is_estimate)
    assert (oak.name, oak.centre, oak.bounds) == (b"oak", (0.5, 3, 0), (2, 4))
    assert wrp.write(island) == data


def test_avebury_stands_on_the_ground_by_its_libraries(corpus):
    path = corpus / "arma/avebury/world/avebury.wrp"
    island = pew.read_path(path)
    Survey(Project(path)).replace_estimates(island, "cp1252")
    assert sum(bool(template.measure) for template in island.templates) == 34
    assert (np.abs(ground.clearance(island, island.objects.table)) < 0.01).sum() > 6740


def test_the_examples_models_have_their_templates_centres():
    island = skerry(16, 40)
    files = project_files(island)
    for template in island.templates:
        model = mlod.read(files[template.path.decode().replace("\\", "/")])
        assert model.measure.centre == pytest.approx(template.centre, abs=0.01)


@pytest.mark.parametrize(
    ("path", "shape"),
    {
        "dz\\plants\\tree\\t_pinussylvestris_1f": "conifer",
        "dz\\plants\\tree\\t_quercusrobur_2f": "tree",
        "dz\\plants\\bush\\b_prunusspinosa_1s": "bush",
        "skerry\\models\\oak": "tree",
        "dz\\rocks\\rock_bright_wallv": "rock",
        "dz\\structures\\walls\\wall_stone": "wall",
        "dz\\structures\\walls\\wall_indfnc_3": "fence",
        "dz\\structures\\houses\\house_stone_1": "house",
        "dz\\structures\\roads\\parts\\asf3_12": "road",
        "dz\\structures\\harbour\\lighthouse": "tower",
    }.items(),
)
def test_a_stand_in_is_shaped_by_its_name_and_fills_its_measured_box(path, shape):
    template = template_for(1, path.encode() + b".p3d")
    template.measure = Measure((-2, -1, -3), (4, 10, 3), (1, 4.5, 0))
    points = stand_ins.stand_in(template).points
    assert stand_ins.shape_of(template) == shape
    assert [*points.min(axis=0), *points.max(axis=0)] == pytest.approx([-3, -3, -5.5, 3, 3, 5.5])


def test_lzo_unpacks_runs_and_overlapping_copies():
    packed = b"\x15abcd" + b"\x26\x0c\0" + b"\x41\x00z" + b"\x11\0\0"
    assert compression.unpack_lzo(packed, 16) == b"abcdabcdabcddddz"
    with pytest.raises(WartableError, match="does not unpack to 8 bytes"):
        compression.unpack_lzo(packed, 8)


@pytest.mark.parametrize("packer", ["lzo1x_1_compress", "lzo1x_999_compress"])
def test_lzo_agrees_with_liblzo(packer):
    if not (name := ctypes.util.find_library("lzo2")):
        pytest.skip("liblzo2, the independent packer, is not installed")
    random = np.random.default_rng(1)
    noise = random.integers(0, 12, 20_000, np.uint8).tobytes()
    data = noise + bytes(700) + random.bytes(20_000) + noise
    out, size = ctypes.create_string_buffer(2 * len(data)), ctypes.c_size_t()
    memory = ctypes.create_string_buffer(1 << 20)
    getattr(ctypes.CDLL(name), packer)(
        data, ctypes.c_size_t(len(data)), out, ctypes.byref(size), memory
    )
    assert compression.unpack_lzo(out.raw[: size.value], len(data)) == data


def test_plain_pixels_are_unpacked_from_lzss():
    packed = b"\x03\x0f\xf0" + b"\x02\x03" + struct.pack("<i", -4)
    pixels = paa.read(arma_files.paa_of(0x4444, [(2, 2, packed)]), decode)
    assert pixels.tolist() == [[[0, 0, 255, 255]] * 2] * 2
    with pytest.raises(WartableError, match="byte 11: the LZSS data is damaged: its checksum"):
        paa.as_picture(arma_files.paa_of(0x4444, [(2, 2, packed[:-1] + b"\0")]))


def test_a_small_level_is_taken_without_unpacking_the_large():
    data = arma_files.paa_of(0xFF01, [(0x8000 | 256, 256, b"damaged"), (4, 4, b"12345678")])
    assert paa.as_picture(data, 128)[128:] == b"12345678"


def test_every_png_filter_is_undone():
    values = np.random.default_rng(2).integers(0, 2**16, (10, 7, 1), np.uint16)
    rows = np.pad(values.astype(">u2").view(np.uint8).reshape(10, 14).astype(int), ((1, 0), (2, 0)))
    stream = bytearray()
    for y in range(10):
        stream.append(y % 5)
        for x in range(14):
            a, b, c = rows[y + 1, x], rows[y, x + 2], rows[y, x]
            paeth = min((a, b, c), key=lambda guess: abs(a + b - c - guess))
            stream.append((rows[y + 1, x + 2] - (0, a, b, (a + b) // 2, paeth)[y % 5]) % 256)
    plain, chunk = png.write_strips([values]), b"IDAT" + zlib.compress(stream)
    chunk = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    assert np.array_equal(png.read(plain[:33] + chunk + plain[-12:], 10), values)


def exported_pictures(tmp_path, island, files):
    made.write_tree(tmp_path / "isle", files)
    project = Project(tmp_path / "isle/isle.pew")

    def export():
        mosaics = tiles.find(island, project)
        return picture_files(mosaics, project, tmp_path / "out.asc", decode)

    contents, warnings = heard(export)
    return {path.name: png.read(data, 99) for path, data in contents.items()}, warnings


def test_tiles_join_into_the_picture_that_they_were_cut_from(tmp_path):
    island, picture, files = made.tiled_island()
    pictures, warnings = exported_pictures(tmp_path, island, files)
    assert np.array_equal(pictures["out_sat.png"], picture)
    assert not warnings
    # Black and red are sand and grass in the western tiles, and grass and rock in the eastern.
    corners = pictures["out_mask.png"][[0, 8, 0, 8], [0, 0, 31, 31]]
    assert corners.tolist() == [[200, 180, 0], [0, 99, 0], [0, 99, 0], [9, 9, 9]]


def test_missing_and_damaged_files_leave_the_other_tiles_in_place(tmp_path):
    island, picture, files = made.tiled_island()
    del files["Data/Layers/S_000_000_lco.png"], files["source/layers.cfg"]
    del files["Data/Layers/P_001-001_L00_L02.rvmat"]
    files["Data/Layers/S_001_000_lco.png"] = files["Data/Layers/S_001_000_lco.png"][:99]
    pictures, warnings = exported_pictures(tmp_path, island, files)
    assert np.array_equal(pictures["out_sat.png"][16:], picture[16:])
    assert not pictures["out_sat.png"][:16].any()
    for words in ("S_001_000_lco.png", "lacks 2 of 4 tiles", "No layers.cfg"):
        assert words in warnings


def test_a_large_picture_is_halved_until_it_fits(tmp_path):
    island, _, files = made.tiled_island()
    made.write_tree(tmp_path, files)
    mosaic = tiles.find(island, Project(tmp_path / "isle.pew"))[tiles.SATELLITE]
    assert Picture(mosaic, decode, None, largest=20).pixels().shape == (16, 16, 4)

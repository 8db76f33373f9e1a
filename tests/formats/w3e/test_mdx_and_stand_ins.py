import numpy as np
import pytest
import warcraft_art_files as files

from wartable.formats.errors import WartableError
from wartable.formats.w3e.art import mdx, standins, stock
from wartable.formats.w3e.art.object_types import Kind, ObjectType, ObjectTypes
from wartable.formats.w3e.art.search_path import SearchPath


@pytest.mark.parametrize("version", [800, 900, 1000, 1100, 1200, 1800])
def test_only_what_shows_in_the_stand_is_read(version):
    (square,) = mdx.read(files.model(version)).geosets
    assert square.positions[2].tolist() == [64, 64, 10]
    assert square.triangles.tolist() == [[0, 1, 2], [0, 2, 3]]
    assert square.uvs[0].tolist() == [0, 1]
    team, paint = square.layers
    assert (team.texture.replaceable_id, team.filter) == (mdx.TEAM_COLOUR, mdx.Filter.OPAQUE)
    assert (paint.texture.path, paint.filter) == ("Art\\Paint.blp", mdx.Filter.BLEND)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"\2\0\3\0GNDX", b"\2\0\4\0GNDX", "uses vertex 4, and has 4 positions"),
        (b"NRMS", b"NRMX", "NRMS should be here"),
        (b"VRTX\4\0\0\0", b"VRTX\4\0\0\1", "claims 16,777,220 VRTX"),
        (b"MDLX", b"BLP1", "this is a Warcraft III texture"),
    ],
)
def test_a_damaged_model_says_what_and_where(old, new, cause):
    with pytest.raises(WartableError, match=rf"^byte \d+: .*{cause}"):
        mdx.read(files.model().replace(old, new, 1))


@pytest.mark.parametrize(
    ("type_id", "shape"),
    [
        ("LTlt", "fir"),
        ("ZTtw", "palm"),
        ("BRrk", "rock"),
        ("ngol", "mine"),
        ("hfoo", "unit"),
        ("nogr", "creep"),
        ("ratc", "item"),
        ("YTpb", "unseen"),
        ("D000", "unknown"),
    ],
)
def test_an_id_alone_chooses_a_stand_in(type_id, shape):
    assert standins.shape_of(ObjectTypes(SearchPath()).get(type_id)) == shape


def test_a_maps_own_model_outranks_the_type_that_it_is_made_from():
    own = ObjectType("D000", Kind.DOODAD, "Thing", "LRrk", model="Imported/Big_PineTree02")
    assert standins.shape_of(own) == "fir"


def test_every_stand_in_stands_on_the_ground_and_is_light():
    assert {group.shape for group in stock.groups()} <= set(standins.SHAPES)
    for shape in standins.SHAPES.keys() - {standins.UNSEEN}:
        figure = standins.figure_of(standins.Design(shape, (1, 2, 3), (4, 5, 6), 0))
        triangles = np.concatenate([piece.triangles for piece in figure.pieces])
        assert -100 < triangles[..., 2].min() < 10 < triangles[..., 2].max() < 550, shape
        assert len(triangles) < 1200, shape

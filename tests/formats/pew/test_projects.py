from dataclasses import replace

import numpy as np
import pytest
from pew_files import laid_out
from samples.island import skerry
from support import heard

from wartable.formats import pew
from wartable.formats.errors import WartableError
from wartable.formats.pew import ground, text
from wartable.formats.pew.data import Readings


def test_every_section_is_read_to_known_values():
    island = pew.read(laid_out())
    assert island.readings == Readings()
    assert island.heights[1].tolist() == [4, 5, 6, 7]
    assert (island.templates[0].id, island.templates[0].centre) == (77, (0, 2.5, 0))
    (tree,) = island.objects.table
    assert (tree["slot"], tree["id"], tree["elevation"], island.objects.slot_count) == (
        1,
        1,
        0.5,
        3,
    )
    assert tree["matrix"][:, 2].tolist() == [1, 0, 0]  # it faces east
    assert tree["matrix"][:, 3].tolist() == [29, 20, 1]
    assert island.objects.names == {1: b"V\xec\x9e"}
    assert island.surface.cells.tolist() == [[1, 3], [2, 4]]
    assert island.zones.outlines[0].paths[0].tolist() == [[0, 0], [9, 0], [9, 9], [0, 0]]
    assert island.second_zones.outlines[0].name == b"second"
    assert island.roads.outlines[0].paths[0].tolist() == [[1, 2], [3, 4]]
    assert (island.places[0], island.places[1].position) == (None, (11, 12))
    assert island.selections[0].members.tolist() == [[1, 8, 9]]


def test_an_unreadable_tail_is_kept_with_a_warning():
    data = laid_out()[:-25] + b"\xee" * 25
    island, warnings = heard(pew.read, data)
    assert "the selections fit no known reading" in warnings
    assert island.places[1].kind == b"Hill"
    assert pew.write(island) == data


@pytest.mark.parametrize("order", range(1, 8))
def test_the_height_order_follows_the_objects(order):
    island = skerry(64, 400)
    data = pew.write(replace(island, readings=Readings(height_order=order)))
    again, warnings = heard(pew.read, data)
    assert "documented order" in warnings
    assert np.array_equal(again.heights, island.heights)
    assert pew.write(again) == data


def test_cells_are_cut_from_south_east_to_north_west():
    island = pew.blank(2, 10)
    island.heights[1, 1] = 8
    assert ground.height_at(island, np.array([5.0, 7.5]), np.array([5.0, 7.5])).tolist() == [0, 4]


@pytest.mark.parametrize(
    ("word", "code_page"),
    [
        ("Černá věž", "cp1250"),
        ("Черногорск", "cp1251"),
        ("La Rivière, Château", "cp1252"),
        ("Łódź", "utf-8"),
    ],
)
def test_code_pages_are_guessed(word, code_page):
    assert text.guess_code_page([word.encode(code_page)]) == code_page


def test_a_letter_outside_the_code_page_is_refused():
    with pytest.raises(WartableError, match=r"not in the code page cp1252"):
        text.encode("Věž", "cp1252")


def test_a_huge_count_is_refused_before_anything_is_allocated():
    data = laid_out().replace(b"\3\0\0\0\0\0\1\0", b"\xff\xff\xff\x0f\0\0\1\0")
    with pytest.raises(WartableError, match=r"byte \d+: .*claims 268,435,455 objects"):
        pew.read(data)

import struct
from dataclasses import replace

import numpy as np
import pytest
from samples.island import skerry
from support import heard

from wartable.formats import pew
from wartable.formats.errors import WartableError
from wartable.formats.pew import ground, text
from wartable.formats.pew.data import Readings


def string(value):
    return struct.pack("<I", len(value) + 1) + value + b"\0"


def by_the_spec(enum="I", place_text=string, flag="H", zone_end=None, key_part="I"):
    """A 4x4 island with every section, laid out field by field."""
    name, colours = string(b"a"), b"\1\2\3\4" * 2
    template = string(b"ca\\oak.p3d") + string(b"oak") + struct.pack("<I", 1) + colours
    template += struct.pack("<2dI3f2d3fH", 3, 4, 77, 0, 2.5, 0, 3, 4, 0, 2.5, 0, 1) + bytes(54)
    template += (
        b"\1\0"
        + bytes(96)
        + struct.pack("<I", 1)
        + name
        + struct.pack("<2I6fI", 0, 2, *range(6), 1)
    )
    old = b"\0\0\1\0\0\0" + name + bytes(11) + b"\1\0\0\0" + name + bytes(32)
    old += b"\0\0\1\0\0\0" + name + bytes(28)
    road_type = (
        name + bytes(26) + b"".join(b"\1\0\0\0" + name + bytes(size) for size in (8, 6, 6, 4))
    )
    crossroad = name + struct.pack(f"<{enum}4sHI", 3, b"\1\2\3\4", 1, 77) + name * 4
    facing_east = struct.pack("<12f", 0, 0, 1, 29, 0, 1, 0, 20, -1, 0, 0, 1)
    tree = b"\1\0\0\0\1\0\0\0" + facing_east + struct.pack("<d", 100) + string(b"V\xec\x9e")
    tree += struct.pack("<f", 0.5) + colours + struct.pack("<I", 77)
    layer = b"\1\0\0\0" + string(b"Base") + b"\1\0\1\0\0\0" + b"\1\0\0\0" + name + bytes(4)
    zone = b"\1\0\0\0" + name + bytes(12) + struct.pack("<I6fI", 6, 0, 0, 9, 0, 9, 9, 5)
    road = b"\1\0" + bytes(26) + struct.pack(f"<4fI{key_part}H", 1, 2, 0, 0, 77, 1, 0) + name * 2
    road += bytes(6) + b"\1\0\0\0" + bytes(16) + name + bytes(16 + 92) + b"\1\0\0\0\1\0\0\0"
    road += struct.pack("<2H4fIH", 1, 1, 3, 4, 0, 0, 77, 0) + name + bytes(102) + name + bytes(42)
    place = b"\1\0\0\0" + name + bytes(14) + struct.pack("<4fI", 11, 12, 250, 250, 0)
    place += place_text(b"\xc8ern\xe1") + place_text(b"Hill") + place_text(b"")
    selections = b"\1\0\0\0\2\0ab\1\0\0\0" + struct.pack("<3I", 1, 8, 9)
    body = [
        bytes(4) + name + bytes(4) + struct.pack("<2f", 10, 400) + name,
        b"\1\0\0\0" + bytes(4) + name * 3 + bytes(18),
        b"\1\0\0\0" + template + old + b"\0\0\1\0\0\0" + road_type + b"\1\0\0\0" + crossroad,
        struct.pack("<2I16f", 4, 4, *range(16)) + b"blue" + bytes(4),
        b"\3\0\0\0" + b"\0\0" + tree + b"\0\0",
        b"\1\0\0\0" + string(b"Base") + layer + struct.pack("<4I", 1, 2, 3, 4),
        b"\1\0\0\0" + zone + (zone_end or name),
        b"\1\0\0\0" + road,
        b"\2\0\0\0" + b"\0\0" + place,
        b"\1\0\0\0" + name * 2 + bytes(20) + struct.pack(f"<{flag}", 1),
        struct.pack("<I", len(selections) + 4) + selections,
    ]
    return b"POSEW60" + struct.pack("<I", 11 + sum(map(len, body))) + b"".join(body)


def test_every_section_is_read_to_known_values():
    island = pew.read(by_the_spec())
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
    assert island.surface.cells.tolist() == [[4, 2], [3, 1]]
    assert island.zones.outlines[0].paths[0].tolist() == [[0, 0], [9, 0], [9, 9], [0, 0]]
    assert island.roads.outlines[0].paths[0].tolist() == [[1, 2], [3, 4]]
    assert (island.places[0], island.places[1].position) == (None, (11, 12))
    assert island.selections[0].members.tolist() == [[1, 8, 9]]


@pytest.mark.parametrize(
    ("choice", "reading"),
    [
        ({}, {}),
        ({"enum": "H"}, {"crossroad_type_size": 2}),
        (
            {"place_text": lambda value: struct.pack("<H", len(value)) + value},
            {"place_text": "u16 count"},
        ),
        ({"place_text": lambda value: bytes([len(value)]) + value}, {"place_text": "u8 count"}),
        ({"flag": "I"}, {"background_flag_size": 4}),
        ({"zone_end": b"\1\0\0\0"}, {"zone_ending": "visible flag"}),
        ({"key_part": "H"}, {"key_part_type_size": 2}),
    ],
)
def test_each_open_point_is_settled_by_the_file(choice, reading):
    data = by_the_spec(**choice)
    island = pew.read(data)
    assert island.readings == Readings(**reading)
    assert island.places[1].name == b"\xc8ern\xe1"
    assert pew.write(island) == data


def test_an_unreadable_tail_is_kept_with_a_warning():
    data = by_the_spec()[:-25] + b"\xee" * 25
    island, warnings = heard(pew.read, data)
    assert "the selections fit no known reading" in warnings
    assert island.places[1].kind == b"Hill"
    assert pew.write(island) == data


def test_the_layer_order_follows_the_material_names():
    island = skerry(32, 50)
    island.readings.layer_order = "A"
    again = pew.read(pew.write(island))
    assert again.readings.layer_order == "A"
    assert np.array_equal(again.surface.cells, island.surface.cells)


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
    data = by_the_spec().replace(b"\3\0\0\0\0\0\1\0", b"\xff\xff\xff\x0f\0\0\1\0")
    with pytest.raises(WartableError, match=r"byte \d+: .*claims 268,435,455 objects"):
        pew.read(data)

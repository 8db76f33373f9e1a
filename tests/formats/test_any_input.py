from contextlib import suppress

import numpy as np
import pytest
import strategies
from hypothesis import given, settings
from hypothesis import strategies as st
from parsers import PARSERS
from support import heard

from wartable.formats import pew, pie, w3e
from wartable.formats.errors import WartableError
from wartable.formats.w3e.data import FLAG_FIELDS, NUMBER_FIELDS

NASTY = [
    b"",
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
    b"\xff\xff\xff\x7f",
    b"\0\0\xc0\x7f",
    b"\n",
    b" nan ",
    b"-",
    b"9" * 12,
]
mutations = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 4), st.sampled_from(NASTY) | st.binary(max_size=4)),
    min_size=1,
    max_size=3,
)


def gives_data_or_our_error(name, data):
    """Any other exception, or a warning from numpy, fails the test."""
    with suppress(WartableError):
        heard(PARSERS[name][0], data)


@pytest.mark.parametrize("name", PARSERS)
@settings(max_examples=200)
@given(changes=mutations)
def test_any_mutation_gives_data_or_our_error(name, changes):
    data = bytearray(PARSERS[name][1])
    for share, removed, inserted in changes:
        at = int(share * len(data))
        data[at : at + (removed or len(inserted))] = inserted
    gives_data_or_our_error(name, bytes(data))


@pytest.mark.parametrize("name", PARSERS)
def test_a_file_cut_anywhere_gives_data_or_our_error(name):
    parse, data = PARSERS[name]
    heard(parse, data)
    for size in range(len(data)):
        gives_data_or_our_error(name, data[:size])


@pytest.mark.parametrize("name", ["w3e", "wrp", "pathing"])
def test_a_format_without_optional_parts_notices_every_cut(name):
    parse, data = PARSERS[name]
    for size in range(len(data)):
        with pytest.raises(WartableError):
            heard(parse, data[:size])


@given(strategies.models)
def test_models_survive_writing_and_reading(model):
    again = pie.read(pie.write(model))
    assert again.settings == model.settings
    for ours, theirs in zip(again.levels, model.levels, strict=True):
        for field in ("points", "triangles", "flags", "uvs", "texture_animation", "connectors"):
            assert np.array_equal(getattr(ours, field), getattr(theirs, field))


@given(strategies.terrains())
def test_terrains_survive_writing_and_reading(terrain):
    again = w3e.read(w3e.write(terrain))
    for field in (*NUMBER_FIELDS, *FLAG_FIELDS, "grounds"):
        assert np.array_equal(getattr(again, field), getattr(terrain, field))


@given(strategies.islands())
def test_islands_survive_writing_and_reading(island):
    again, _ = heard(pew.read, pew.write(island))
    assert np.array_equal(again.heights, island.heights)
    assert np.array_equal(again.objects.table, island.objects.table)
    assert (again.objects.names, again.places) == (island.objects.names, island.places)

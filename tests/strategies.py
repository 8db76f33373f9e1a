"""Generated models, terrains and islands."""

import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from wartable.formats import pew, pie, w3e
from wartable.formats.pew import text
from wartable.formats.pew.data import new_objects
from wartable.formats.w3e.data import FLAG_FIELDS, NUMBER_FIELDS


def whole(shape, low, high):
    return arrays(np.int64, shape, elements=st.integers(low, high))


@st.composite
def levels(draw):
    points, faces, frames = (
        draw(st.integers(1, 6)),
        draw(st.integers(0, 6)),
        draw(st.integers(0, 3)),
    )
    flags = draw(arrays(np.int64, faces, elements=st.sampled_from([0x200, 0x4200])))
    level = pie.Level(
        draw(whole((points, 3), -90_000, 90_000)) / 1000,
        draw(whole((faces, 3), 0, points - 1)),
        flags,
        draw(whole((faces, 3, 2), -256, 512)) / 256,
        (flags == 0x4200)[:, None] * np.array([4, 100, 0.25, 0.5]),
        connectors=draw(whole((draw(st.integers(0, 2)), 3), -500, 500)),
    )
    if faces and draw(st.booleans()):
        level.normals = draw(whole((faces, 3, 3), -10, 10)) / 10
    if frames:
        moves = [draw(whole((frames, 3), -400_000, 400_000)) for _ in range(2)]
        scales = draw(whole((frames, 3), -8, 8)) / 4
        level.animation = pie.Animation(draw(st.integers(1, 999)), 0, *moves, scales)
    return level


models = st.builds(
    pie.Model,
    st.sampled_from([2, 3, 4]),
    st.builds(pie.Settings, st.integers(0, 0x1FFFF), st.none() | st.booleans()),
    st.lists(levels(), min_size=1, max_size=3),
)


@st.composite
def terrains(draw):
    terrain = w3e.blank(
        draw(st.sampled_from("LAO")), draw(st.integers(1, 5)), draw(st.integers(1, 5))
    )
    terrain.version = draw(st.sampled_from([11, 12]))
    ids = st.binary(min_size=4, max_size=4).map(lambda letters: letters.decode("latin-1"))
    terrain.grounds = draw(st.lists(ids | st.just("Ldrt"), min_size=1, max_size=4))
    largest = NUMBER_FIELDS | {
        "height": 0x3FFF,
        "texture": len(terrain.grounds) - 1,
        "spare_bits": 1,
    }
    for name, most in largest.items():
        setattr(terrain, name, draw(whole(terrain.shape, 0, most)))
    for name in FLAG_FIELDS:
        setattr(terrain, name, draw(arrays(bool, terrain.shape)))
    return terrain


@st.composite
def islands(draw):
    def floats(shape):
        return draw(arrays(np.float32, shape, elements=st.floats(-5000, 5000, width=32)))

    names = st.binary(max_size=6).map(lambda name: name.replace(b"\0", b"") or text.BARE)
    island = pew.blank(draw(st.sampled_from([2, 4, 5])), draw(st.sampled_from([0.3, 10.0])))
    island.heights = floats(island.heights.shape)
    island.templates = [pew.Template(9, draw(names), draw(names), centre=(0, 2, 0))]
    slots = sorted(draw(st.sets(st.integers(0, 9))))
    table = new_objects(len(slots))
    table["slot"] = table["id"] = slots
    table["matrix"], table["elevation"] = floats((len(slots), 3, 4)), floats(len(slots))
    table["template"] = draw(whole(len(slots), 8, 9))
    island.objects = pew.Objects(table, 10, {slot: draw(names) for slot in slots[::2]})
    island.places = [None, pew.Place(draw(names), draw(names), draw(names), (1.5, 2.5))]
    return island

"""Reading the blocks of numbers in a PIE file. Regular blocks are parsed whole by numpy;
others line by line, which also finds the place of a fault."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..reporting import counted
from .data import ANIMATED, TEXTURED
from .lines import MAX_NUMBER, Lines, is_keyword

MAX_CORNERS = 64


@dataclass
class Faces:
    """Polygons as triangles, with UVs in the file's units."""

    triangles: Ints
    flags: Ints
    uvs: Floats
    texture_animation: Floats


def read_rows(lines: Lines, count: int, width: int, noun: str) -> Floats:
    """`count` lines of `width` numbers. As in the game, further words on a line are ignored."""
    table = _regular_table(lines, count, width)
    if table is not None:
        lines.position += count
        return table
    rows: list[list[float]] = []
    for index in range(count):
        words = _take_row(lines, index, count, noun)
        what = f"{noun} {index}"
        rows.append([lines.number(word, what) for word in words[:width]])
        if len(words) < width:
            raise lines.error(f"{what} has {counted(len(words), 'number')}, but needs {width}.")
    return np.array(rows, np.float64).reshape(count, width)


def read_faces(lines: Lines, count: int, points: int, owner: str) -> Faces:
    """`count` polygons, cut into fans as the engines that drew polygons did."""
    table = _regular_table(lines, count, 11)
    # Read as a decimal, the hexadecimal flag TEXTURED is 200.
    if table is not None and (table[:, :2] == (200, 3)).all():
        triangles = table[:, 2:5].astype(np.int64)
        if ((triangles == table[:, 2:5]) & (triangles >= 0) & (triangles < points)).all():
            lines.position += count
            uvs = table[:, 5:].reshape(count, 3, 2)
            return Faces(triangles, np.full(count, TEXTURED), uvs, np.zeros((count, 4)))

    following = lines.texts[lines.position : lines.position + count]
    run_together = len(following) < count or any(
        is_keyword(text.split(None, 1)[0]) for text in following
    )
    rows: list[list[float]] = []
    words: list[str] = []
    used = 0
    for index in range(count):
        if run_together and used < len(words):
            lines.find("several polygons share a line, which today's game refuses.")
        else:
            words, used = _take_row(lines, index, count, "polygon"), 0
        used += _add_polygon(lines, words, used, rows, f"polygon {index}", (points, owner))
    table = np.array(rows, np.float64).reshape(-1, 14)
    whole = table[:, :4].astype(np.int64)
    return Faces(whole[:, 1:], whole[:, 0], table[:, 8:].reshape(-1, 3, 2), table[:, 4:8])


def _add_polygon(
    lines: Lines,
    words: list[str],
    start: int,
    rows: list[list[float]],
    what: str,
    points: tuple[int, str],
) -> int:
    """Append a row of flags, points, animation and UVs per triangle. Returns the words used."""
    if len(words) - start < 2:
        raise lines.error(f"{what} needs its flags and its number of corners.")
    flags = lines.whole(words[start], f"the flags of {what}", base=16)
    corners = lines.whole(words[start + 1], f"the corner count of {what}", limit=MAX_CORNERS)
    if corners < 3:
        raise lines.error(f"{what} has {counted(corners, 'corner')}, but needs 3.")
    if corners > 3:
        lines.find("polygons have over 3 corners; today's game draws only triangles.")
    timing_size = 4 if flags & ANIMATED else 0
    size = 2 + corners + timing_size + (2 * corners if flags & TEXTURED else 0)
    values = words[start + 2 : start + size]
    if len(values) < size - 2:
        raise lines.error(f"{what} has {len(values) + 2} numbers, but its flags call for {size}.")

    indices = [lines.whole(word, f"a point of {what}") for word in values[:corners]]
    point_count, owner = points
    if max(indices) >= point_count:
        raise lines.error(
            f"{what} uses point {max(indices)}, but {owner} has {counted(point_count, 'point')}."
        )
    numbers = [lines.number(word, what) for word in values[corners:]]
    timing = numbers[:timing_size] or [0.0] * 4
    uvs = numbers[timing_size:] or [0.0] * (2 * corners)
    for second in range(1, corners - 1):
        fan = [indices[0], *indices[second : second + 2]]
        rows.append([flags, *fan, *timing, *uvs[:2], *uvs[2 * second : 2 * second + 4]])
    return size


def _regular_table(lines: Lines, count: int, width: int) -> Floats | None:
    """The next `count` lines, if each is exactly `width` usable numbers."""
    texts = lines.texts[lines.position : lines.position + count]
    if not texts or len(texts) < count:
        return None
    try:
        table = np.loadtxt(texts, comments=None, ndmin=2)
    except ValueError:
        return None
    return table if table.shape == (count, width) and np.abs(table).max() <= MAX_NUMBER else None


def _take_row(lines: Lines, index: int, count: int, noun: str) -> list[str]:
    keyword = lines.keyword()
    if not keyword:
        raise lines.error(f"the file ends after {index:,} of {counted(count, noun)}.")
    words = lines.take()
    if is_keyword(keyword):
        raise lines.error(f"{keyword[:20]} follows after only {index:,} of {counted(count, noun)}.")
    return words

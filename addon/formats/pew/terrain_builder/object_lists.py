"""Object lists (.txt): `"template";east;north;yaw;pitch;roll;scale;elevation;` on each line.

East and north are those of the model's centre, and the elevation is that of its foot.
"""

import csv
import re
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, Floats, Ints, batches
from ...errors import WartableError
from ...reporting import counted, progress, quoted, warn
from .. import ground, plain_text, wrp
from ..data import MAX_METRES, MAX_SLOTS, Island
from .heights import EASTING

COLUMNS = ("east", "north", "yaw", "pitch", "roll", "scale", "elevation")
_FORM = '"template";' + "".join(f"{name};" for name in COLUMNS)
_SWAP = [0, 2, 1]  # between the engine's axes and those with Z up
_MOST_HEADINGS = 5


@dataclass
class ObjectList:
    names: list[str]  # of templates, each once
    templates: Ints  # each object's place in `names`
    numbers: Floats  # [object, COLUMNS]
    file: str = ""

    def axes(self) -> Floats:
        """Each object's scaled axes, as the engine has them."""
        yaw, pitch, roll = np.radians(self.numbers[:, 2:5]).T
        turn = _about(1, roll) @ _about(0, pitch) @ _about(2, -yaw)
        return np.asarray(turn[:, _SWAP][:, :, _SWAP] * self.numbers[:, 5, None, None])


def _about(axis: int, angles: Floats) -> Floats:
    first, second = (axis + 1) % 3, (axis + 2) % 3
    turn = np.zeros((len(angles), 3, 3))
    turn[:, axis, axis] = 1
    turn[:, first, first] = turn[:, second, second] = np.cos(angles)
    turn[:, second, first], turn[:, first, second] = np.sin(angles), -np.sin(angles)
    return turn


def read(data: bytes) -> ObjectList:
    text = plain_text.decode(data, "an object list (.txt)")
    sample = text[:20_000]
    separator = max(
        ";\t,|", key=lambda mark: len(re.findall(f"(?m)^([^{mark}\n]*[{mark}]){{7}}", sample))
    )
    lines = text.split("\n")
    if len(lines) > MAX_SLOTS:
        raise WartableError(f"the list has over {MAX_SLOTS:,} lines, Wartable's limit.")
    start = _first_row(lines, separator)
    names: dict[str, int] = {}
    templates: list[int] = []
    numbers: list[Floats] = []
    mark = ""
    for batch in batches(len(lines)):
        rows = _rows(lines, range(*batch.indices(len(lines))), start, separator)
        templates += [
            names.setdefault(row[0].strip(" \t\xa0\"'\u201c\u201d"), len(names))
            for row in rows.values()
        ]
        mark = mark or _decimal_mark(rows)
        numbers.append(_numbers(rows, mark or "."))
        progress(0.3 + 0.2 * batch.start / len(lines))
    if odd := next((name for name in names if not name.isprintable()), ""):
        line = next((number for number, text in enumerate(lines, 1) if odd in text), None)
        raise WartableError(f"the name {quoted(odd)} has a control character.", line=line)
    if not names:
        warn("the list has no objects.")
    return ObjectList(list(names), np.array(templates, np.int64), np.concatenate(numbers))


def _fields(line: str, separator: str, number: int) -> list[str]:
    fields = line.split(separator)
    if line.count('"') > 2 or fields[0].count('"') == 1:  # a spreadsheet's quotes
        try:
            fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error as fault:
            raise WartableError(f"the line cannot be read: {fault}.", line=number) from fault
    while fields and not fields[-1].strip():
        fields.pop()
    return fields


def _first_row(lines: list[str], separator: str) -> int:
    """After any title, and any names of columns."""
    filled = (index for index, line in enumerate(lines) if _is_row(line, separator))
    headings: list[tuple[int, list[str]]] = []
    for index in filled:
        fields = _fields(lines[index], separator, index + 1)
        if len(headings) == _MOST_HEADINGS or any(
            re.match(r'[\s"]*[-+.,]?\d', f) for f in fields[1:3]
        ):
            _check_headings(headings)
            return index
        headings.append((index + 1, [field.strip(' "').lower() for field in fields]))
    return headings[0][0] - 1 if headings else 0


def _check_headings(headings: list[tuple[int, list[str]]]) -> None:
    for line, words in headings:
        warn("this line is no object, and is taken for a heading.", line=line)
        named = [(word, at) for at, word in enumerate(words, -1) if word in COLUMNS]
        if len(words) > len(COLUMNS) and any(COLUMNS.index(word) != at for word, at in named):
            raise WartableError(f"the columns must be in the order {_FORM}", line=line)


def _is_row(line: str, separator: str) -> bool:
    return bool(line.strip(f' \t\xa0"{separator}')) and not line.lstrip().startswith(("//", "#"))


def _rows(lines: list[str], indices: range, start: int, separator: str) -> dict[int, list[str]]:
    """Fields, by the number of their line."""
    rows = {
        index + 1: _fields(lines[index], separator, index + 1)
        for index in indices
        if index >= start and _is_row(lines[index], separator)
    }
    for line, fields in rows.items():
        if len(fields) != 1 + len(COLUMNS) or not fields[0].strip(' "'):
            found = f"{quoted(lines[line - 1])} has {counted(len(fields), 'field')}"
            cause = found if len(fields) != 1 + len(COLUMNS) else "the template has no name"
            raise WartableError(f"{cause}. An object is {_FORM}", line=line)
    return rows


def _decimal_mark(rows: dict[int, list[str]]) -> str:
    """By the angles, scale and elevation, which seldom reach a thousand; else by the rest."""
    for columns in (slice(3, None), slice(1, 3)):
        words = " ".join(word for fields in rows.values() for word in fields[columns])
        if marks := re.findall(r"([.,])\d*(?![\d.,])", words):
            if columns.stop and not re.search(r"\.|,(?!\d{3}\b)|\d{4},", words):
                raise WartableError(
                    "the commas could be decimal marks or thousands separators. Write the "
                    "numbers with decimal points.",
                    line=next(line for line, fields in rows.items() if "," in "".join(fields[1:])),
                )
            return max(".,", key=marks.count)
    return ""


def _numbers(rows: dict[int, list[str]], mark: str) -> Floats:
    words = [word for fields in rows.values() for word in fields[1:]]
    try:
        numbers = np.array(words if mark == "." else ["?"], np.float64)
        if not (np.abs(numbers) <= MAX_METRES).all():
            raise ValueError
    except ValueError:
        numbers = np.array(
            [
                plain_text.number(word.strip('"\u00b0 '), f"the {column}", line, mark)
                for line, fields in rows.items()
                for column, word in zip(COLUMNS, fields[1:], strict=True)
            ]
        )
    numbers = numbers.reshape(-1, len(COLUMNS))
    if (odd := ~((numbers[:, 5] > 0) & (numbers[:, 5] <= 1000))).any():
        cause = f"the scale is {numbers[odd, 5][0]:g}; it must be above 0, and at most 1,000."
        raise WartableError(cause, line=list(rows)[odd.argmax()])
    return numbers


def write_objects(island: Island, names: list[str]) -> bytes:
    """With relative heights."""
    table, rows = wrp.objects_with_models(island)
    matrices = table["matrix"].astype(np.float64)
    east, _, north = matrices[:, :, 3].T
    angles = _yaw_pitch_roll(matrices[:, :, :3])
    numbers = np.column_stack(
        [east + EASTING, north, angles, ground.scales(table), table["elevation"]]
    )
    cells: Array = np.array(names, object)[rows]
    parts: list[bytes] = []
    for batch in batches(len(table)):
        values = np.column_stack([cells[batch], numbers[batch].round(6) + 0.0])
        text = ('"%s";' + "%.6f;" * 7 + "\n") * len(values) % tuple(values.ravel())
        parts.append(text.encode())
        progress(0.7 + 0.3 * batch.start / max(len(table), 1))
    return b"".join(parts)


def _yaw_pitch_roll(axes: Floats) -> Floats:
    """In degrees. With Z up, the rotation is Ry(roll) Rx(pitch) Rz(-yaw)."""
    lengths = np.linalg.norm(axes, axis=1)
    turn = (axes / np.maximum(lengths, 1e-12)[:, None])[:, _SWAP][:, :, _SWAP]
    distorted = (np.ptp(lengths, axis=1) > 1e-3 * lengths.max(axis=1)) | (
        np.linalg.det(turn) < 0.999
    )
    if distorted.any():
        warn(
            f"Terrain Builder cannot mirror, shear or stretch: "
            f"{counted(int(distorted.sum()), 'object')} get a rotation and a mean scale."
        )
    level = np.hypot(turn[:, 1, 0], turn[:, 1, 1])
    pitch = np.arctan2(-turn[:, 1, 2], level)
    on_end = level < 1e-5  # then yaw and roll turn about the same axis
    roll = np.where(on_end, 0.0, np.arctan2(turn[:, 0, 2], turn[:, 2, 2]))
    yaw = np.arctan2(np.negative(turn[:, 1, 0]), turn[:, 1, 1])
    yaw[on_end] = np.arctan2(turn[on_end, 0, 1], turn[on_end, 0, 0])
    return np.column_stack([np.degrees(yaw).round(6) % 360, np.degrees(pitch), np.degrees(roll)])

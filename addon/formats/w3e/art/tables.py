"""The game's text tables: SLK sheets, files of [sections], and a map's strings.

Each gives rows by ID. Column names are in lower case, since the game ignores theirs.
"""

import re

from ...errors import WartableError
from ...files import MEGABYTE, check_size

MAX_FILE_SIZE = 16 * MEGABYTE

Row = dict[str, str]
_FIELD = re.compile(r';([A-Z])("[^"]*"(?=;|$)|[^;]*)')
_STRING_START = re.compile(r"STRING\s+([0-9]{1,9})\b")


def read_slk(data: bytes) -> dict[str, Row]:
    """The first row names the columns, and the first column the rows."""
    lines = _lines(data)
    if not lines[0].startswith("ID"):
        raise WartableError('this is not an SLK table: it does not begin with "ID".', line=1)
    cells: dict[int, dict[int, str]] = {}
    place = {"X": 1, "Y": 1}  # a cell that leaves one out keeps the last
    for number, line in enumerate(lines, 1):
        if not line.startswith(("C;", "F;")):
            continue
        value = None
        for letter, text in _FIELD.findall(line):
            if letter in place:
                if not (text.strip().isdecimal() and len(text) < 10):
                    raise WartableError("a cell's row or column is not a number.", line=number)
                place[letter] = int(text.strip())
            elif letter == "K":
                value = text.strip().strip('"')
        if value is not None:
            cells.setdefault(place["Y"], {})[place["X"]] = value
    columns = {x: name.lower() for x, name in cells.pop(1, {}).items()}
    return {
        row[1]: {columns[x]: value for x, value in row.items() if x in columns}
        for row in cells.values()
        if 1 in row
    }


def read_sections(data: bytes) -> dict[str, Row]:
    """Skins and strings. A key for the classic look, `file:sd`, outranks the plain one."""
    rows: dict[str, Row] = {}
    row: Row = {}
    for line in map(str.strip, _lines(data)):
        if line.startswith("["):
            row = rows.setdefault(line[1:].partition("]")[0], {})
        elif "=" in line and not line.startswith("//"):
            key, _, value = line.partition("=")
            row[key.strip().lower()] = value.strip().strip('"')
    for row in rows.values():
        row |= {key[:-3]: value for key, value in row.items() if key.endswith(":sd")}
    return rows


def read_strings(data: bytes) -> dict[int, str]:
    """war3map.wts: the texts that `TRIGSTR_12` stands for, by number."""
    strings: dict[int, str] = {}
    number: int | None = None
    body: list[str] | None = None
    for line in _lines(data):
        if body is None:
            if start := _STRING_START.match(line):
                number = int(start[1])
            elif line.startswith("{") and number is not None:
                body = []
        elif line == "}" and number is not None:
            strings.setdefault(number, "\n".join(body))
            number = body = None
        else:
            body.append(line)
    return strings


def _lines(data: bytes) -> list[str]:
    check_size(len(data), MAX_FILE_SIZE)
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        # A few bad bytes are damage. With nothing else beyond ASCII it is an old editor's text.
        text = data.decode("utf-8-sig", "replace")
        if text.replace("\ufffd", "").isascii():
            text = data.decode("cp1252", "replace")
    return [line.rstrip() for line in re.split("\r\n?|\n", text)]

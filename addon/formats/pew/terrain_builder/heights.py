"""The ESRI grid (.asc). Terrain Builder takes its values as vertices, so nothing is shifted."""

import re
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...errors import WartableError
from ...kinds import identify
from ...reporting import counted, progress, quoted, warn
from .. import plain_text
from ..data import MAX_METRES, MAX_SIDE, Island

EASTING = 200_000  # where Terrain Builder puts every map's west edge
_HEADER_LINE = re.compile(r'\s*+"?([A-Za-z_]{2,})"?[ \t\xa0;=:,]++([^\n]*)')
_KEYS = re.compile(r"n(cols|rows)|[xy]ll(corner|center)|cellsize|d[xy]|nodata(_value)?")
_LETTERS_AT_ONCE = 1 << 20


@dataclass
class Grid:
    heights: Floats  # [north, east], south-west first
    cell_size: float
    origin: tuple[float, float] = (EASTING, 0.0)


def write_heights(island: Island) -> bytes:
    rows, columns = island.heights.shape
    header = (
        f"ncols         {columns}\nnrows         {rows}\n"
        f"xllcorner     {EASTING:f}\nyllcorner     {0:f}\n"
        f"cellsize      {island.header.cell_size:f}\nNODATA_value  -9999\n"
    )
    line = b" ".join([b"%.7g"] * columns) + b"\n"
    lines = [header.encode()]
    for row in island.heights[::-1]:
        lines.append(line % tuple(row.astype(np.float64).round(4).tolist()))
        progress(0.3 + 0.4 * len(lines) / rows)
    return b"".join(lines)


def read(data: bytes) -> Grid:
    text = plain_text.decode(data, "a height grid (.asc)")
    mark = "." if "." in text else ","
    header: dict[str, float] = {}
    start = 0
    while (match := _HEADER_LINE.match(text, start)) and _KEYS.fullmatch(key := match[1].lower()):
        word, line = match[2].strip(' \t;,"'), plain_text.line_at(text, match.start(1))
        is_gap = key.startswith("nodata") and word.lower().startswith(("nan", "-3.4", "-1.79"))
        header[key] = np.nan if is_gap else plain_text.number(word, key, line, mark)
        start = match.end()
    if not header:
        kind = identify(data)
        found = f"this is {kind.value}" if kind else f"it begins with {quoted(text.strip(), 20)}"
        raise WartableError(f"expected a height grid that begins with ncols, but {found}.", line=1)
    shape, cell_size = _checked_header(header)
    values = _read_values(text, start, mark)
    if len(values) != shape[0] * shape[1]:
        raise WartableError(
            f"the header promises {shape[1]:,}x{shape[0]:,} heights, {shape[0] * shape[1]:,} in "
            f"all, but there are {len(values):,}.",
            line=plain_text.line_at(text, len(text.rstrip())),
        )
    _fill_gaps(values, header.get("nodata_value", header.get("nodata", -9999)))
    east, north = (header.get(f"{xy}llcorner", header.get(f"{xy}llcenter", 0)) for xy in "xy")
    return Grid(values.reshape(shape)[::-1].astype(np.float32), cell_size, (east, north))


def _checked_header(header: dict[str, float]) -> tuple[tuple[int, int], float]:
    if "dx" in header and header["dx"] != header.get("dy"):
        raise WartableError("dx and dy differ, but an island's cells are square.")
    header.setdefault("cellsize", header.get("dx", np.nan))
    for key, least, most in (
        ("ncols", 2, MAX_SIDE),
        ("nrows", 2, MAX_SIDE),
        ("cellsize", 1e-3, 1e5),
    ):
        if np.isnan(value := header.get(key, np.nan)):
            raise WartableError(f"the header has no {key}.", line=1)
        if not least <= value <= most or (key != "cellsize" and value % 1):
            kind = "a size in metres" if key == "cellsize" else "a whole number"
            raise WartableError(f"{key} is {value:g}; it must be {kind} from {least} to {most:,g}.")
    return (int(header["nrows"]), int(header["ncols"])), float(np.float32(header["cellsize"]))


def _read_values(text: str, start: int, mark: str) -> Floats:
    parts = [np.empty(0)]
    while start < len(text):
        end = text.find("\n", start + _LETTERS_AT_ONCE) + 1 or len(text)
        piece = text[start:end].replace(";", " ")
        try:
            parts.append(np.array(piece.replace(mark, ".").split(), np.float64))
        except ValueError:
            first = plain_text.line_at(text, start)
            lines = enumerate(piece.split("\n"), first)
            words = ((word, number) for number, line in lines for word in line.split())
            parts.append(np.array([plain_text.number(w, "a height", n, mark) for w, n in words]))
        progress(0.3 * end / len(text))
        start = end
    return np.concatenate(parts)


def _fill_gaps(values: Floats, no_data: float) -> None:
    gaps = (values == no_data) | ~(np.abs(values) <= MAX_METRES)
    if gaps.all():
        raise WartableError("no point of the grid has a height.")
    if gaps.any():
        values[gaps] = lowest = values[~gaps].min()
        points = counted(int(gaps.sum()), "point")
        warn(f"there is no height for {points}; the lowest, {lowest:g} m, is used there.")

"""Turning object lists and libraries into an island's templates and objects."""

from dataclasses import replace

import numpy as np

from ...arrays import Array, Floats, Ints
from ...errors import WartableError
from ...reporting import counted, listed, naming, note, quoted, warn
from .. import ground
from ..data import MAX_METRES, MAX_TEMPLATES, Island, Template, new_objects
from ..project.libraries import Entry, path_key
from ..project.survey import Survey
from ..templates import full_path, template_for
from ..text import decode, encode
from .heights import EASTING
from .object_lists import ObjectList

ELEVATIONS = ("AUTO", "RELATIVE", "ABSOLUTE")


class Placer:
    """Adds to an island the templates that lists need, and works out where their objects stand."""

    def __init__(
        self, island: Island, entries: list[Entry], survey: Survey, code_page: str
    ) -> None:
        self.island, self.survey, self.code_page = island, survey, code_page
        self.entries = _by_name(entries)
        self.origins = [(float(EASTING), 0.0), (0.0, 0.0)]
        self._rows = {
            decode(template.name, code_page).lower(): row
            for row, template in reversed(list(enumerate(island.templates)))
        }
        self._next_id = max((template.id for template in island.templates), default=0) + 1

    def objects(self, objects: ObjectList, elevation: str = "AUTO") -> Array:
        """Rows for the object table, without slots and IDs."""
        if elevation not in ELEVATIONS:
            raise WartableError(f"Heights are one of {', '.join(ELEVATIONS)}, not {elevation}.")
        with naming(objects.file):
            rows = self._template_rows(objects)
            table = new_objects(len(rows))
            table["template"] = np.array([item.id for item in self.island.templates])[rows]
            table["size"] *= objects.numbers[:, 5]
            if len(table):
                self._position(table, objects, rows, elevation)
        return table

    def row_for(self, name: str, count: int) -> int:
        """The place among the templates of the one so named, which is added if need be."""
        if name.lower() not in self._rows:
            if len(self.island.templates) >= MAX_TEMPLATES:
                raise WartableError(
                    f"there are over {MAX_TEMPLATES:,} templates, Wartable's limit."
                )
            self._rows[name.lower()] = len(self.island.templates)
            self.island.templates.append(self.template(name, count, self._next_id))
            self._next_id += 1
        return self._rows[name.lower()]

    def entry(self, name: str) -> Entry | None:
        """From the chosen libraries, else from any in the project."""
        return self.entries.get(name.lower()) or self.survey.by_name.get(name.lower())

    def template(self, name: str, count: int, number: int) -> Template:
        entry = self.entry(name) or Entry(name, guessed_path(name))
        path = entry.path.replace("/", "\\").lstrip("\\")
        folder = decode(full_path(self.island.header.model_folder, b""), self.code_page)
        if path.lower().startswith(folder.lower()):
            path = path[len(folder) :]
        elif self.entry(name):
            warn(
                f"export puts the island's model folder in front of {path}. Clear it under Header."
            )
        measure = entry.measure or self.survey.look(entry.path, count).measure
        centre = entry.centre or (measure.centre if measure else None)
        return replace(
            template_for(number, encode(path, self.code_page)),
            name=encode(entry.name, self.code_page),
            colour=entry.colour,
            outline=entry.outline,
            bounds=measure.bounds if measure else (0.0, 0.0),
            centre=centre or (0.0, 0.0, 0.0),
            centre_is_unknown=centre is None,
            measure=measure if measure and measure.centre == centre else None,
        )

    def _template_rows(self, objects: ObjectList) -> Ints:
        counts = np.bincount(objects.templates, minlength=len(objects.names)).tolist()
        unknown = [n for n in objects.names if n.lower() not in self._rows and not self.entry(n)]
        rows = [self.row_for(*pair) for pair in zip(objects.names, counts, strict=True)]
        if unknown:
            names = listed([quoted(name, 64) for name in unknown])
            warn(f"no library has {names}. Stand-ins are shown until you add one that does.")
        return np.array(rows, np.int64)[objects.templates]

    def _position(self, table: Array, objects: ObjectList, rows: Ints, elevation: str) -> None:
        axes, given = objects.axes(), objects.numbers[:, 6]
        centres = np.array([template.centre for template in self.island.templates])[rows]
        offsets = np.einsum("nij,nj->ni", axes, centres)
        east, north = self._on_map(objects.numbers[:, :2]).T
        under_foot = ground.height_at(self.island, east - offsets[:, 0], north - offsets[:, 2])
        if elevation == "AUTO":
            nearer_ground = np.median(np.abs(given - under_foot)) < np.median(np.abs(given))
            elevation = "ABSOLUTE" if nearer_ground else "RELATIVE"
            note(f"The heights in {objects.file or 'the list'} are taken as {elevation.lower()}.")
        above = given - under_foot * (elevation == "ABSOLUTE")
        position = np.column_stack([east, under_foot + above + offsets[:, 1], north])
        table["matrix"] = np.dstack([axes, position]).clip(-MAX_METRES, MAX_METRES)
        table["elevation"] = above

    def _on_map(self, places: Floats) -> Floats:
        """Less the origin that puts most of them on the island."""
        size = np.array(self.island.heights.shape[::-1]) * self.island.header.cell_size
        strays = [
            (np.abs(places - at - size / 2) > size / 2).any(axis=1).sum() for at in self.origins
        ]
        if fewest := int(min(strays)):
            warn(f"the island does not reach to {counted(fewest, 'object')} of this list.")
        return np.asarray(places - self.origins[int(np.argmin(strays))])


def guessed_path(name: str) -> str:
    """For a template that no library has."""
    return name if name.lower().endswith(".p3d") else f"{name}.p3d"


def _by_name(entries: list[Entry]) -> dict[str, Entry]:
    named: dict[str, Entry] = {}
    for entry in filter(lambda entry: entry.name and entry.path, entries):
        first = named.setdefault(entry.name.lower(), entry)
        if path_key(first.path) != path_key(entry.path):
            warn(f"Two templates are called {quoted(entry.name)}. {first.path} is used.")
    return named

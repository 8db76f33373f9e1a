"""What the project knows of each template's model: its mesh, or at least its size and centre."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from ...files import read_file, read_head
from ...reporting import progress
from .. import ground
from ..data import Island
from ..models import mlod, odol
from ..models.data import Lod, Measure
from ..templates import full_path
from ..text import decode
from . import libraries
from .search import Project, or_warning, read_or_warn


@dataclass
class Look:
    measure: Measure | None = None
    lod: Lod | None = None
    folder: Path | None = None  # of the model


class Survey:
    """Reads each model once."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._looks: dict[str, Look] = {}

    def replace_estimates(self, island: Island, code_page: str) -> None:
        """Give the true centre and size to the templates that had a guess. No object moves."""
        uses = uses_in(island) if any(item.centre_is_estimate for item in island.templates) else {}
        changed: list[int] = []
        for row, template in enumerate(island.templates):
            if template.centre_is_estimate:
                path = decode(full_path(island.header.model_folder, template.path), code_page)
                if measure := self.look(path, uses.get(template.id, 0)).measure:
                    island.templates[row] = template.measured(measure)
                    changed.append(template.id)
                    progress(0.2 + 0.1 * row / len(island.templates))
        if changed:
            table = island.objects.table
            chosen = np.isin(table["template"], changed)
            table["elevation"][chosen] = ground.clearance(island, table[chosen]).clip(-1e9, 1e9)

    def look(self, model: str, count: int) -> Look:
        """`count` is how many objects show the model."""
        key = libraries.path_key(model)
        if key not in self._looks:
            look = self._from_model(model, count) if model else None
            self._looks[key] = look or Look(self._measures.get(key))
        return self._looks[key]

    def _from_model(self, model: str, count: int) -> Look | None:
        if not (path := self.project.find(model, (".p3d",))):
            return None
        with or_warning(path):
            head = read_head(path, odol.HEAD_SIZE)
            if head.startswith(odol.SIGNATURE):
                return Look(odol.read(head))
            source = mlod.read(read_file(path, mlod.MAX_FILE_SIZE))
            return Look(source.measure, source.lod_for(count), path.parent)
        return None

    @cached_property
    def entries(self) -> list[libraries.Entry]:
        """Those of every library in the project."""
        paths = self.project.libraries()
        found = (read_or_warn(path, libraries.read, libraries.MAX_FILE_SIZE) for path in paths)
        return [entry for library in found for entry in library or ()]

    @cached_property
    def by_name(self) -> dict[str, libraries.Entry]:
        return {entry.name.lower(): entry for entry in reversed(self.entries) if entry.path}

    @cached_property
    def _measures(self) -> dict[str, Measure]:
        entries = reversed(self.entries)
        return {libraries.path_key(entry.path): entry.measure for entry in entries if entry.measure}


def uses_in(island: Island) -> dict[int, int]:
    """How many objects show each template, by its ID."""
    rows = island.template_rows(island.objects.table["template"])
    counts = np.bincount(rows + 1, minlength=len(island.templates) + 1)[1:].tolist()
    return {template.id: count for template, count in zip(island.templates, counts, strict=True)}

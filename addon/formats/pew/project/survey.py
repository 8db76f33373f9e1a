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
from . import libraries
from .search import Project, or_warning, read_or_warn


@dataclass
class Look:
    measure: Measure | None = None
    lod: Lod | None = None
    path: Path | None = None  # of the file that has the LOD


class Survey:
    """Reads each model once."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._looks: dict[str, Look] = {}

    def looks(self, island: Island, code_page: str, uses: list[int] | None = None) -> list[Look]:
        """One for each template. `uses` is how many objects show each, if not the island's own."""
        if uses is None:
            rows = island.template_rows(island.objects.table["template"])
            uses = np.bincount(rows + 1, minlength=len(island.templates) + 1)[1:].tolist()
        found = []
        for template, count in zip(island.templates, uses or (), strict=True):
            path = full_path(island.header.model_folder, template.path)
            found.append(self.look(path.decode(code_page, "replace"), count))
            if found[-1].lod:
                progress(len(found) / len(island.templates))
        return found

    def look(self, model: str, count: int) -> Look:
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
            return Look(source.measure, source.lod_for(count), path)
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


def replace_estimates(island: Island, looks: list[Look]) -> list[int]:
    """Give the true centre and size to the templates that had a guess. No object moves.

    Returns their positions among the templates.
    """
    changed = []
    for index, (template, look) in enumerate(zip(island.templates, looks, strict=True)):
        if look.measure and template.centre_is_estimate:
            template.centre, template.bounds = look.measure.centre, look.measure.bounds
            template.measure, template.centre_is_estimate = look.measure, False
            changed.append(index)
    table = island.objects.table
    if changed:
        chosen = np.isin(island.template_rows(table["template"]), changed)
        table["elevation"][chosen] = ground.clearance(island, table[chosen]).clip(-1e9, 1e9)
    return changed

"""Choosing what each template shows, from what the island's project has."""

from dataclasses import replace

from bpy.types import Mesh, Object

from ....formats.pew import Template, text
from ....formats.pew.project.search import Project
from ....formats.pew.project.survey import Look, Survey
from ....formats.pew.templates import full_path
from ...blender.preferences import absolute, search_paths
from ..properties import PewTemplate, part_of
from .shapes import Shapes

_NOTICEABLE = 0.1  # metres


def project_at(island_file: str, data_path: str) -> Project:
    """The chosen folder comes before those of the preferences."""
    drives = [absolute(data_path)] if data_path else []
    island = absolute(island_file) if island_file else None
    return Project(island, [*drives, *search_paths("arma_paths")])


def project_of(root: Object) -> Project:
    part = part_of(root)
    return project_at(part.source_file or part.last_file, part.data_path)


class Dresser:
    """Made for one piece of work, in which it reads each file once."""

    def __init__(self, root: Object, survey: Survey | None = None) -> None:
        self.root, self.survey = root, survey or Survey(project_of(root))
        self.uses: dict[int, int] = {}  # how many objects show each template, by its ID
        self.shapes = Shapes(self.survey.project)

    def look_of(self, template: Template) -> Look:
        part = part_of(self.root)
        folder = part.model_folder.encode(part.code_page, "replace")
        path = text.decode(full_path(folder, template.path), part.code_page)
        return self.survey.look(path if template.path else "", self.uses.get(template.id, 0))

    def mesh_for(self, entry: PewTemplate, template: Template) -> Mesh:
        look = self.look_of(template)
        east, up, north = template.centre
        if measure := look.measure or template.measure:
            lift = measure.centre[1] - up
            entry.shown = "MODEL" if look.lod else "SIZED"
            entry.lift = lift * (abs(lift) > _NOTICEABLE)
        shown = replace(template, measure=measure, centre=(east, up + entry.lift, north))
        return self.shapes.mesh(entry.model_name or f"Template {template.id}", shown, look)

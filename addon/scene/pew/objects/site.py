"""An island as `scene.placed` sees it."""

from dataclasses import replace
from functools import cached_property

import bpy
import numpy as np
from bpy.types import Collection, Object

from ....formats.arrays import Floats, rows_of
from ....formats.pew import Island, Template, ground, text
from ....formats.pew.data import MAX_SLOTS, new_objects
from ....formats.reporting import progress
from ...blender import attributes, objects
from ...blender.evaluation import base_mesh
from ...blender.narrowing import mesh_of
from ...placed.placements import Placements
from ...placed.site import Imported, Site
from ...placed.templates import add_collection_for
from ...placed.transforms import is_turned
from ...terrain.grid import match_vertices
from .. import originals
from ..ground import heights
from ..properties import is_island, part_of
from ..templates import entries
from ..templates.dressing import Dresser
from .engine_axes import from_engine, to_engine

_MOST_FOLDERS = 1000  # one for each template; more would slow down every edit


class IslandSite(Site):
    game, noun, most_slots = "pew", "island", MAX_SLOTS

    def __init__(self, root: Object) -> None:
        super().__init__(root)
        self.code_page: str = part_of(root).code_page
        self._borrowed: dict[Collection, int | None] = {}

    @staticmethod
    def is_root(obj: Object) -> bool:
        return is_island(obj)

    @cached_property
    def templates(self) -> list[Template]:
        """The island's, and then those that its objects bring along from other islands."""
        return entries.gather_templates(self.root)

    @cached_property
    def island(self) -> Island:
        """As it is now, without objects or places."""
        return heights.gather_ground(self.root, self.templates)

    @cached_property
    def dresser(self) -> Dresser:
        return Dresser(self.root)

    @cached_property
    def kept(self) -> originals.Originals:
        return originals.read_objects(self.root)

    def read_imported(self) -> Imported:
        kept = self.kept
        table = kept.objects.table
        location = table["matrix"][:, [0, 2, 1], 3]
        slots = table["slot"].astype(np.int64)
        return Imported(slots, location, kept.clearance, kept.in_region, kept.objects.slot_count)

    def imported_names(self) -> dict[int, str]:
        names = originals.read_names(self.root).items()
        return {slot: text.decode(name, self.code_page) for slot, name in names}

    def imported_rests(self, placements: Placements) -> Floats:
        """Layout 1 kept no rests, but the ground that it had last put all objects on."""
        rests = super().imported_rests(placements)
        if heights.SETTLED not in mesh_of(self.root).attributes:
            return rests
        with base_mesh(self.root) as mesh:
            vertices = match_vertices(mesh, heights.grid_of(self.root), self.root.name)
            settled = attributes.read_or_zeros(mesh, heights.SETTLED, "FLOAT", "POINT")
        then = heights.whole_heights(self.root, vertices.to_grid(settled))
        rows = rows_of(self.imported.slot, placements.source)
        table = self.kept.objects.table[rows[rows >= 0]]
        clearance = ground.clearance(replace(self.island, heights=then), table)
        rests[rows >= 0, 2] += rests[rows >= 0, 3] - clearance
        # Swap Template has moved the origin, and that is no lift either.
        origins, was = self.origins(), self.island.template_rows(table["template"])
        shift = origins[placements.template[rows >= 0]] - origins[was]
        rests[rows >= 0, :3] += np.einsum("nij,nj->ni", placements.axes[rows >= 0], shift)
        return rests

    def clearance(self, placements: Placements) -> Floats:
        table = new_objects(len(placements))
        table["matrix"] = to_engine(placements.location, self._axes_in_file(placements))
        ids = np.array([template.id for template in self.templates], np.uint32)
        table["template"] = ids[placements.template]
        return ground.clearance(replace(self.island, templates=self.templates), table)

    def _axes_in_file(self, placements: Placements) -> Floats:
        """An object that was not turned keeps its imported shear, which Blender cannot show."""
        axes, rows = placements.axes.copy(), rows_of(self.imported.slot, placements.source)
        found = np.flatnonzero(rows >= 0)
        _, imported = from_engine(self.kept.objects.table["matrix"][rows[found]])
        unturned = ~is_turned(axes[found], imported)
        axes[found[unturned]] = imported[unturned]
        return axes

    def origins(self) -> Floats:
        return np.array([item.centre for item in self.templates]).reshape(-1, 3)[:, [0, 2, 1]]

    def folders_of(self, template: int) -> list[tuple[str, str]]:
        entry = self.part.templates[template]
        kind = (entry.kind, f"{self.root.name} {entry.kind.title()}")
        if len(self.templates) > _MOST_FOLDERS:
            return [kind]
        return [kind, (entry.path, entry.model_name or "Unnamed")]

    def fill_templates(self) -> None:
        templates, listed = self.templates, [*self.part.templates]
        names = {
            row: entry.model_name or f"Template {templates[row].id}"
            for row, entry in enumerate(listed)
            if entry.collection is None
        }
        # Blender is fastest when it is given one kind of data at a time, in the order of the names.
        rows = sorted(names, key=lambda row: names[row].lower())
        self.dresser.shapes.choose_colours(templates)
        meshes = []
        for row in rows:
            meshes.append(self.dresser.mesh_for(listed[row], templates[row]))
            progress(0.7 + 0.25 * len(meshes) / len(rows))
        shapes = objects.new_objects([mesh.name for mesh in meshes], meshes)
        collections = [add_collection_for(self, row, names[row]) for row in rows]
        for collection, shape in zip(collections, shapes, strict=True):
            collection.objects.link(shape)

    def borrow(self, collection: Collection) -> int | None:
        if collection not in self._borrowed:
            self._borrowed[collection] = self._add_borrowed(collection)
        return self._borrowed[collection]

    def _add_borrowed(self, collection: Collection) -> int | None:
        others = (part_of(obj) for obj in bpy.data.objects if is_island(obj))
        found = (
            entries.gather_template(entry, part.code_page)
            for part in others
            for entry in part.templates
            if entry.collection == collection
        )
        if (template := next(found, None)) is None:
            return None
        paths = [item.path.lower() for item in self.templates]
        if template.path.lower() in paths:
            return paths.index(template.path.lower())
        self.templates.append(replace(template, id=entries.next_id(self.templates)))
        return len(self.templates) - 1

    def adopt_borrowed(self) -> bool:
        borrowed = self.templates[len(self.part.templates) :]
        entries.add_entries(self.root, borrowed)
        self.fill_templates()
        return bool(borrowed)

"""An Arma island out of Blender."""

from dataclasses import dataclass, replace

import bpy
from bpy.types import Object

from ...formats.arrays import Ints
from ...formats.errors import WartableError
from ...formats.pew import Island, text
from ...formats.reporting import progress
from ..roots import check_layout, check_placement
from ..terrain.grid import as_shown
from . import drawings, empties, originals, places, points, scatter, table, terrain
from .members import Members, members_of
from .placements import NEW, Placements, by_group, joined
from .properties import is_island, part_of
from .templates import Catalogue
from .texts import HEADER_TEXTS


@dataclass
class Gathered:
    island: Island
    root: Object
    members: Members
    groups: list[Placements]  # the empties, then each points object, then what is scattered
    slots: Ints

    def remember_new_ids(self) -> None:
        """After a successful export: missions may now refer to the new objects' IDs too."""
        slots = by_group(self.slots, self.groups)
        empties.stamp(self.root, self.members.empties, self.groups[0], slots[0])
        remembered = [slots[0]]
        for obj, group, own in zip(self.members.points, self.groups[1:], slots[1:], strict=False):
            if points.stamp(obj, group, own):
                remembered.append(own)
        # What cannot remember its ID, such as a scatter, must find the same ones free next time.
        part, highest = part_of(self.root), max(int(own.max(initial=NEW)) for own in remembered)
        if not self.root.library and highest >= part.next_slot:
            part.next_slot = highest + 1


def gather(root: Object) -> Gathered:
    part = part_of(root)
    check_layout(root, part)
    check_placement(root)
    catalogue = Catalogue(root)
    island = gather_ground(root, catalogue)
    progress(0.2)

    imported = originals.read_objects(root)
    members = members_of(root, catalogue)
    if imported.in_region.any() and not (members.empties or members.points):
        _refuse_bare_copy(root)
    groups = [
        empties.read_empties(root, members.empties, catalogue),
        *(points.read_points(root, obj, imported) for obj in members.points),
        scatter.read_scattered(root, members.scatterers, catalogue),
    ]
    progress(0.5)
    placements = joined(groups)
    slots = table.assign_slots(placements, imported, part.next_slot)
    table.gather_objects(island, placements, slots, imported, part.code_page)
    listed = enumerate(catalogue.templates)
    island.templates = [template for index, template in listed if index not in catalogue.unlisted]
    island.places = places.gather_places(root, members.places)
    drawings.warn_of_edited_drawings(root, members.drawings)
    progress(0.8)
    return Gathered(island, root, members, groups, slots)


def gather_ground(root: Object, catalogue: Catalogue) -> Island:
    """The island with its terrain, templates and kept sections, but no objects or places."""
    part, header = part_of(root), originals.read_header(root)
    header = replace(header, version=part.version, segment_size=part.segment_size)
    for field in HEADER_TEXTS:
        edited = text.encode(getattr(part, field), part.code_page, getattr(header, field))
        setattr(header, field, edited)
    with as_shown(root, terrain.grid_of(root)) as (mesh, vertices, heights):
        island = Island(header, terrain.whole_heights(root, heights), catalogue.templates)
        originals.restore_sections(root, island)
        terrain.apply_surface(root, mesh, vertices, island)
    return island


def _refuse_bare_copy(root: Object) -> None:
    """A terrain that was duplicated or appended by itself has not had its objects deleted."""
    token = part_of(root).token
    relatives = (obj for obj in bpy.data.objects if obj != root and part_of(obj).token == token)
    if any(is_island(obj) or part_of(obj).role in ("OBJECT", "POINTS") for obj in relatives):
        raise WartableError(
            f'"{root.name}" has none of its objects in this scene. Duplicate or append an island '
            "by its whole collection."
        )

"""Where things are on an island, for going there."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Object
from mathutils import Vector
from numpy.typing import ArrayLike

from ....formats.errors import WartableError
from ....formats.pew import Template, ground
from ....formats.reporting import collecting, note, quoted
from ...blender.evaluation import relative_matrix, world_matrix
from ...placed.members import members_of
from ...placed.roster import Roster, read_roster
from ..ground import heights
from ..properties import part_of, with_role
from .site import IslandSite

_PLACE_RADII = (40.0, 250.0)
_LEAST_SIZE = 6.0


@dataclass
class Spot:
    obj: Object  # to select
    position: Vector  # in the world
    radius: float


def name_of(place: Object) -> str:
    return " ".join(getattr(place.data, "body", "").split()) or part_of(place).class_name


def of_place(site: IslandSite, name: str) -> Spot:
    """By its name or its class, in any letter case; failing that, by a part of its name."""
    places, wanted = with_role(members_of(site).parts, "PLACE"), name.strip().casefold()
    names = {obj: (name_of(obj).casefold(), part_of(obj).class_name.casefold()) for obj in places}
    fitting = [obj for obj in places if wanted in names[obj] or name == obj.name]
    fitting += [obj for obj in places if wanted in names[obj][0]]
    if not fitting:
        raise WartableError(f"The island has no place called {quoted(name)}.")
    east, north = relative_matrix(fitting[0], site.root)[:2, 3:]
    up = max(float(ground.height_at(site.island, east, north)[0]), 0)
    radius = float(np.clip(max(part_of(fitting[0]).size) / 2, *_PLACE_RADII))
    return Spot(fitting[0], _in_world(site, (east[0], north[0], up)), radius)


def of_id(site: IslandSite, number: int) -> Spot:
    roster, table = _roster(site), site.kept.objects.table
    slots = table["slot"][table["id"] == number]
    rows = np.flatnonzero(roster.placements.slot == (slots[0] if len(slots) else number))
    if not len(rows):
        raise WartableError(f"No object in the scene has the ID {number}.")
    return _spot(site, roster, int(rows[0]))


def template_named(site: IslandSite, name: str) -> int:
    """Its place in the list. Of several so named, the active one."""
    if not name:
        raise WartableError("Give a place, an object's ID or a template to go to.")
    names = [entry.model_name.casefold() for entry in site.part.templates]
    rows = [row for row, own in enumerate(names) if own == name.casefold()]
    if not rows:
        raise WartableError(f"The island has no template called {quoted(name)}.")
    return site.part.active_template if site.part.active_template in rows else rows[0]


def of_template(site: IslandSite, template: int, visit: int) -> Spot:
    """Each `visit` gives the next of its objects."""
    roster, name = _roster(site), site.part.templates[template].model_name
    rows = np.flatnonzero(roster.placements.template == template)
    if not len(rows):
        raise WartableError(f"No object shows the template {quoted(name)}.")
    note(f"{name}: object {visit % len(rows) + 1:,} of {len(rows):,}.")
    return _spot(site, roster, int(rows[visit % len(rows)]))


def reach_of(template: Template) -> float:
    """The radius of a view that shows one of its objects with its surroundings."""
    sides = (side for side in template.bounds if side < 1000)
    return 1.5 * max(*sides, 2 * template.centre[1], _LEAST_SIZE)


def _roster(site: IslandSite) -> Roster:
    with collecting():  # doubts about IDs are for export to raise
        return read_roster(site, members_of(site))


def _spot(site: IslandSite, roster: Roster, row: int) -> Spot:
    singles, placements = roster.members.empties, roster.placements
    ends = np.cumsum([1] * len(singles) + [len(own.placements) for own in roster.points.values()])
    obj = [*singles, *roster.points][int(np.searchsorted(ends, row, "right"))]
    reach = reach_of(site.templates[placements.template[row]])
    return Spot(obj, _in_world(site, placements.location[row]), reach)


def dry_land(site: IslandSite, near: Vector | None) -> Vector:
    """A place if that is above the sea; else the nearest that is, or that to the middle."""
    window = part_of(site.root).window
    points = heights.grid_of(site.root).positions(site.island.heights[heights.slices(window)])
    points = points.reshape(-1, 3)
    target = (points[0] + points[-1]) / 2
    if near is not None:
        target = np.linalg.pinv(world_matrix(site.root))[:3] @ (*near[:], 1)
        if target[2] > 0:
            return near
    land = points[points[:, 2] > 0] if points[:, 2].max() > 0 else points
    return _in_world(site, land[np.linalg.norm((land - target)[:, :2], axis=1).argmin()])


def _in_world(site: IslandSite, position: ArrayLike) -> Vector:
    return Vector((world_matrix(site.root)[:3] @ np.append(position, 1)).tolist())

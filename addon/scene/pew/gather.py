"""An Arma island out of Blender."""

from dataclasses import dataclass, replace

import numpy as np
from bpy.types import Object

from ...formats.pew import Island
from ...formats.reporting import progress
from ..placed import grounding
from ..placed.members import members_of, refuse_bare_copy, warn_of_unwritten
from ..placed.roster import Roster, read_roster
from ..roots import check_layout, check_placement
from . import drawings, places
from .objects import table
from .objects.site import IslandSite
from .properties import part_of, with_role

_ADVICE = "An object must instance a template's collection, and Add Place makes a text a place."


@dataclass
class Gathered:
    island: Island
    roster: Roster  # to remember the new IDs, once the file is written


def gather(root: Object) -> Gathered:
    check_layout(root, part_of(root))
    check_placement(root)
    site = IslandSite(root)
    island = replace(site.island)
    progress(0.2)

    members = members_of(site)
    refuse_bare_copy(site, members)
    roster = read_roster(site, members, with_scattered=True)
    progress(0.5)
    placements = roster.placements
    displaced = table.gather_objects(island, placements, roster.slots, site.kept, site.code_page)
    # A scatter stands where its own rules put it.
    suspects = (displaced | placements.has_rest)[: len(placements) - len(roster.scattered)]
    grounding.warn_of_adrift(site, placements.take(np.flatnonzero(suspects)))

    unlisted = {row for row, entry in enumerate(site.part.templates) if entry.is_unlisted}
    island.templates = [item for row, item in enumerate(site.templates) if row not in unlisted]
    island.places = places.gather_places(root, with_role(members.parts, "PLACE"))
    drawings.warn_of_edited_drawings(root, with_role(members.parts, "DRAWING"))
    warn_of_unwritten(site, members, _ADVICE)
    progress(0.8)
    return Gathered(island, roster)

"""Giving templates their true centres after import, without changing what the island means.

Objects from a WRP are where their centres are, so they stay, and their heights above the ground
change. Objects from Terrain Builder's lists have their heights, so they rise.
"""

from dataclasses import replace

import numpy as np

from ....formats.arrays import Array, Floats
from ....formats.pew import Template, ground
from ....formats.pew.data import new_objects
from ....formats.reporting import collecting
from ...blender.evaluation import object_mode
from ...blender.objects import lineage
from ...blender.ownership import require_ours
from ...placed import empties, points
from ...placed.members import members_of
from ...placed.placements import Placements
from .. import originals
from ..objects.engine_axes import to_engine
from ..objects.site import IslandSite
from . import entries


def replace_templates(site: IslandSite, better: dict[int, Template]) -> None:
    """`better` is by position in the list. `site` is out of date afterwards."""
    if not better:
        return
    old = replace(site.island, templates=site.templates)
    new = replace(old, templates=[better.get(row, item) for row, item in enumerate(old.templates)])
    ids = np.array([template.id for template in old.templates], np.uint32)
    on_feet = ids[[template.centre_is_unknown for template in old.templates]]

    def changes(table: Array) -> tuple[Floats, Floats]:
        """How far each object rises, and how much its height above the ground grows."""
        growth = ground.clearance(new, table) - ground.clearance(old, table)
        rises = np.isin(table["template"], on_feet)
        return -growth * rises, growth * ~rises

    def apply(placements: Placements) -> Floats:
        table = new_objects(len(placements))
        table["matrix"] = to_engine(placements.location, placements.axes)
        table["template"] = ids[placements.template]
        rise, growth = changes(table)
        placements.location[:, 2] += rise
        placements.rest = placements.rest + np.column_stack([0 * rise, 0 * rise, rise, growth])
        return rise

    members = members_of(site)
    require_ours(site.root, *members.points)
    with object_mode(), collecting():  # doubts about IDs are for export to raise
        for obj in members.points:
            points.require_editable(site, obj)
        clouds = {obj: points.read_points(site, obj).placements for obj in members.points}
        placements = empties.read_empties(site, members.empties)
        if apply(placements).any():
            objects = enumerate(members.empties)
            for row, obj in sorted(objects, key=lambda pair: len([*lineage(pair[1])])):
                empties.move_to(obj, site.root, placements.location[row])
        for row in np.flatnonzero(placements.has_rest):
            empties.set_rest(site, members.empties[row], placements.rest[row])
        for obj, cloud in clouds.items():
            apply(cloud)
            points.update_points(site, obj, cloud)
    originals.shift(site.root, *changes(site.kept.objects.table))
    for row, template in better.items():
        entries.store(site.part.templates[row], template, site.code_page)

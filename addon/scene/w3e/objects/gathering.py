"""A terrain's objects out of the scene, as the table that saving takes."""

import numpy as np

from ....formats.arrays import Array, Bools, Floats
from ....formats.errors import WartableError
from ....formats.reporting import collecting, warn
from ....formats.w3e.maps.objects.table import NEW, OBJECT, describe, measure_clearance
from ...placed import grounding, transforms
from ...placed.ids import memory
from ...placed.members import members_of, refuse_bare_copy, warn_of_unwritten
from ...placed.placements import Placements
from ...placed.roster import Roster, read_roster
from ..ground.fields import as_letters
from ..maps import kept
from .adding import axes_of
from .site import MapSite, is_unit

_ADVICE = "An object must instance the collection of one of the terrain's types."
# In game units. The mesh's triangles, which things are scattered on, are not quite the surface.
_ROUNDING, _LIFTED, _ON_THE_MESH = 0.02, 1, 16


def gather_objects(
    site: MapSite, follow_doodads: bool, follow_units: bool
) -> tuple[Array, Roster] | None:
    """None if the terrain was duplicated or appended without its objects."""
    members = members_of(site)
    if len(site.table) and not (members.empties or members.points):
        # Units cannot be deleted, so where they are gone too, nobody meant to.
        if site.table["is_unit"].any() or not memory.is_vouched_for(site.root.session_uid):
            warn(f'"{site.root.name}" has none of its objects here, so the map keeps its own.')
            return None
        refuse_bare_copy(site, members)
    roster = read_roster(site, members, with_scattered=True)
    warn_of_unwritten(site, members, _ADVICE)
    placements = roster.placements
    sources = np.where(placements.source < len(site.table), placements.source, NEW)
    originals = np.append(site.table, np.zeros(1, OBJECT))[sources]
    table = originals.copy()
    table["slot"], table["source"] = roster.slots, sources
    is_scattered = np.arange(len(table)) >= len(table) - len(roster.scattered)
    table["slot"][is_scattered] = NEW  # they are known by their places alone

    _set_types(site, table, placements)
    position = placements.location.astype(np.float64) / site.scale
    if not (np.abs(position) < 1e6).all() or not np.isfinite(placements.axes).all():
        raise WartableError("The place or the scale of an object is not a usable number. Reset it.")
    table["position"] = position
    _set_axes(table, placements.axes, is_new=sources == NEW)
    follows = np.where(table["is_unit"], follow_units, follow_doodads) & ~is_scattered
    _set_heights(site, table, placements, follows, is_scattered)
    is_same = np.abs(table["position"] - originals["position"]) < _ROUNDING
    table["position"] = np.where(
        is_same & (sources != NEW)[:, None], originals["position"], table["position"]
    )
    measure_clearance(table, site.terrain)
    return table, roster


def _set_types(site: MapSite, table: Array, placements: Placements) -> None:
    entries = site.part.templates
    types = np.array([as_letters(entry.type_id).encode("latin-1") for entry in entries], "S4")
    numbers = [(is_unit(own), own.player, own.variation, own.variations) for own in entries]
    units, owners, shown, counts = np.array(numbers)[placements.template].T
    is_same_type = table["type"] == types[placements.template]
    # A stand-in shows every variation, so a new object may as well take any.
    any_one = np.abs(placements.location[:, :2].sum(axis=1) * 997).astype(np.int64) % counts.clip(1)
    any_one = np.where(table["slot"] == NEW, any_one, table["slot"] % counts.clip(1))
    table["variation"] = np.select([shown >= 0, is_same_type], [shown, table["variation"]], any_one)
    table["type"], table["is_unit"], table["owner"] = types[placements.template], units, owners


def _set_axes(table: Array, axes: Floats, is_new: Bools) -> None:
    """What was not turned or scaled keeps its own numbers."""
    changed = is_new | transforms.is_turned(axes, axes_of(table))
    rotations, scales = transforms.decompose(axes[changed])
    table["angle"][changed], table["scale"][changed] = rotations[:, 2], scales
    upside_down = changed.copy()  # mirrored in Z, or in X and Y at once
    upside_down[changed] = np.cos(rotations[:, 0]) < 0
    table["scale"][upside_down, 1:] *= -1
    error = np.abs(axes_of(table) - axes).max(axis=(1, 2))
    if len(tilted := table[error > 2e-3 * np.abs(table["scale"]).max(axis=1)]):
        raise WartableError(
            f"{describe(tilted, 'object', 5)} cannot be saved tilted or sheared: a map's objects "
            "turn about Z alone. Clear their X and Y rotation."
        )


def _set_heights(
    site: MapSite, table: Array, placements: Placements, follows: Bools, is_scattered: Bools
) -> None:
    """What stood on the ground stays on it. Any other height is saved as it is seen."""
    rests = grounding.rests_of(site, placements) / site.scale
    x, y, z = table["position"].astype(np.float64).T
    seen = site.clearance(placements)
    wanted = grounding.wanted_clearance(site, placements, seen) / site.scale
    clearance = seen / site.scale
    is_known = np.hypot(x - rests[:, 0], y - rests[:, 1]) < 0.1  # it has not moved sideways
    if not is_known.all():
        with collecting():
            imported = kept.imported_terrain(site.root)
        if imported:  # it may have moved over ground that has changed since
            is_known |= (
                np.abs(site.clearance_over(imported, placements) / site.scale - wanted) < 0.1
            )
    is_known |= table["is_unit"]
    settled = np.where(is_known & follows, wanted, clearance)
    table["position"][:, 2] = z + settled - clearance

    # The World Editor drops a doodad to the ground, unless its height is marked as fixed.
    usual = site.imported_rests(placements)[:, 3] / site.scale
    is_adrift = ~is_known & (
        np.abs(clearance - wanted) > np.where(is_scattered, _ON_THE_MESH, _LIFTED)
    )
    is_raised = ~(np.abs(z - rests[:, 2]) < _ROUNDING)
    is_lifted = (np.abs(wanted - usual) > _LIFTED) | is_adrift & is_raised
    is_adrift &= ~table["fixed"] & ~is_scattered
    table["fixed"] |= is_lifted & ~table["is_unit"]
    if is_adrift.any():
        warn(
            f"A move has left {describe(table[is_adrift], 'doodad')} off the ground. "
            "The map has what you see: use Put Back on Ground in the sidebar, and save again."
        )

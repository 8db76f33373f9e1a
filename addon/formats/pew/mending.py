"""Telling a PEW in the true layout from one that other programs reject, and mending the latter.

The community's description of the format is wrong in places, and files were written from it.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..cursor import Cursor
from ..errors import WartableError
from ..reporting import Finding, note, warn
from . import ground, kept
from .data import SECTIONS, Drawing, Island, Readings
from .numbering import with_ids_as_slots


def check(island: Island) -> list[Finding]:
    """Why other programs would reject this island's PEW, if they would."""
    if island.wrp:  # which is given the true layout as it becomes a PEW
        return []
    faults = _with_true_sections(island)[1]
    if (island.objects.table["id"] != island.objects.table["slot"]).any():
        faults.append("an object's ID is its place in the list")
    if not faults:
        return []
    mend = "Export it with Mend Layout (mend=True), or run `wartable convert --mend`."
    if not island.is_complete:
        mend = "Mend Layout and `wartable convert --mend` need a file that reads to its end."
    cause = f"other programs reject this PEW, which is not in the true layout, where {faults[0]}."
    return [Finding(f"{cause} {mend}", fatal=False)]


def warn_of_layout(island: Island) -> None:
    for finding in check(island):
        warn(finding.message)


def mend(island: Island) -> Island:
    """The same island in the true layout. Each kind of change is reported."""
    if island.wrp:
        return island
    if not island.is_complete:
        raise WartableError(
            f"the layout cannot be mended, since the {SECTIONS[island.readings.sections_read]} "
            "fit no known reading. Write it without mending."
        )
    mended, changes = _with_true_sections(island)
    old, true = island.readings, Readings()
    selections = [item for item in island.selections if len(item.members)]
    conventions = {
        "the heights begin in the south-west": old.height_order != true.height_order,
        "the surface cells begin in the south-west": old.layer_order != true.layer_order,
        "the selections' size leaves out its own bytes": (
            old.selections_shortfall != true.selections_shortfall
        ),
        "an object's normal size is 1, not 100": ground.size_unit(island.objects.table) != 1,
        "no selection is empty": len(selections) < len(island.selections),
    }
    changes += [change for change, is_needed in conventions.items() if is_needed]
    if changes:
        warn(f"mended to the true layout, in which {'; '.join(changes)}.")
    else:
        note("The layout needed no mending.")
    return with_ids_as_slots(
        ground.with_unit_sizes(replace(mended, readings=true, selections=selections))
    )


def _with_true_sections(island: Island) -> tuple[Island, list[str]]:
    """The island with its kept bytes mended but its readings as they were, and what changed."""
    old, changes = island.readings, list[str]()

    def patched(data: bytes, walk: Callable[..., object], *readings: object) -> bytes:
        patches: list[kept.Patch] = []
        walk(Cursor(data), *readings, patches)
        changes.extend(patch.change for patch in patches)
        parts, done = list[bytes](), 0
        for patch in patches:
            parts += [data[done : patch.start], patch.data]
            done = patch.end
        return b"".join([*parts, data[done:]])

    def redrawn(drawing: Drawing, walk: Callable[..., object], *readings: object) -> Drawing:
        return replace(drawing, data=patched(drawing.data, walk, *readings))

    if island.is_complete and not old.second_zone_list:
        changes.append("a second list of zones follows the roads")
    if island.is_complete and old.length_shortfall:
        changes.append("the header's length is that of the whole file")
    if old.place_text != "string":
        changes.append("a place's texts are ordinary strings")
    widths = (old.crossroad_type_size, old.special_part_size)
    mended = replace(
        island,
        catalogues=patched(island.catalogues, kept.read_catalogues, *widths),
        zones=redrawn(island.zones, kept.read_zones, old.zone_ending),
        roads=redrawn(island.roads, kept.read_roads, old.key_part_type_size),
        second_zones=redrawn(island.second_zones, kept.read_second_zones),
        backgrounds=patched(island.backgrounds, kept.read_backgrounds, old.background_flag_size),
    )
    table = island.objects.table
    if max(table["present"].max(initial=0), table["movable"].max(initial=0)) > 1:
        changes.append("an object's flag is at most 1")
        mended.objects = replace(island.objects, table=table.copy())
        for flag in ("present", "movable"):
            mended.objects.table[flag] = np.minimum(table[flag], 1)
    return mended, list(dict.fromkeys(changes))

"""From the objects in the scene to the file's object list, keeping every ID."""

import numpy as np

from ....formats.arrays import Array, Bools, Floats, Ints, batches, rows_of
from ....formats.pew import Island, Objects, ground, text
from ....formats.pew.data import new_objects
from ....formats.reporting import counted, note, warn
from ...placed import transforms
from ...placed.placements import NEW, Placements
from ..originals import Originals
from .engine_axes import from_engine, to_engine


def gather_objects(
    island: Island, placements: Placements, slots: Ints, imported: Originals, code_page: str
) -> Bools:
    """Give an island its objects. It must have its heights, selections and every template.

    Returns which of the placements are not at their imported height above the ground.
    """
    before = imported.objects
    rows = rows_of(before.table["slot"], placements.source)
    table = _inherited(before.table, rows, _size_unit(island, before))
    appended = slots >= before.slot_count
    table["slot"] = slots
    # IDs are slots in all known files. Where they run higher, new ones go on from there.
    lead = max(int(before.table["id"].max()) + 1 - before.slot_count, 0) if len(before) else 0
    table["id"][appended] = slots[appended] + lead
    table["template"] = np.array([item.id for item in island.templates], np.uint32)[
        placements.template
    ]
    for batch in batches(len(table)):
        _apply_transforms(
            table[batch], placements.location[batch], placements.axes[batch], rows[batch] < 0
        )

    names = _names(placements, slots, before.names, code_page)
    if not imported.in_region.all():
        unseen = np.flatnonzero(~imported.in_region)
        table, rows = np.concatenate([table, before.table[unseen]]), np.concatenate([rows, unseen])
        named = np.intersect1d(before.table["slot"][unseen], list(before.names)).tolist()
        names |= {slot: before.names[slot] for slot in named}

    old_clearance = np.append(imported.clearance, np.float32(0))[rows]
    rise = ground.clearance(island, table).astype(np.float32) - old_clearance
    lifted = ~(np.abs(rise) < 1e-5)
    table["elevation"][lifted] += rise[lifted]
    if (np.diff(table["slot"]) < 0).any():
        table = table.take(np.argsort(table["slot"], kind="stable"))
    slot_count = max(before.slot_count, int(slots.max(initial=NEW)) + 1)
    island.objects = Objects(table, slot_count, names)
    _account(island, before, int(appended.sum()))
    return np.asarray((lifted | (rows < 0))[: len(placements)])


def _size_unit(island: Island, before: Objects) -> float:
    if len(before):
        return ground.size_unit(before.table)
    return 1.0 if island.readings.second_zone_list else 100.0


def _inherited(originals: Array, rows: Ints, size_unit: float) -> Array:
    """The imported record of each row; for -1, a new one."""
    default = new_objects(1)
    default["size"] = size_unit
    default["matrix"][:, :, :3] = np.identity(3)
    table = originals.take(rows) if len(originals) else default.repeat(len(rows))
    table[rows < 0] = default
    return table


def _apply_transforms(table: Array, locations: Floats, axes: Floats, is_new: Bools) -> None:
    """Only what the artist has changed is rewritten, so the rest keeps every bit, and its shear."""
    matrices, shown = table["matrix"], to_engine(locations, axes)
    moved = (shown[:, :, 3] != matrices[:, :, 3]).any(axis=1)
    matrices[moved, :, 3] = shown[moved, :, 3]

    turned = transforms.is_turned(axes, from_engine(matrices)[1]) | is_new
    old_scales = ground.scales(table[turned])
    matrices[turned] = shown[turned]
    growth = ground.scales(table[turned]) / np.maximum(old_scales, 1e-9)
    table["size"][turned] *= np.where(np.abs(growth - 1) < 1e-5, 1, growth.round(6))


def _names(
    placements: Placements, slots: Ints, file_names: dict[int, bytes], code_page: str
) -> dict[int, bytes]:
    named = np.flatnonzero(np.isin(placements.source, list(file_names)))
    pairs = zip(slots[named].tolist(), placements.source[named].tolist(), strict=True)
    names = {slot: file_names[source] for slot, source in pairs}
    for row, name in placements.names.items():
        slot = int(slots[row])
        if name or slot in names:
            names[slot] = text.encode(name, code_page, names.get(slot, b""))
    return names


def _account(island: Island, before: Objects, added: int) -> None:
    """Say what came and went, and take deleted objects out of the selections."""
    deleted = len(before) + added - len(island.objects)
    if added:
        note(f"Added {counted(added, 'object')}.")
    if not deleted:
        return
    (warn if deleted == len(before) else note)(f"Deleted {counted(deleted, 'object')}.")
    gone = before.table["id"][rows_of(island.objects.table["slot"], before.table["slot"]) < 0]
    kept = []
    for selection in island.selections:
        stays = ~np.isin(selection.members[:, 0], gone)
        selection.members = selection.members[stays]
        # DePew rejects a selection without objects.
        if stays.any() or not len(stays) or not island.readings.second_zone_list:
            kept.append(selection)
    if emptied := len(island.selections) - len(kept):
        warn(f"Left out {counted(emptied, 'selection')} whose objects are all deleted.")
    island.selections = kept
    if not island.is_complete:
        warn(
            "The file's selections are in its unreadable tail, and may still list deleted objects."
        )

"""Bringing the files of a map into step with a new terrain and with edits of its objects."""

from collections.abc import Callable, Generator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ...arrays import Array, Ints
from ...errors import WartableError
from ...reporting import counted, naming, note, warn
from .. import codec, frames, geometry
from ..data import Terrain
from ..frames import Sides, area_of
from . import containers as names
from . import doodads, environment, icons, minimap, pathing, shadows, stranding
from .containers import Map
from .info import Info
from .objects import doodad_edits, footprints, history, records, table, unit_edits
from .objects.doodad_edits import Ground
from .objects.records import HEAD, Records
from .objects.table import OBJECT, ObjectEdits, ObjectTypes
from .script import Script

_Parsed = TypeVar("_Parsed")
_NO_EDITS = ObjectEdits(np.zeros(0, OBJECT), np.zeros(0, OBJECT))
_FIRST_WITH_SKINS = (1, 32)
_OTHER_MINIMAPS = ("war3mapMap.tga", "war3mapMap.dds")
_RAW = np.dtype((np.void, HEAD.itemsize))


@dataclass(frozen=True)
class Following:
    """What follows the ground. A new size is carried into every file regardless."""

    pathing: bool = True
    doodads: bool = True
    units: bool = True
    shadows: bool = True
    minimap: bool = True


class Revision:
    """The new contents of a map's files. Nothing is written here."""

    def __init__(
        self, source: Map, new: Terrain, types: ObjectTypes | None, overpainted: Array | None = None
    ) -> None:
        self.source, self.types = source, types
        # By the last save, and after `revise` by this one
        self.overpainted = np.zeros(0, pathing.OVERPAINTED) if overpainted is None else overpainted
        self.old, self.new = source.terrain(), new
        self.files: dict[str, bytes] = {}
        self.sides = frames.growth(area_of(self.old), area_of(new))
        self._revised: dict[str, Records] = {}
        self._faults: dict[str, WartableError] = {}
        self._put(names.TERRAIN, codec.write(new))
        self._info = self._parsed(names.INFO, Info)
        self.ground = self._ground()

    def revise(
        self,
        following: Following,
        edits: ObjectEdits | None,
        paint: NDArray[np.uint16] | None,
        *,
        is_same_map: bool,
    ) -> Ints:
        """Fill `files`. Returns the editor ID that each of our objects has in this map."""
        edits = edits or _NO_EDITS
        old_units, units = self._revise_units(edits, following.units, is_same_map)
        stranding.check(self.source, self.ground, old_units, units, self._script)
        old_doodads, new_doodads, ids = self._revise_doodads(edits, following.doodads, is_same_map)
        self._revise_setting()
        has_changed = names.TERRAIN in self.files or names.DOODADS in self.files
        has_paint = paint is not None or len(self.overpainted)
        if (has_changed and following.pathing) or any(self.sides) or has_paint:
            self._revise_pathing(old_doodads, new_doodads, paint, follow=following.pathing)
        if any(self.sides) or (following.shadows and self._is_reshaped):
            with self._updating(names.SHADOWS) as data:
                cast = shadows.refresh(data, self.old, self.new, recast=following.shadows)
                self._put(names.SHADOWS, cast)
        if following.shadows and names.DOODADS in self.files:
            has_shadows = any(self._parsed(names.SHADOWS, bytes) or b"")
            if has_shadows and self.types:
                shadows.warn_of_stale(table.displaced(old_doodads, new_doodads), self.types)
        if following.minimap and has_changed:
            self._revise_minimap(old_doodads, new_doodads)
        areas = (self.ground.old_playable, self.ground.playable)
        if following.minimap and (names.UNITS in self.files or areas[0] != areas[1]):
            with self._updating(names.ICONS) as data:
                self._put(names.ICONS, data and icons.refresh(data, old_units, units, *areas))
        if self._info:
            self._put(names.INFO, bytes(self._info.data))
        if self.files and self._script:
            self._put(self._script.name, self._script.to_bytes())
        is_unit, all_ids = edits.now["is_unit"], edits.now["id"].copy()
        all_ids[is_unit], all_ids[~is_unit] = table.earlier_ids(edits, units=True), ids
        for chosen, name in (
            () if is_same_map else ((is_unit, names.UNITS), (~is_unit, names.DOODADS))
        ):
            all_ids[chosen] = table.ids_by_place(self._revised.get(name), edits.now[chosen])
        return all_ids

    def _ground(self) -> Ground:
        old, new, info = self.old, self.new, self._info
        is_listed = info is not None and info.fits(old)
        for what, theirs, ours in (
            ("size", old.size_text, new.size_text),
            ("tileset", old.tileset, new.tileset),
        ):
            if theirs != ours and not is_listed:
                raise WartableError(
                    f"the map's {what} is {theirs}, but the terrain's is {ours}, and its "
                    f"{names.INFO} is missing, damaged or too old to be changed. "
                    "Change it in the World Editor first, or export a .w3e.",
                    file=self.source.path.name,
                )
        if old.offset != new.offset and old.shape == new.shape and not is_listed:
            self.sides = Sides()
            warn(
                f"The terrain begins at {new.offset} and the map's began at {old.offset}, "
                "so its units and doodads now stand on other tiles."
            )
        flagged = frames.margins_of(old), frames.margins_of(new)
        self._old_margins = self._margins = info.margins if info and is_listed else flagged[0]
        playable = area_of(new).inside(self._margins)
        has_room = playable.left < playable.right and playable.bottom < playable.top
        if not has_room or (flagged[0] != flagged[1] and any(flagged[1])):
            self._margins = flagged[1]
        return Ground(
            old, new, area_of(old).inside(self._old_margins), area_of(new).inside(self._margins)
        )

    @cached_property
    def _is_reshaped(self) -> bool:
        return names.TERRAIN in self.files and not (
            self.old.offset == self.new.offset
            and np.array_equal(self.old.ramp, self.new.ramp)
            and np.array_equal(self.old.layer, self.new.layer)
            and np.array_equal(geometry.surface(self.old), geometry.surface(self.new))
        )

    @cached_property
    def _script(self) -> Script | None:
        is_lua = self._info is not None and self._info.is_lua  # a converted map may have both
        for name in sorted(names.SCRIPTS, key=lambda name: name.endswith(".lua") != is_lua):
            if data := self._parsed(name, bytes):
                return Script(name, data)
            if name in self._faults:  # there is one, so nothing can be found in it
                return Script(name, b"")
        return None

    def _records(
        self, name: str, read: Callable[[bytes], Records], *, is_edited: bool, is_needed: bool
    ) -> Records | None:
        found = self._parsed(name, read)
        fault = self._faults.get(name)
        if found is None and is_edited:
            cause = f"{fault}" if fault else f"{self.source.label(name)} is missing."
            raise WartableError(f"{cause} So the objects that you edited cannot be saved.")
        if fault and is_needed:
            warn(f"{fault} It is left as it is, so its objects keep their old heights.")
        return found

    def _revise_units(
        self, edits: ObjectEdits, follow: bool, is_same_map: bool
    ) -> tuple[Array, Array]:
        """The heads of their records, before and after."""
        is_edited, is_needed = table.is_edited(edits, units=True), follow and self._is_reshaped
        found = self._records(
            names.UNITS, records.read_units, is_edited=is_edited, is_needed=is_needed
        )
        if found is None:
            return np.zeros(0, HEAD), np.zeros(0, HEAD)
        if is_same_map:
            history.note_their_moves(found, edits.before[edits.before["is_unit"]], "unit")
        with naming(self.source.path.name):
            result = unit_edits.apply(
                found,
                edits if is_edited else _NO_EDITS,
                self.ground,
                self._script,
                self._info,
                follow=follow,
                is_same_map=is_same_map,
            )
        self._put_records(names.UNITS, result)
        return found.heads, result.heads

    def _revise_doodads(
        self, edits: ObjectEdits, follow: bool, is_same_map: bool
    ) -> tuple[Array, Array, Ints]:
        is_edited, is_needed = table.is_edited(edits, units=False), follow and self._is_reshaped
        found = self._records(
            names.DOODADS, records.read_doodads, is_edited=is_edited, is_needed=is_needed
        )
        ids = table.earlier_ids(edits, units=False)
        if found is None:
            return np.zeros(0, HEAD), np.zeros(0, HEAD), ids
        if is_same_map:
            history.note_their_moves(found, edits.before[~edits.before["is_unit"]], "doodad")
        if not len(found) and self._info and self._info.game_version >= _FIRST_WITH_SKINS:
            found.layout = replace(found.layout, has_skins=True)
        with naming(self.source.path.name):
            result, new_ids = doodad_edits.apply(
                found,
                edits if is_edited else _NO_EDITS,
                self.ground,
                self._script,
                self.types,
                follow=follow,
                is_same_map=is_same_map,
            )
        if any(self.sides) and (
            lost := doodads.shift_terrain_doodads(result, self.sides, self.new)
        ):
            warn(f"{lost:,} of the terrain doodads went with the ground that was cut off.")
        self._put_records(names.DOODADS, result)
        if count := len({*result.heads.view(_RAW).tolist()} - {*found.heads.view(_RAW).tolist()}):
            note(f"Updated {counted(count, 'doodad')}.")
        return found.heads, result.heads, new_ids if is_edited else ids

    def _revise_setting(self) -> None:
        """The info and the script repeat the size and the tileset."""
        old, new, info, ground = self.old, self.new, self._info, self.ground
        if info is None or not info.fits(old):
            return
        if area_of(old) != area_of(new) or self._margins != self._old_margins:
            info.set_size(new, self._margins)
            if self._script and ground.old_playable != ground.playable:
                environment.set_camera_bounds(self._script, ground.old_playable, ground.playable)
            if self._script:
                environment.set_weather_area(self._script, area_of(old), area_of(new))
        if old.tileset != new.tileset:
            info.set_tileset(new.tileset)
            if script := self._script:
                own = info.has_own_light
                environment.set_tileset(script, old.tileset, new.tileset, has_own_light=own)

    def _revise_pathing(
        self,
        old_doodads: Array,
        new_doodads: Array,
        paint: NDArray[np.uint16] | None,
        *,
        follow: bool,
    ) -> None:
        with self._updating(names.PATHING) as data:
            if not data:
                if paint is not None:
                    warn("the map has no such file, so the painted pathing was not saved.")
                return
            cells = pathing.unpainted(pathing.read(data, self.old), self.overpainted, self.old)
            cells = pathing.resized(cells, self.new, self.sides)
            if follow:
                stored, lists = cells, (old_doodads, new_doodads)
                cells = footprints.refreshed(cells, self.ground, self.sides, lists, self.types)
                if count := int((cells != stored).sum()):
                    note(f"Updated {counted(count, 'pathing cell')}.")
            plain, cells = cells, cells if paint is None else pathing.painted(cells, paint)
            self.overpainted = pathing.overpainted(plain, cells, self.new)
            self._put(names.PATHING, pathing.with_cells(data, cells))

    def _revise_minimap(self, old_doodads: Array, new_doodads: Array) -> None:
        ground = self.ground
        if other := next(filter(lambda name: self._parsed(name, len), _OTHER_MINIMAPS), None):
            warn(f"The map has a minimap of its own, {other}, which is left as it is.")
        with self._updating(names.MINIMAP) as data:
            if data:
                before = minimap.render(self.old, ground.old_playable, old_doodads, self.types)
                after = minimap.render(self.new, ground.playable, new_doodads, self.types)
                whole = (
                    ground.old_playable != ground.playable or self.old.tileset != self.new.tileset
                )
                self._put(names.MINIMAP, minimap.refresh(data, before, after, whole=whole))

    def _parsed(self, name: str, parse: Callable[[bytes], _Parsed]) -> _Parsed | None:
        try:
            with naming(self.source.label(name)):
                return parse(data) if (data := self.source.read(name)) else None
        except WartableError as error:
            self._faults[name] = error
            return None

    @contextmanager
    def _updating(self, name: str) -> Generator[bytes]:
        """A file's bytes; empty if there is none. A damaged one is no reason to lose the rest."""
        data = self._parsed(name, bytes)
        try:
            with naming(self.source.label(name)):
                yield data or b""
        except WartableError as error:
            self._faults[name] = error
        if name in self._faults:
            warn(f"{self._faults[name]} It is left as it is.")

    def _put_records(self, name: str, revised: Records) -> None:
        self._revised[name] = revised
        self._put(name, records.write(revised))

    def _put(self, name: str, data: bytes) -> None:
        if name not in self._faults and data != (self.source.read(name) or b""):
            self.files[name] = data

"""A terrain as `scene.placed` sees it."""

from contextlib import suppress
from functools import cached_property
from pathlib import Path

import numpy as np
from bpy.types import Object

from ....formats.arrays import Array, Bools, Floats, Ints
from ....formats.errors import WartableError
from ....formats.reporting import collecting
from ....formats.w3e import Terrain, geometry
from ....formats.w3e.art.object_types import ObjectTypes
from ....formats.w3e.maps import Map, open_map
from ...placed.placements import Placements
from ...placed.site import Imported, Site
from ...placed.templates import add_collection_for
from .. import models
from ..game_files import search_path
from ..gather import gather
from ..ground.fields import as_letters
from ..ground.view import LIVE_PAINT
from ..maps import kept
from ..properties import W3eTemplate, is_terrain, part_of

_METRE = 64  # game units


def is_unit(entry: W3eTemplate) -> bool:
    return entry.kind in ("UNIT", "ITEM")


class MapSite(Site):
    """A slot is an object's row in the imported table. The editor's IDs are the map's affair."""

    game, noun, most_slots = "w3e", "terrain", 1 << 30
    views = (LIVE_PAINT,)
    cross_size = 0.1  # a wood would bristle with them
    saves_slots = False
    source_property = "source_slot"

    def __init__(
        self, root: Object, terrain: Terrain | None = None, source: Map | None = None
    ) -> None:
        """`terrain` and `source` spare reading them again, where they are at hand."""
        super().__init__(root)
        self.scale: float = part_of(root).scale
        self.unit = _METRE * self.scale
        self._terrain, self._source = terrain, source

    @staticmethod
    def is_root(obj: Object) -> bool:
        return is_terrain(obj)

    @cached_property
    def terrain(self) -> Terrain:
        with collecting():  # what is amiss with the ground is for export to say
            return self._terrain or gather(self.root, clamp=True)

    @cached_property
    def table(self) -> Array:
        return kept.imported_table(self.root)

    @cached_property
    def types(self) -> ObjectTypes:
        part, source = part_of(self.root), self._source
        with suppress(WartableError):  # the .blend must work without its map
            source = source or (open_map(Path(part.source)) if part.source else None)
        return ObjectTypes(search_path(self.root, source, as_letters(part.tileset)))

    def read_imported(self) -> Imported:
        table = self.table
        location = table["position"] * np.float32(self.scale)
        clearance = np.where(table["fixed"], location[:, 2], table["clearance"] * self.scale)
        slots = np.arange(len(table))
        return Imported(slots, location, clearance, np.ones(len(table), bool), len(table))

    def keeps_height(self, sources: Ints) -> Bools:
        fixed = np.append(self.table["fixed"], False)
        return fixed[np.where((sources >= 0) & (sources < len(fixed)), sources, -1)]

    def clearance(self, placements: Placements) -> Floats:
        return self.clearance_over(self.terrain, placements)

    def clearance_over(self, terrain: Terrain, placements: Placements) -> Floats:
        """A fixed height counts from zero, whatever the ground does."""
        x, y, z = placements.location.astype(np.float64).T
        ground = geometry.ground_at(terrain, x / self.scale, y / self.scale) * self.scale
        return z - ground * ~self.keeps_height(placements.source)

    def folders_of(self, template: int) -> list[tuple[str, str]]:
        kind = self.part.templates[template].kind
        return [(f"{self.part.token} {kind}", f"{self.root.name} {kind.title()}s")]

    def fill_templates(self) -> None:
        for row, entry in enumerate(self.part.templates):
            if entry.collection is None:
                kind = self.types.get(as_letters(entry.type_id), is_unit=is_unit(entry))
                collection = add_collection_for(self, row, entry.model_name)
                variation = max(entry.variation, 0)
                models.fill(
                    collection, kind, self.types.search, self.scale, variation, entry.player
                )

"""A terrain on its way into a file, with all that is known of the map that it came from."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..arrays import Array
from .art.object_types import ObjectTypes
from .art.search_path import SearchPath
from .data import Terrain
from .maps import open_map, save_terrain
from .maps.objects.table import ObjectEdits
from .maps.saving import Saved, is_map


@dataclass
class Edited:
    """The fields are `save_terrain`'s. The game's tables are sought in `folders`."""

    terrain: Terrain
    copy_of: Path | None = None
    base: Terrain | None = None
    objects: ObjectEdits | None = None
    painted_pathing: NDArray[np.uint16] | None = None
    overpainted: Array | None = None
    folders: list[Path] = field(default_factory=list)

    def save(self, path: Path, **following: bool) -> Saved:
        return save_terrain(
            self.terrain,
            path,
            painted_pathing=self.painted_pathing,
            overpainted=self.overpainted,
            base=self.base,
            objects=self.objects,
            types=self._types(path),
            copy_of=self.copy_of,
            **following,
        )

    def _types(self, path: Path) -> ObjectTypes | None:
        if not is_map(path):
            return None
        source = next((open_map(own) for own in (path, self.copy_of) if own and own.exists()), None)
        return ObjectTypes(SearchPath(source, self.folders, self.terrain.tileset))

"""What a terrain keeps of its maps, in order to tell the artist's edits from another program's.

It is stored on a mesh without an object. An undo would take that back to before a save, while the
map stays saved, so the latest baselines are also remembered until the .blend is closed.
"""

from dataclasses import dataclass
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Object

from ....formats.arrays import Array
from ....formats.w3e import Terrain, codec
from ....formats.w3e.maps.objects.table import OBJECT
from ....formats.w3e.maps.pathing import OVERPAINTED
from ...blender.ownership import is_ours_to_change
from ..properties import part_of

_PLACES = ("source", "latest")
_CONTENTS = ("terrain", "objects", "painted")


@dataclass
class Baseline:
    """The scene as it was when it came from a map, or last went into it."""

    path: Path
    terrain: bytes
    objects: bytes = b""
    painted: bytes = b""
    doubt: str = ""  # how the scene differed, where this is only the map as it was first seen

    @property
    def overpainted(self) -> Array:
        return np.frombuffer(self.painted, OVERPAINTED)

    @property
    def table(self) -> Array:
        return np.frombuffer(self.objects, OBJECT)

    def is_for(self, path: Path) -> bool:
        try:
            return self.path.samefile(path)
        except OSError:
            return self.path == path


_saved: dict[int, dict[str, Baseline]] = {}  # by the root's `session_uid`, which outlasts undo


def store_import(root: Object, path: Path, terrain: bytes, table: Array, doodads: bytes) -> None:
    _store(root, terrain=terrain, objects=table.tobytes(), doodads=doodads)
    _store(root, source_path=str(path.absolute()))


def imported_table(root: Object) -> Array:
    """Each object's row is its slot."""
    return np.frombuffer(_read(root, "objects"), OBJECT)


def imported_doodads(root: Object) -> bytes:
    return _read(root, "doodads")


def imported_terrain(root: Object) -> Terrain | None:
    return codec.read(data) if (data := _read(root, "terrain")) else None


def baselines(root: Object) -> list[Baseline]:
    """For the map that it came from, and then for another that it last went into."""
    found = _baselines(root)
    return [found[place] for place in _PLACES if place in found]


def baseline_for(root: Object, path: Path | None) -> Baseline | None:
    return next((own for own in baselines(root) if path and own.is_for(path)), None)


def remember(root: Object, baseline: Baseline, *, is_source: bool = False) -> None:
    """After a save, or on first seeing the map that it came from."""
    found = _baselines(root)
    if is_source or ("source" in found and found["source"].is_for(baseline.path)):
        found = {"source": baseline}
    else:
        found["latest"] = baseline
    _saved[root.session_uid] = found
    settle(root)


def settle(root: Object) -> None:
    """Put what only this session knows into the scene."""
    if (found := _saved.get(root.session_uid)) and is_ours_to_change(root):
        _store(root, latest_path="", **{f"latest_{name}": b"" for name in _CONTENTS})
        for place, own in found.items():
            values = {name: getattr(own, name) for name in (*_CONTENTS, "doubt")}
            values["path"] = str(own.path)
            _store(root, **{f"{place}_{name}": value for name, value in values.items()})


def _baselines(root: Object) -> dict[str, Baseline]:
    if root.session_uid in _saved:
        return dict(_saved[root.session_uid])
    mesh, found = part_of(root).kept, {}
    for place in _PLACES:
        if mesh and (path := mesh.get(f"{place}_path")):
            prefix = f"{place}_" if f"{place}_terrain" in mesh else ""  # else as imported
            terrain, objects, painted = (_read(root, prefix + name) for name in _CONTENTS)
            doubt = mesh.get(f"{place}_doubt", "")
            found[place] = Baseline(Path(path), terrain, objects, painted, doubt)
    return found


def _read(root: Object, key: str) -> bytes:
    mesh = part_of(root).kept
    return bytes(mesh.get(key, b"")) if mesh else b""


def _store(root: Object, **values: bytes | str) -> None:
    part = part_of(root)
    if part.kept is None:
        part.kept = bpy.data.meshes.new(f"{root.name} Kept")
    elif part.kept.users > 1 or not is_ours_to_change(
        part.kept
    ):  # a copy of the terrain has it too
        part.kept = part.kept.copy()
    for key, value in values.items():
        part.kept.pop(key, None)
        if value:
            part.kept[key] = value

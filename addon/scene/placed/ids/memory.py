"""What must outlast an undo, and so cannot be in the scene. It is forgotten with the .blend.

Blender numbers data-blocks as they are made (`session_uid`). Undo keeps those numbers, and a copy
gets a new one, so until the file is closed they tell objects apart whatever they are called.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

import bmesh
import bpy
from bpy.types import Mesh, Object

EMPTY, SCATTERED = -1, -2  # in place of a vertex's index


@dataclass
class Grant:
    """An ID that an export gave to a new object."""

    slot: int
    source: int
    owner: int  # the number of its empty, or of its points
    index: int
    location: tuple[float, ...]
    is_undone: bool = False  # its vertex went with an undo


@dataclass
class _Memory:
    newest_loaded: int = 0
    vouched: set[int] = field(default_factory=set)
    grants: dict[int, list[Grant]] = field(default_factory=dict)  # by the root's number


_memory = _Memory()


def begin_file() -> None:
    """Saving marks copies for good, so all in a file that was just opened is what it claims."""
    _memory.newest_loaded = max((obj.session_uid for obj in bpy.data.objects), default=0)
    _memory.vouched.clear()
    _memory.grants.clear()


def vouch_for(objects: Iterable[Object]) -> None:
    """Note that these are no copies: Wartable made them, or has settled what they are."""
    _memory.vouched.update(obj.session_uid for obj in objects)


def is_vouched_for(number: int) -> bool:
    return number <= _memory.newest_loaded or number in _memory.vouched


def grants_of(root: Object) -> list[Grant]:
    return _memory.grants.setdefault(root.session_uid, [])


def follow_history(*, is_redo: bool) -> None:
    """After an undo, a later vertex may take the index of one that is gone."""
    grants = [grant for own in _memory.grants.values() for grant in own if grant.index >= 0]
    if not grants:
        return
    owners = {grant.owner for grant in grants}
    sizes = {obj.session_uid: _size(obj) for obj in bpy.data.objects if obj.session_uid in owners}
    for grant in grants:
        is_absent = grant.index >= sizes.get(grant.owner, 0)
        grant.is_undone = is_absent or (grant.is_undone and not is_redo)


def _size(obj: Object) -> int:
    if not isinstance(obj.data, Mesh):
        return 0
    return len(bmesh.from_edit_mesh(obj.data).verts if obj.data.is_editmode else obj.data.vertices)

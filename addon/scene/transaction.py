"""Making an import all or nothing."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy

_KINDS = (
    "actions",
    "collections",
    "curves",
    "images",
    "materials",
    "meshes",
    "node_groups",
    "objects",
)


@contextmanager
def transaction() -> Iterator[None]:
    """If the block fails in any way, remove every data-block that it made."""
    before = _data_blocks()
    try:
        yield
    except BaseException:
        bpy.data.batch_remove(list(_data_blocks() - before))
        raise


def _data_blocks() -> set[bpy.types.ID]:
    return {block for kind in _KINDS for block in getattr(bpy.data, kind)}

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
    before = data_blocks()
    try:
        yield
    except BaseException:
        bpy.data.batch_remove(list(data_blocks() - before))
        raise


def data_blocks() -> set[bpy.types.ID]:
    """All data-blocks of the kinds that an import makes."""
    return {block for kind in _KINDS for block in getattr(bpy.data, kind)}

"""The guard for data that is not ours to change: linked, overridden, or shared by Alt+D.

A tool calls it on all that it will change, before it changes anything.
"""

from typing import TypeVar

from bpy.types import ID, Object

from ...formats.errors import WartableError

Block = TypeVar("Block", bound=ID)


def why_not_ours(block: ID) -> str:
    """Empty if changes to the block will last. An override keeps only some, and no mesh edit."""
    if block.library:
        return f'"{block.name}" is linked from another file. Edit it there, or make it local.'
    if block.override_library:
        return f'"{block.name}" is a library override. Edit it in its own file, or make it local.'
    return ""


def is_ours_to_change(block: ID) -> bool:
    return not (block.library or block.override_library)


def require_ours(*blocks: ID | None) -> None:
    for block in filter(None, blocks):
        if reason := why_not_ours(block):
            raise WartableError(reason)


def is_shared(obj: Object) -> bool:
    return obj.data is not None and obj.data.users - obj.data.use_fake_user > 1


def require_own_mesh(obj: Object) -> None:
    """For a change to an object's mesh, which every other user of that mesh would get too."""
    require_ours(obj, obj.data)
    if is_shared(obj):
        raise WartableError(
            f'"{obj.name}" shares its mesh with another object, as after Alt+D. Give it its own '
            "with Object > Relations > Make Single User > Object & Data."
        )


def original_of(block: Block) -> Block:
    """What an override stands for. Our own pointers lead there once its file is reopened."""
    override = block.override_library
    reference = override.reference if override else None
    return original_of(reference) if isinstance(reference, type(block)) else block

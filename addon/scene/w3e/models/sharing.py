"""Making each mesh and material once, however many types and imports use it."""

import zlib
from collections.abc import Callable
from typing import Any, TypeVar

from bpy.types import ID

_KEY = "wartable_look"
_Block = TypeVar("_Block", bound=ID)


def shared(blocks: Any, name: str, look: object, make: Callable[[str], _Block]) -> _Block:
    """The one of `blocks` that has this look. The name holds its key, so no search is needed."""
    key = repr(look)
    name = f"{name.encode()[:48].decode(errors='ignore')} {zlib.crc32(key.encode()):08x}"
    block: _Block | None = blocks.get((name, None))
    if block is None or block.get(_KEY) != key:
        block = make(name)
        block[_KEY] = key
    return block

"""Bounds-checked reading of little-endian binary files."""

import struct
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .arrays import Array
from .errors import WartableError


class Cursor:
    """A position in some bytes. Every read says what it is for, so that errors can."""

    def __init__(self, data: bytes, offset: int = 0) -> None:
        self.data = data
        self.offset = offset

    @property
    def remaining(self) -> int:
        return max(len(self.data) - self.offset, 0)

    def error(self, cause: str, back: int = 0) -> WartableError:
        """An error here, or at the value that began `back` bytes ago."""
        return WartableError(cause, offset=self.offset - back)

    def skip(self, size: int, what: str) -> int:
        """Step over `size` bytes, and return where they began."""
        if not 0 <= size <= self.remaining:
            raise self.error(
                f"the file is cut short or damaged: {size:,} bytes are needed for {what}, "
                f"and {self.remaining:,} are left."
            )
        self.offset += size
        return self.offset - size

    def take(self, size: int, what: str) -> bytes:
        start = self.skip(size, what)
        return self.data[start : self.offset]

    def rest(self) -> bytes:
        return self.take(self.remaining, "the rest")

    def unpack(self, layout: str, what: str) -> tuple[Any, ...]:
        start = self.skip(struct.calcsize("<" + layout), what)
        return struct.unpack_from("<" + layout, self.data, start)

    def u16(self, what: str) -> int:
        return int(self.unpack("H", what)[0])

    def u32(self, what: str) -> int:
        return int(self.unpack("I", what)[0])

    def count(self, what: str, least_size: int, limit: int | None = None) -> int:
        """A u32 count of items, refused unless the bytes that are left could hold them."""
        count = self.u32(f"the number of {what}")
        if count * least_size > self.remaining:
            raise self.error(
                f"the file is cut short or damaged: it claims {count:,} {what}, "
                f"but only {self.remaining:,} bytes are left.",
                back=4,
            )
        if limit is not None and count > limit:
            raise self.error(f"there are {count:,} {what}; Wartable's limit is {limit:,}.", back=4)
        return count

    def array(self, dtype: DTypeLike, count: int, what: str) -> Array:
        """A read-only view of the next `count` values."""
        start = self.skip(np.dtype(dtype).itemsize * count, what)
        return np.frombuffer(self.data, dtype, count, start)

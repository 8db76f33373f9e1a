"""war3map.w3i: the fields that repeat the terrain's size and tileset, and the players' starts."""

import math
import re
import struct
from contextlib import suppress

from ...cursor import Cursor
from ...errors import WartableError
from ..data import Terrain
from ..frames import Area, Sides, area_of

_OLDEST = 15  # earlier betas have no margins
_CAMERA_MARGINS = (512, 256)
_FIELDS = struct.Struct("<8f4i2iic")  # camera bounds, margins, playable size, flags, tileset
_BEFORE_PLAYERS = {25: 5, 28: 4, 31: 8, 32: 8, 33: 4}  # bytes from the light on, by version
_Place = tuple[float, float]


def corners(area: Area) -> list[float]:
    left, bottom, right, top = area
    return [left, bottom, right, top, left, top, right, bottom]


def camera_corners(playable: Area) -> list[float]:
    (x, y), (left, bottom, right, top) = _CAMERA_MARGINS, playable
    return corners(Area(left + x, bottom + y, right - x, top - y))


class Info:
    """Fields are changed in place, so whatever a newer version adds is kept."""

    def __init__(self, data: bytes) -> None:
        cursor = Cursor(data)
        self.version = cursor.u32("the version")
        if not _OLDEST <= self.version < 100:
            cause = f"this is info version {self.version}; Wartable reads {_OLDEST} and newer."
            raise cursor.error(cause, back=4)
        cursor.skip(8 * (self.version >= 18), "the editor's version")
        self.game_version = (
            cursor.unpack("2i8x", "the game's version") if self.version >= 27 else ()
        )
        _skip_texts(cursor, 4)
        self._at = cursor.skip(_FIELDS.size, "the map's size")
        self.data = bytearray(data)

    @property
    def margins(self) -> Sides:
        return Sides(*_FIELDS.unpack_from(self.data, self._at)[8:12])

    def fits(self, terrain: Terrain) -> bool:
        left, right, bottom, top, across, up = _FIELDS.unpack_from(self.data, self._at)[8:14]
        size = (bottom + up + top + 1, left + across + right + 1)
        return size == terrain.shape and min(across, up) > 0 <= min(self.margins)

    def set_size(self, terrain: Terrain, margins: Sides) -> None:
        rows, columns = terrain.shape
        size = (columns - 1 - margins.left - margins.right, rows - 1 - margins.bottom - margins.top)
        bounds = camera_corners(area_of(terrain).inside(margins))
        struct.pack_into("<8f6i", self.data, self._at, *bounds, *margins, *size)

    def set_tileset(self, letter: str) -> None:
        self.data[self._at + _FIELDS.size - 1] = ord(letter)

    @property
    def has_own_light(self) -> bool:
        """Whether the mapper chose a light that does not go by the tileset."""
        return self._from_the_light()[:1].isalpha()

    @property
    def is_lua(self) -> bool:
        return self.version >= 28 and self._from_the_light()[5:9] == b"\1\0\0\0"

    def _from_the_light(self) -> bytes:
        """Its letter, the water's colour, the script's language; empty in an unknown layout."""
        cursor = Cursor(bytes(self.data), self._at + _FIELDS.size)
        with suppress(WartableError):
            for size, texts in ((4, 4), (4, 4), (24, 1)):
                cursor.skip(size, "the screens and the fog")
                _skip_texts(cursor, texts)
            return cursor.rest() if 25 <= self.version <= 33 else b""
        return b""

    def move_start(self, player: int, old: _Place, new: _Place, slack: float) -> _Place | None:
        """Returns where the start was, or None if it cannot be found with certainty."""
        offsets = self._listed_starts(player) or self._likely_starts(player)
        places = {at: struct.unpack_from("<2f", self.data, at) for at in offsets}
        near = [at for at, place in places.items() if math.dist(place, old) <= slack] or offsets
        if len(near) != 1:
            return None
        struct.pack_into("<2f", self.data, near[0], *new)
        return places[near[0]]

    def _listed_starts(self, player: int) -> list[int]:
        """The offsets of a player's place; none in an unknown layout."""
        rest, offsets = self._from_the_light(), list[int]()
        later = sum(size for since, size in _BEFORE_PLAYERS.items() if self.version >= since)
        cursor = Cursor(bytes(self.data), len(self.data) - len(rest) + later)
        try:
            for _ in range(cursor.count("players", 33)):
                (number,) = cursor.unpack("i12x", "a player")
                read_text(cursor)
                at = cursor.skip(24 if self.version >= 31 else 16, "a player's start")
                offsets += [at] * (number == player)
        except WartableError:
            return []
        return offsets

    def _likely_starts(self, player: int) -> list[int]:
        """By a record's form: the player's number, some small numbers, a name, and the place."""
        number = re.escape(struct.pack("<i", player))
        form = rb"(?s)(?=" + number + rb"[\0-\4]\0\0\0(?:.\0\0\0){2,4}[^\0]{2,200}\0(.{8}))"
        found = re.compile(form).finditer(self.data, self._at + _FIELDS.size)
        return sorted({match.start(1) for match in found})


def read_text(cursor: Cursor) -> str:
    """Up to a zero byte."""
    end = cursor.data.find(b"\0", cursor.offset)
    if end < 0:
        raise cursor.error("the file is cut short or damaged: a text has no end.")
    return cursor.take(end + 1 - cursor.offset, "a text")[:-1].decode("utf-8", "replace")


def _skip_texts(cursor: Cursor, count: int) -> None:
    for _ in range(count):
        read_text(cursor)

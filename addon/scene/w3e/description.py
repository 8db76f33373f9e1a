"""Warcraft III's files."""

from ...formats.description import FileType, Game, signature_of
from ...formats.kinds import Kind

_MAP = signature_of(Kind.MAP)
TERRAIN = FileType(
    "w3e",
    "Warcraft III Terrain",
    {".w3e": signature_of(Kind.W3E), ".w3x": _MAP, ".w3m": _MAP},
    (".w3e", ".w3x", ".w3m"),
    folder_marker="war3map.w3e",
)

GAME = Game("w3e", (TERRAIN,), versions=(11, 12), view="land")

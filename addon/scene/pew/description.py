"""Arma's files."""

import re

from ...formats.description import FileType, Game, Option, Signature, signature_of
from ...formats.kinds import Kind

PROJECT = FileType("pew", "Arma Visitor Project", {".pew": signature_of(Kind.PEW)}, (".pew",))
WRP = FileType("wrp", "Arma Terrain", {".wrp": signature_of(Kind.WRP)}, (".wrp",))
_HEIGHTS = re.compile(rb"(?is)\W*n(cols|rows)\W|\x89PNG.{20}\x10\0")  # a grid, or 16-bit grey


def _is_heightmap(head: bytes) -> bool:
    return bool(_HEIGHTS.match(head) or _HEIGHTS.match(head.replace(b"\0", b"")))


TERRAIN_BUILDER = FileType(
    "terrain_builder",
    "Arma Terrain Builder",
    {".asc": Signature("a heightmap (.asc or 16-bit .png)", _is_heightmap)},
    (".asc", ".txt", ".tml", ".png"),
    also_opens=(".txt", ".csv", ".tml"),
)

GAME = Game(
    "pew",
    (PROJECT, WRP, TERRAIN_BUILDER),
    versions=(58, 59, 60),
    view="land",
    options=(
        Option("mend", "write a PEW that others reject in the true layout", ("convert",)),
        Option(
            "data_path", "the folder that stands for Arma's P: drive", ("convert", "render"), ""
        ),
        Option(
            "elevation",
            "of Terrain Builder's objects: auto, relative or absolute",
            ("convert", "render"),
            "auto",
        ),
    ),
)

"""Arma's files."""

from ...formats.description import FileType, Game, Option, signature_of
from ...formats.kinds import Kind

PROJECT = FileType("pew", "Arma Visitor Project", {".pew": signature_of(Kind.PEW)}, (".pew",))
WRP = FileType("wrp", "Arma Terrain", {".wrp": signature_of(Kind.WRP)}, (".wrp",))
TERRAIN_BUILDER = FileType("terrain_builder", "Arma Terrain Builder", {}, (".asc", ".txt", ".tml"))

GAME = Game(
    "pew",
    (PROJECT, WRP, TERRAIN_BUILDER),
    versions=(58, 59, 60),
    view="land",
    options=(Option("mend", "write a PEW that others reject in the true layout", ("convert",)),),
)

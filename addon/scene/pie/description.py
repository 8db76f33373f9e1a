"""Warzone 2100's files."""

from ...formats.description import FileType, Game, Option, signature_of
from ...formats.kinds import Kind

MODEL = FileType(
    "pie", "Warzone 2100 Model", {".pie": signature_of(Kind.PIE)}, (".pie",), also_opens=(".wz",)
)
MOD = FileType("pie_mod", "Warzone 2100 Mod", writes=(".wz",), needs_scene=True)

GAME = Game(
    "pie",
    (MODEL, MOD),
    versions=(2, 3, 4),
    view="model",
    options=(
        Option("team", "a model's team colour, such as red", ("render",), "green"),
        Option("bake", "bake all materials to one page first, for a .pie or a .wz", ("convert",)),
        Option("pages", "write a .pie's new or changed pages beside it", ("convert",)),
        Option("folder", "where in a .wz the models go, such as structs", ("convert",), ""),
        Option("unpacked", "write NAME.wz as the folder NAME", ("convert",)),
    ),
    takes_any_meshes=True,
)

"""Warzone 2100's files."""

from ...formats.description import FileType, Game, Option, signature_of
from ...formats.kinds import Kind

MODEL = FileType(
    "pie", "Warzone 2100 Model", {".pie": signature_of(Kind.PIE)}, (".pie",), also_opens=(".wz",)
)

GAME = Game(
    "pie",
    (MODEL,),
    versions=(2, 3, 4),
    view="model",
    options=(Option("team", "a model's team colour, such as red", ("render",), "green"),),
    takes_any_meshes=True,
)

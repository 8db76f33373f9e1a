"""What changing an island's properties does."""

from bpy.types import Object

from ...scene.pew import properties


def _read_texts_again(island: Object) -> None:
    from ...scene.pew.code_page import read_again

    read_again(island)


def _dress_terrain(island: Object) -> None:
    from ...scene.pew.ground.materials import dress_terrain

    dress_terrain(island)


REACTIONS = (
    (properties.code_page_changed, _read_texts_again),
    (properties.ground_look_changed, _dress_terrain),
)

"""The menu entries and the drag and drop that follow from a game's description."""

from bpy.types import Context, FileHandler
from bpy_extras.io_utils import poll_file_object_drop

from ..formats.description import FileType, Game
from .interface import Entry


def import_entries(game: Game) -> tuple[Entry, ...]:
    types = (own for own in game.file_types if own.reads)
    return tuple((f"import_scene.{own.name}", _text(own, tuple(own.reads))) for own in types)


def export_entries(game: Game) -> tuple[Entry, ...]:
    types = (own for own in game.file_types if own.writes)
    return tuple((f"export_scene.{own.name}", _text(own, own.writes)) for own in types)


def _text(file_type: FileType, endings: tuple[str, ...]) -> str:
    return f"{file_type.title} ({', '.join(endings)})"


def drop_handler(file_type: FileType) -> type[FileHandler]:
    """It also offers the type as a collection's exporter."""

    class Drop(FileHandler):
        bl_idname = f"WARTABLE_FH_{file_type.name}"
        bl_label = file_type.title
        bl_import_operator = f"import_scene.{file_type.name}"
        bl_export_operator = f"export_scene.{file_type.name}" if file_type.writes else ""
        bl_file_extensions = ";".join(file_type.opens)

        @classmethod
        def poll_drop(cls, context: Context | None) -> bool:
            return bool(context and poll_file_object_drop(context))

    return Drop

"""Following the file's loading, undo and redo, which bear on who has which ID."""

import bpy

from ...scene.placed.ids import memory


@bpy.app.handlers.persistent
def _loaded(*_arguments: object) -> None:
    memory.begin_file()


@bpy.app.handlers.persistent
def _undone(*_arguments: object) -> None:
    memory.follow_history(is_redo=False)


@bpy.app.handlers.persistent
def _redone(*_arguments: object) -> None:
    memory.follow_history(is_redo=True)


HANDLERS = (("load_post", _loaded), ("undo_post", _undone), ("redo_post", _redone))

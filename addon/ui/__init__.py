"""Operators, menus, panels and preferences.

These modules load whenever Blender starts, so they import numpy and the formats only when used.
"""

import atexit
from collections.abc import Callable
from contextlib import ExitStack

import bpy
from bpy.props import PointerProperty

from . import home, pew, pie, preferences, w3e
from .game import Entry, Game, Key

GAMES: tuple[Game, ...] = (pie.GAME, w3e.GAME, pew.GAME)

_undo = ExitStack()


def register(command: Callable[[list[str]], int]) -> None:
    with ExitStack() as undo:
        for cls in (*preferences.CLASSES, *(cls for game in GAMES for cls in game.classes)):
            bpy.utils.register_class(cls)
            undo.callback(bpy.utils.unregister_class, cls)
        panel = home.panel_for(GAMES)
        bpy.utils.register_class(panel)
        undo.callback(bpy.utils.unregister_class, panel)
        for game in GAMES:
            setattr(bpy.types.Object, game.property_name, PointerProperty(type=game.properties))
            undo.callback(delattr, bpy.types.Object, game.property_name)
            _extend(bpy.types.TOPBAR_MT_file_import, game.imports, undo)
            _extend(bpy.types.TOPBAR_MT_file_export, game.exports, undo)
            _extend(bpy.types.VIEW3D_MT_mesh_add, game.additions, undo, icon="MESH_GRID")
            for hook, reaction in game.reactions:
                hook.reaction = reaction
            for key in game.keys:
                _bind(key, undo)
            if game.before_save:
                bpy.app.handlers.save_pre.append(game.before_save)
                undo.callback(bpy.app.handlers.save_pre.remove, game.before_save)
        if bpy.app.binary_path:
            handle = bpy.utils.register_cli_command("wartable", command)
            undo.callback(bpy.utils.unregister_cli_command, handle)
        else:  # the bpy wheel hangs or crashes at exit while any operator is registered
            atexit.register(unregister)
            undo.callback(atexit.unregister, unregister)
        _undo.push(undo.pop_all())


def unregister() -> None:
    _undo.close()


def _extend(
    menu: type[bpy.types.Menu], entries: tuple[Entry, ...], undo: ExitStack, icon: str = "NONE"
) -> None:
    def draw(self: bpy.types.Menu, _context: bpy.types.Context) -> None:
        layout = self.layout.column()
        layout.operator_context = "INVOKE_DEFAULT"
        for operator, text in entries:
            layout.operator(operator, text=text, icon=icon)

    if entries:
        menu.append(draw)
        undo.callback(menu.remove, draw)


def _bind(key: Key, undo: ExitStack) -> None:
    if configuration := bpy.context.window_manager.keyconfigs.addon:
        items = configuration.keymaps.new(name=key.keymap).keymap_items
        undo.callback(items.remove, items.new(key.operator, key.letter, "PRESS", shift=key.shift))

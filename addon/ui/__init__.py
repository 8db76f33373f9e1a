"""Operators, menus, panels and preferences.

These modules load whenever Blender starts, so they import numpy and the formats only when used.
"""

import atexit
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from importlib import import_module
from typing import Any

import bpy
from bpy.props import PointerProperty

from ..formats.description import Game
from ..games import GAMES
from ..scene.blender.narrowing import known
from ..scene.placed.properties import PlacedName
from . import home, menus, preferences
from .interface import Entry, Handler, Interface, Key
from .placed import editors, history

INTERFACES: dict[str, Interface] = {
    game.name: import_module(f".{game.name}", __package__).INTERFACE for game in GAMES
}

_undo = ExitStack()


def register(command: Callable[[list[str]], int]) -> None:
    with ExitStack() as undo:
        imports = [(*menus.import_entries(game), *INTERFACES[game.name].imports) for game in GAMES]
        _add_classes([*preferences.CLASSES, PlacedName, home.panel_for(imports)], undo)
        _add_handlers(history.HANDLERS, undo)
        _add_overlays([editors.fold_when_shown], undo)
        for game, entries in zip(GAMES, imports, strict=True):
            _add_game(game, INTERFACES[game.name], undo)
            _extend(bpy.types.TOPBAR_MT_file_import, entries, undo)
        if bpy.app.binary_path:
            handle = bpy.utils.register_cli_command("wartable", command)
            undo.callback(bpy.utils.unregister_cli_command, handle)
        else:  # the bpy wheel hangs or crashes at exit while any operator is registered
            atexit.register(unregister)
            undo.callback(atexit.unregister, unregister)
        _undo.push(undo.pop_all())


def unregister() -> None:
    _undo.close()


def _add_game(game: Game, interface: Interface, undo: ExitStack) -> None:
    drops = [menus.drop_handler(own) for own in game.file_types if own.reads]
    _add_classes([*interface.classes, *drops], undo)
    setattr(bpy.types.Object, f"wartable_{game.name}", PointerProperty(type=interface.properties))
    undo.callback(delattr, bpy.types.Object, f"wartable_{game.name}")
    _extend(bpy.types.TOPBAR_MT_file_export, menus.export_entries(game), undo)
    _extend(bpy.types.VIEW3D_MT_mesh_add, interface.additions, undo, icon="MESH_GRID")
    _add_handlers(interface.handlers, undo)
    _add_overlays(interface.overlays, undo)
    for hook, reaction in interface.reactions:
        hook.reaction = reaction
    for key in interface.keys:
        _bind(key, undo)
    if interface.set_up:
        interface.set_up(undo)


def _add_classes(classes: Iterable[type], undo: ExitStack) -> None:
    for cls in classes:
        bpy.utils.register_class(cls)
        undo.callback(bpy.utils.unregister_class, cls)


def _add_handlers(handlers: Iterable[Handler], undo: ExitStack) -> None:
    for event, handler in handlers:
        getattr(bpy.app.handlers, event).append(handler)
        undo.callback(getattr(bpy.app.handlers, event).remove, handler)


def _add_overlays(overlays: Iterable[Callable[[], None]], undo: ExitStack) -> None:
    for overlay in overlays:
        handle = bpy.types.SpaceView3D.draw_handler_add(overlay, (), "WINDOW", "POST_PIXEL")
        undo.callback(bpy.types.SpaceView3D.draw_handler_remove, handle, "WINDOW")


def _extend(menu: Any, entries: tuple[Entry, ...], undo: ExitStack, icon: Any = "NONE") -> None:
    def draw(self: bpy.types.Menu, _context: bpy.types.Context) -> None:
        layout = known(self.layout).column()
        layout.operator_context = "INVOKE_DEFAULT"
        for operator, text in entries:
            layout.operator(operator, text=text, icon=icon)

    if entries:
        menu.append(draw)
        undo.callback(menu.remove, draw)


def _bind(key: Key, undo: ExitStack) -> None:
    if configuration := known(bpy.context.window_manager).keyconfigs.addon:
        items: Any = configuration.keymaps.new(name=key.keymap).keymap_items
        undo.callback(items.remove, items.new(key.operator, key.letter, "PRESS", shift=key.shift))

"""The games that Wartable knows.

Each has a folder of its name in `formats`, `scene` and `ui`. Its description, which needs neither
Blender nor numpy, serves the menus, drag and drop, and every command.
"""

from importlib import import_module

from .formats.description import Game

_NAMES = ("pie", "w3e", "pew")

GAMES: tuple[Game, ...] = tuple(
    import_module(f".scene.{name}.description", __package__).GAME for name in _NAMES
)

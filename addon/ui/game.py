"""What a game gives to the interface."""

from collections.abc import Callable
from typing import NamedTuple

from bpy.types import PropertyGroup

from ..scene.blender.hooks import Hook, Reaction

Entry = tuple[str, str]  # an operator, and its text in a menu


class Key(NamedTuple):
    keymap: str
    letter: str
    operator: str
    shift: bool = False


class Game(NamedTuple):
    property_name: str  # on every object
    properties: type[PropertyGroup]
    classes: tuple[type, ...]
    imports: tuple[Entry, ...]
    exports: tuple[Entry, ...]
    additions: tuple[Entry, ...] = ()  # in Add > Mesh
    keys: tuple[Key, ...] = ()
    reactions: tuple[tuple[Hook, Reaction], ...] = ()
    before_save: Callable[[str], None] | None = None

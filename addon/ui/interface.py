"""What a game gives to the interface, besides the description of its files."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import NamedTuple

from bpy.types import PropertyGroup

from ..scene.blender.hooks import Hook, Reaction

Entry = tuple[str, str]  # an operator, and its text in a menu
Handler = tuple[str, Callable[..., None]]  # a list in `bpy.app.handlers`, and what to add to it


class Key(NamedTuple):
    keymap: str
    letter: str
    operator: str
    shift: bool = False


class Interface(NamedTuple):
    properties: type[PropertyGroup]  # on every object
    classes: tuple[type, ...]
    imports: tuple[Entry, ...] = ()  # in File > Import, after those of its file types
    additions: tuple[Entry, ...] = ()  # in Add > Mesh
    keys: tuple[Key, ...] = ()
    reactions: tuple[tuple[Hook, Reaction], ...] = ()
    handlers: tuple[Handler, ...] = ()
    overlays: tuple[Callable[[], None], ...] = ()  # drawn over each 3D view, in pixels
    set_up: Callable[[ExitStack], None] | None = None  # anything else, with how to undo it

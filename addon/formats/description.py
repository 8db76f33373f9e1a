"""What a game says of its files. It is loaded with Blender, so it imports little."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from .kinds import Kind, identify


class Signature(NamedTuple):
    what: str  # completes the sentence "This is ..."
    matches: Callable[[bytes], bool]  # a file's first bytes


def signature_of(kind: Kind) -> Signature:
    def matches(head: bytes) -> bool:
        return identify(head) is kind

    return Signature(kind.value, matches)


class FileType(NamedTuple):
    """A line in File > Import if it `reads`, and one in File > Export if it `writes`."""

    name: str  # of its operators: import_scene.NAME and export_scene.NAME
    title: str
    reads: Mapping[str, Signature] = {}  # by ending
    writes: tuple[str, ...] = ()  # endings; a new file gets the first
    also_opens: tuple[str, ...] = ()  # endings that the import takes, but no command
    folder_marker: str = ""  # a folder that holds this file counts as one file of the type
    needs_scene: bool = False  # it is written from Blender, whatever it is converted from

    @property
    def opens(self) -> tuple[str, ...]:
        return (*self.reads, *self.also_opens)


class Option(NamedTuple):
    """An option that a game adds to some commands. With a default of False it is a switch."""

    name: str
    help: str
    commands: tuple[str, ...]
    default: str | bool = False


class Game(NamedTuple):
    name: str  # of its folders; its properties on an object are `wartable_NAME`
    file_types: tuple[FileType, ...]
    versions: tuple[int, ...]  # for `convert --version`
    view: str  # from where `render` looks: "model" or "land"
    options: tuple[Option, ...] = ()
    takes_any_meshes: bool = False  # so that a glTF or OBJ file converts to it

    @property
    def reads(self) -> dict[str, Signature]:
        return {end: own for item in self.file_types for end, own in item.reads.items()}

    @property
    def writes(self) -> tuple[str, ...]:
        return tuple(ending for item in self.file_types for ending in item.writes)

    @property
    def writes_from_scene(self) -> tuple[str, ...]:
        return tuple(end for item in self.file_types if item.needs_scene for end in item.writes)


def patterns(endings: tuple[str, ...]) -> str:
    """For a file browser's filter."""
    return ";".join(f"*{ending}" for ending in endings)

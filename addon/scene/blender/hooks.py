"""Letting a module that only declares properties leave their effects to the layers above."""

from collections.abc import Callable

from bpy.types import Object

Reaction = Callable[[Object], None]


class Hook:
    """Called with the object whose property has changed. Registration gives it its `reaction`."""

    def __init__(self) -> None:
        self.reaction: Reaction | None = None

    def __call__(self, obj: Object) -> None:
        if self.reaction is not None:
            self.reaction(obj)

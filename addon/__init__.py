"""Wartable: Warzone 2100 models, Warcraft III terrain and Arma islands, in Blender and out again.

This module and `formats` import without Blender.
"""


def register() -> None:
    """Add Wartable's operators, properties, panels, menu entries and command to Blender."""
    from . import ui

    ui.register(command=_run_command)


def unregister() -> None:
    """Take out all that `register` added."""
    from . import ui

    ui.unregister()


def _run_command(arguments: list[str]) -> int:
    from .cli import main

    return main(arguments)

"""Wartable: Warzone 2100 models, Warcraft III terrain and Arma islands, in Blender and out again.

This module and `formats` import without Blender.
"""


def register() -> None:
    """Add Wartable's operators, properties, panels and menu entries to Blender."""
    from . import ui

    ui.register()


def unregister() -> None:
    """Take out all that `register` added."""
    from . import ui

    ui.unregister()

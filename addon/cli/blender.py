"""Getting hold of Blender, for the commands that need it."""

import ctypes
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

from ..formats.errors import WartableError
from ..games import GAMES

BLENDER_SUFFIXES = (".blend", ".glb", ".gltf", ".obj")


def require_blender() -> None:
    """Import bpy and register the add-on, unless that is done."""
    try:
        import bpy
    except ImportError as fault:
        raise WartableError(
            f"this needs Blender ({fault}). Either install the add-on and run `blender --command "
            "wartable ...`, or `pip install bpy` into this environment, on Python 3.11 or 3.13."
        ) from fault
    if not hasattr(bpy.types.Object, f"wartable_{GAMES[0].name}"):
        sys.modules[__name__.removesuffix(".cli.blender")].register()


@contextmanager
def quietly() -> Iterator[None]:
    """Keep Blender's running commentary, which comes from C, out of the command's output."""
    sys.stdout.flush()
    saved, silence = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(silence, 1)
    try:
        # On Windows, Python's own stream fails once the console is taken from under it.
        with redirect_stdout(io.StringIO()):
            yield
    finally:
        sys.stdout.flush()
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
        os.close(silence)

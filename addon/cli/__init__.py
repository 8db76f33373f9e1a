"""The `wartable` command, which is also `blender --command wartable`."""

import os
import sys
from typing import NoReturn

from ..formats.errors import WartableError
from . import arguments


def main(argv: list[str] | None = None) -> int:
    """Run a command. The status is 0 if all went well, 1 if a file failed, and 2 for bad usage."""
    try:
        options = arguments.parser().parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        return int(options.run(options))
    except WartableError as error:
        print(f"wartable: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def run() -> NoReturn:
    """`main`, as a process of its own."""
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:  # such as `wartable info . | head`
        os._exit(1)
    if "bpy" in sys.modules:  # which can hang as Python shuts down
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)

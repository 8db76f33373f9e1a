"""The `wartable` command, which is also `blender --command wartable`."""

import errno
import io
import os
import sys
from typing import NoReturn

from ..formats.errors import WartableError
from . import arguments


def main(argv: list[str] | None = None) -> int:
    """Run a command. The status is 0 if all went well, 1 if a file failed, and 2 for bad usage."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows pipe cannot show every name
        sys.stdout.reconfigure(errors="backslashreplace")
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
    try:
        status = main()
        sys.stdout.flush()
    except OSError as error:  # such as `wartable info . | head`
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the latter on Windows
            raise
        os._exit(1)
    if "bpy" in sys.modules:  # which can hang as Python shuts down
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)

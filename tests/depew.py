"""Asking Mikero's DePew, the only reader of PEW files that is not ours."""

import os
import subprocess
from pathlib import Path

from support import ROOT


class DePew:
    """`WARTABLE_DEPEW` names the program, or a script that takes its arguments."""

    def __init__(self, folder):
        self.program = os.environ.get("WARTABLE_DEPEW", ROOT.parent / "shared/tools/depew")
        self.file = Path(folder, "island.pew")

    def _run(self, *options):
        command = [self.program, *options, self.file]
        return subprocess.run(command, capture_output=True, check=False, timeout=300)

    def is_there(self):
        """Only the program itself can object to a file in its own name."""
        self.file.write_bytes(b"POSEW60")
        try:
            return b"depew" in self._run("-P").stdout.lower()
        except OSError:
            return False

    def accepts(self, data):
        self.file.write_bytes(data)
        return self._run("-P").returncode == 0

    def as_wrp(self, data):
        self.file.write_bytes(data)
        self._run("-PXY").check_returncode()
        return self.file.with_suffix(".wrp").read_bytes()

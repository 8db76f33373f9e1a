"""Gives a script a virtual environment with the real Blender in it, and runs it there.

This much must work on any Python 3, so that it can say which one is needed.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
# Per choice of --blender: the Python that its wheels are built for, and the requirement
BLENDERS = {
    "4.2": ("3.11", "bpy==4.2.*"),
    "4.5": ("3.11", "bpy==4.5.*"),
    "newest": ("3.13", "bpy>=5.1"),
}
INSIDE = "WARTABLE_ENVIRONMENT"
_DEBIAN_LIBRARIES = (
    "libegl1 libgl1 libsm6 libx11-6 libxfixes3 libxi6 libxkbcommon0 libxrender1 libxxf86vm1"
)


def enter(*requirements: str) -> None:
    """Return inside an environment with bpy, Wartable and the requirements.

    From outside one, this sets it up, runs the script again in it, and exits.
    `--blender 4.2`, `4.5` or `newest` on the command line chooses which.
    """
    if hasattr(sys.stdout, "reconfigure"):  # a Windows pipe cannot show every folder's name
        sys.stdout.reconfigure(errors="backslashreplace")
    blender = _take_choice()
    if _is_entered(sys.prefix):
        return
    blender, interpreter = _find_python(blender)
    folder = ROOT / ".venv" / f"blender-{blender}"
    if _is_entered(folder):
        sys.exit(f"The Python in {folder} does not run inside it. Delete it, and run this again.")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    _install(interpreter, python, [BLENDERS[blender][1], *requirements])
    _check_blender(python)
    sys.exit(subprocess.call([str(python), *sys.argv], env={**os.environ, INSIDE: str(folder)}))


def _is_entered(folder: str | Path) -> bool:
    """By the folder itself, since its name may be spelt in several ways."""
    try:
        return Path(os.environ[INSIDE]).samefile(folder)
    except (KeyError, OSError):
        return False


def leave(status: int) -> NoReturn:
    """Exit without Python's shutdown, in which bpy can hang."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)


def _take_choice() -> str | None:
    if "--blender" not in sys.argv:
        return None
    at = sys.argv.index("--blender")
    choice = "".join(sys.argv[at + 1 : at + 2])
    if choice not in BLENDERS:
        sys.exit(f"--blender takes one of: {', '.join(BLENDERS)}.")
    del sys.argv[at : at + 2]
    return choice


def _output(command: list[str]) -> str:
    try:
        result = subprocess.run(command, capture_output=True, errors="replace", check=False)
    except OSError:
        return ""
    return result.stdout.strip()


def _find_python(blender: str | None) -> tuple[str, list[str]]:
    running = "{}.{}".format(*sys.version_info)
    choices = (
        [blender] if blender else ["newest", "4.5"] if running == "3.13" else ["4.5", "newest"]
    )
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"), "versions")
    probe = ["-c", "import sys; print('%d.%d' % sys.version_info[:2])"]
    for choice in choices:
        version = BLENDERS[choice][0]
        candidates = [[sys.executable], [f"python{version}"], ["py", f"-{version}"]]
        candidates += [[str(path)] for path in sorted(pyenv.glob(f"{version}.*/bin/python"))]
        for candidate in candidates:
            if _output(candidate + probe) == version:
                return choice, candidate
    wanted = " or ".join(sorted(BLENDERS[choice][0] for choice in choices))
    sys.exit(
        f"Blender's bpy wheel needs Python {wanted}, which was not found (this is {running}). "
        "Install it from python.org or your package manager, and run this again."
    )


def _install(interpreter: list[str], python: Path, requirements: list[str]) -> None:
    folder = python.parents[1]
    record = folder / "installed.txt"
    installed = record.read_text().splitlines() if record.exists() and python.exists() else []
    missing = [item for item in requirements if item not in installed]
    if not missing:
        return
    print(f"Installing {', '.join(missing)} into {folder} ...", flush=True)
    if not installed and subprocess.call([*interpreter, "-m", "venv", str(folder)]):
        sys.exit("No virtual environment could be made. On Debian or Ubuntu, install python3-venv.")
    pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # All of them each time, so that a newcomer cannot bring a numpy that bpy does not take.
    if subprocess.call([*pip, *requirements, "--editable", str(ROOT)]):
        sys.exit(
            f"pip could not install {', '.join(missing)}; its reason is above. It needs the "
            "network and 2 GB of disk, and bpy exists only for 64-bit Windows, macOS and Linux."
        )
    record.write_text("\n".join([*installed, *missing]))


def _check_blender(python: Path) -> None:
    trial = [str(python), "-c", "import bpy, os; os._exit(0)"]
    result = subprocess.run(trial, capture_output=True, errors="replace", check=False)
    if not result.returncode:
        return
    reason = (result.stderr.strip().splitlines() or ["it crashed"])[-1]
    if library := re.search(r"(lib\S+\.so\S*): cannot open", reason):
        sys.exit(
            f"Blender needs the system library {library[1]}. On Debian or Ubuntu:\n"
            f"    sudo apt-get install {_DEBIAN_LIBRARIES}"
        )
    hint = " Install Microsoft's Visual C++ Redistributable." if "DLL" in reason else ""
    sys.exit(f"bpy is installed, but does not start: {reason}{hint}")

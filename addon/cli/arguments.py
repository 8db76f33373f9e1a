"""The command's grammar."""

import argparse
import re
import tomllib
from importlib import metadata
from pathlib import Path

from . import batch, check, convert, info, render

_ENDINGS = ("pie", "w3e", "pew", "wrp", "asc", "blend", "glb", "gltf", "obj")
_CONVERSIONS = """\
without Blender:
  .pie          to .pie, in another --version
  .w3e or a map to .w3e, in another --version, or into an existing .w3x or .w3m
  .pew or .wrp  to .pew, .wrp, or .asc (Terrain Builder's .asc, .txt and .tml)
through Blender:
  any of those  to .blend, .glb, .gltf or .obj
  .blend        to any of those
  glTF or .obj  to .pie
"""


def version() -> str:
    """From the manifest in an extension or a checkout, else from the installed package."""
    package = Path(__file__).parents[1]
    for folder in (package, package.parent):
        if (manifest := folder / "blender_manifest.toml").is_file():
            return str(tomllib.loads(manifest.read_text(encoding="utf-8"))["version"])
    return metadata.version("wartable")


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="wartable", description="Warzone 2100 models, Warcraft III terrain and Arma islands."
    )
    root.add_argument("--version", action="version", version=f"wartable {version()}")
    commands = root.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, summary: str, run: object, epilog: str = "") -> argparse.ArgumentParser:
        style = argparse.RawDescriptionHelpFormatter
        added = commands.add_parser(
            name, help=summary, description=summary, epilog=epilog, formatter_class=style
        )
        added.add_argument(
            "-j", "--jobs", type=_count, default=1, metavar="N", help="files to work on at once"
        )
        added.set_defaults(run=run)
        return added

    added = command("info", "say what is in a file", info.run)
    added.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="files or folders")
    added.add_argument("--json", action="store_true", help="print JSON")

    added = command("check", "check files against their game's rules", check.run)
    added.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="files or folders")

    added = command("convert", "convert a file or a folder", convert.run, _CONVERSIONS)
    added.add_argument("source", type=Path, metavar="IN")
    added.add_argument("target", type=Path, metavar="OUT", help="its ending says what to write")
    added.add_argument(
        "--version",
        type=int,
        choices=(2, 3, 4, 11, 12, 58, 59, 60),
        metavar="N",
        help="PIE 2, 3 or 4; W3E 11 or 12; PEW 58, 59 or 60",
    )
    added.add_argument(
        "--to",
        type=lambda text: text.lstrip(".").lower(),
        choices=_ENDINGS,
        help="for a folder: what to write",
    )
    added.add_argument(
        "--mend", action="store_true", help="write a PEW that others reject in the true layout"
    )
    added.add_argument("--scale", type=_scale, default=1 / 128, help="Blender units per game unit")
    _add_data_option(added)

    added = command(
        "render", "make a picture of a file, or a contact sheet of a folder", render.run
    )
    added.add_argument("source", type=Path, metavar="IN")
    added.add_argument("target", type=Path, metavar="OUT.png")
    added.add_argument(
        "--size", type=_size, metavar="WxH", help="pixels; of each tile for a folder"
    )
    added.add_argument("--top", action="store_true", help="look straight down")
    added.add_argument("--team", default="green", help="a model's team colour, such as red")
    _add_data_option(added)

    commands.add_parser(batch.WORKER).set_defaults(run=lambda _: batch.serve(_TASKS))
    return root


_TASKS = (info.describe, check.check_file, convert.convert_file, render.render_file)


def _add_data_option(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--textures", default="", metavar="PATH", help="a game folder or .wz to take textures from"
    )


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("must be a whole number from 1 up")
    return int(text)


def _scale(text: str) -> float:
    if not re.fullmatch(r"\d*\.?\d+", text) or not 1e-5 <= float(text) <= 1e3:
        raise argparse.ArgumentTypeError("must be a number from 0.00001 to 1000")
    return float(text)


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)(?:x(\d+))?", text)
    if not match or not all(16 <= int(side) <= 8192 for side in match.groups(match[1])):
        raise argparse.ArgumentTypeError("must be such as 512 or 800x600, from 16 to 8192 a side")
    return int(match[1]), int(match[2] or match[1])

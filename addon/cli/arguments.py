"""The command's grammar."""

import argparse
import re
import tomllib
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from ..games import GAMES
from . import batch, check, convert, info, render
from .blender import BLENDER_SUFFIXES
from .options import DEFAULTS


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

    added = command("convert", "convert a file or a folder", convert.run, _conversions())
    added.add_argument("source", type=Path, metavar="IN")
    added.add_argument("target", type=Path, metavar="OUT", help="its ending says what to write")
    added.add_argument(
        "--version",
        type=int,
        choices=[number for game in GAMES for number in game.versions],
        metavar="N",
        help="; ".join(f"{game.name.upper()} {str(game.versions)[1:-1]}" for game in GAMES),
    )
    new_endings = [own.writes[0] for game in GAMES for own in game.file_types if own.writes]
    added.add_argument(
        "--to",
        type=lambda text: text.lstrip(".").lower(),
        choices=[ending[1:] for ending in (*new_endings, *BLENDER_SUFFIXES)],
        help="for a folder: what to write",
    )
    added.add_argument(
        "--scale", type=_scale, default=DEFAULTS["scale"], help="Blender units per game unit"
    )
    _add_game_options(added, "convert")

    added = command(
        "render", "make a picture of a file, or a contact sheet of a folder", render.run
    )
    added.add_argument("source", type=Path, metavar="IN")
    added.add_argument("target", type=Path, metavar="OUT.png")
    added.add_argument(
        "--size", type=_size, metavar="WxH", help="pixels; of each tile for a folder"
    )
    added.add_argument("--top", action="store_true", help="look straight down")
    _add_game_options(added, "render")

    commands.add_parser(batch.WORKER).set_defaults(run=lambda _: batch.serve(_TASKS))
    return root


_TASKS = (info.describe, check.check_file, convert.convert_file, render.render_file)


def _conversions() -> str:
    def line(sources: Iterable[str], targets: Iterable[str]) -> str:
        return f"  {', '.join(sources)} to {', '.join(targets)}"

    lines = [
        "without Blender:",
        *(
            line(game.reads, (end for end in game.writes if end not in game.writes_from_scene))
            for game in GAMES
        ),
        "through Blender:",
        f"  any of those to {', '.join(BLENDER_SUFFIXES)}",
        "  .blend to any of those",
        *(line(game.reads, game.writes_from_scene) for game in GAMES if game.writes_from_scene),
        *(line(BLENDER_SUFFIXES[1:], game.writes) for game in GAMES if game.takes_any_meshes),
    ]
    return "\n".join(lines)


def _add_game_options(command: argparse.ArgumentParser, name: str) -> None:
    command.add_argument(
        "--textures", default="", metavar="PATH", help="a folder or archive of the game's files"
    )
    for option in (option for game in GAMES for option in game.options if name in option.commands):
        action = "store_true" if option.default is False else "store"
        flag = f"--{option.name.replace('_', '-')}"
        command.add_argument(flag, action=action, default=option.default, help=option.help)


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

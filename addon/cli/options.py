"""The options that a command hands on to the games."""

from argparse import Namespace
from typing import Any

from ..games import GAMES

DEFAULTS: dict[str, Any] = {"version": None, "scale": 1 / 128, "textures": ""} | {
    option.name: option.default for game in GAMES for option in game.options
}


def chosen(arguments: Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name, default) for name, default in DEFAULTS.items()}

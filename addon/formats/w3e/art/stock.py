"""What the game's commoner object types are, for when its tables are not at hand.

stock.tsv gives each group of IDs a plain name, and the shape and colour of its stand-in.
"""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path


@dataclass(frozen=True)
class Stock:
    shape: str
    name: str
    colour: str  # six hex digits, or empty for the shape's own
    ids: re.Pattern[str]


@cache
def groups() -> list[Stock]:
    lines = Path(__file__).with_name("stock.tsv").read_text(encoding="ascii").splitlines()
    return [
        Stock(shape, name, colour.strip("-"), re.compile(ids.replace(" ", "|")))
        for shape, name, colour, ids in (line.split("\t") for line in lines[1:])
    ]


@lru_cache(maxsize=4096)
def lookup(type_id: str) -> Stock | None:
    """The first group that has the ID."""
    return next((group for group in groups() if group.ids.fullmatch(type_id)), None)

"""What each type of object is, from the game's tables and from the map's own changes to them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import cached_property, lru_cache, partial
from typing import TypeVar

from ...arrays import Bools
from ...errors import WartableError
from ...reporting import naming, warn
from ..tiles import Colour
from . import object_changes, pathing_pictures, stock, tables
from .columns import FIELDS, STRINGS, TABLES
from .object_changes import Changes
from .search_path import SearchPath, stem
from .tables import Row

START_ID = "sloc"
WHITE: Colour = (255, 255, 255)
_DESTRUCTIBLE_ID = re.compile(r".T..|B\d..|Yt..|Dof.|LOcg|LFpt|XOk.|IOt.|YSd.|Volc|WGTR|\D\D\d\d")
_DOODAD_ID = re.compile(r"(YS|SA|SD|SS|HA|E[TWGSH]|M[THC]|B[ABC]|W[STDE])\d\d|STd.|WTa0")
_UNIT_ID = re.compile(r"[hoeunzHOEUN][a-z0-9]..|[a-z]DNR|b[A-Z]..")
_ITEM_ID = re.compile(
    r"o(fir|fro|fr2|cor|li2|lig|ven|def|slo|flg)|h(slv|val|cun|bth|lst)|nspi|nflg|uflg"
    r"|e(ngs|ngr|nvl|saz|vtl)"
)
_COLOUR_CODE = re.compile(r"(?i)\|c[0-9a-f]{8}|\|r")
_NOTHING = ("", "_", "-", "none")
_Parsed = TypeVar("_Parsed")


class Kind(Enum):
    """The value ends the name of the file in which a map changes such types."""

    DOODAD = "w3d"
    DESTRUCTIBLE = "w3b"
    UNIT = "w3u"
    ITEM = "w3t"

    @property
    def is_unit(self) -> bool:
        """Whether such objects are listed in war3mapUnits.doo rather than in war3map.doo."""
        return self in (Kind.UNIT, Kind.ITEM)


@dataclass(frozen=True)
class ObjectType:
    """What is not known has its default."""

    id: str
    kind: Kind
    name: str  # the real one, else a plain one such as "Rocks", else the ID
    base_id: str  # the game's type that a map's own is made from, else `id`
    is_in_tables: bool = False
    tilesets: str = "*"  # their letters
    pathing: str | None = None  # such as "4x4Default"; empty for none, and None if unknown
    pathing_file: str = ""  # the picture that `pathing` names
    is_walkable: bool = False  # a bridge
    model: str = ""  # without the variation and the extension
    variations: int = 1
    texture_id: int = 0  # the model's replaceable texture that `texture` fills
    texture: str = ""
    tints: tuple[Colour, ...] = (WHITE,)  # by variation
    scale: float = 1.0  # of the model, besides each object's own
    scale_range: tuple[float, float] = (1.0, 1.0)  # from which the editor picks a new object's
    fixed_angle: float | None = None  # degrees
    has_baked_shadow: bool = False
    minimap_colour: Colour | None = None  # with which its footprint is painted
    has_minimap_icon: bool = False  # a neutral building's

    @property
    def is_destructible(self) -> bool:
        return self.kind is Kind.DESTRUCTIBLE

    def model_paths(self, variation: int) -> list[str]:
        """The likeliest first. Maps often bring one unnumbered model for every variation."""
        if self.variations < 2:
            return [self.model] if self.model else []
        return [f"{self.model}{min(max(variation, 0), self.variations - 1)}", self.model]

    def tint(self, variation: int) -> Colour:
        return self.tints[min(max(variation, 0), len(self.tints) - 1)]


class ObjectTypes:
    """Tables are read when first needed. One that is damaged is left out, with a warning."""

    def __init__(self, search: SearchPath) -> None:
        self.search = search
        self._rows: dict[Kind, dict[str, Row]] = {}
        self._changes: dict[Kind, dict[str, Changes]] = {}
        self._types: dict[tuple[str, bool | None], ObjectType] = {}
        self._pictures: dict[str, Bools | None] = {"": None}

    def get(self, type_id: str, *, is_unit: bool | None = None) -> ObjectType:
        """Any ID has an answer. `is_unit` says whether it came from war3mapUnits.doo."""
        if (type_id, is_unit) not in self._types:
            guess = _guess_kind(type_id, is_unit)
            kinds = (kind for kind in (guess, *Kind) if is_unit in (None, kind.is_unit))
            kind = next((kind for kind in kinds if self._has(kind, type_id)), guess)
            self._types[type_id, is_unit] = self._describe(kind, type_id)
        return self._types[type_id, is_unit]

    def listed(self, kind: Kind) -> list[ObjectType]:
        """All that the tables and the map have."""
        ids = {**self._rows_of(kind), **self._changes_of(kind)}
        return [self._describe(kind, type_id) for type_id in ids]

    def pathing_picture(self, type_id: str) -> Bools | None:
        """A doodad's or a destructible's, if it is found. See `pathing_pictures.read`."""
        name = self.get(type_id, is_unit=False).pathing_file
        if name not in self._pictures:
            self._pictures[name] = _parse(f"{name}.tga", self.search.read, pathing_pictures.read)
        return self._pictures[name]

    def _has(self, kind: Kind, type_id: str) -> bool:
        return type_id in self._changes_of(kind) or type_id in self._rows_of(kind)

    def _describe(self, kind: Kind, type_id: str) -> ObjectType:
        changes = self._changes_of(kind).get(type_id, Changes(type_id, {}))
        stock_row = self._rows_of(kind).get(changes.base_id, {})
        row = dict(stock_row)
        for (field, variation), value in changes.values.items():
            if column := FIELDS.get(field):
                is_tint = column.startswith("vert") and variation > 0
                row[f"{column}:{variation}" if is_tint else column] = value
        name = self._name(row)
        if not name and row.get("file") != stock_row.get("file"):
            name = stem(row["file"]).rpartition("/")[2]
        if not name or (name.islower() and name == stock_row.get("name")):  # a working name
            plain = stock.lookup(changes.base_id)
            name = plain.name if plain else name.capitalize() or type_id
        return _from_row(type_id, kind, name, changes.base_id, row, is_in_tables=bool(stock_row))

    def _name(self, row: Row) -> str:
        key = row.get("name", "")
        name = self._text(key)
        if not name and key.startswith("WESTRING_DEST_") and key.count("_") > 2:
            name = key.removeprefix("WESTRING_DEST_").replace("_", " ").title()
        name = name or _text(row, "comment")
        suffix = self._text(_text(row, "editorsuffix"))
        coloured = f"{name} {suffix}" if name else ""
        return " ".join(_COLOUR_CODE.sub("", coloured).replace("|n", " ").split())

    def _text(self, value: str) -> str:
        if reference := re.match("TRIGSTR_([0-9]{1,9})", value):
            value = self._map_strings.get(int(reference[1]), "")
        return self._editor_strings.get(value.lower(), "") if "WESTRING_" in value else value

    @cached_property
    def _map_strings(self) -> dict[int, str]:
        return self._parse_own("war3map.wts", tables.read_strings) or {}

    @cached_property
    def _editor_strings(self) -> Row:
        files = (_parse(name, self.search.read, _sections) or {} for name in STRINGS)
        return {key: text for file in files for row in file.values() for key, text in row.items()}

    def _rows_of(self, kind: Kind) -> dict[str, Row]:
        if kind not in self._rows:
            rows: dict[str, Row] = {}
            for name in TABLES[kind.value]:
                is_sheet = name.endswith(".slk")
                table = _parse(name, self.search.read, _sheet if is_sheet else _sections) or {}
                for type_id, row in table.items():
                    if len(type_id) == 4 and (is_sheet or type_id in rows or "file" in row):
                        rows[type_id] = rows.get(type_id, {}) | row
            self._rows[kind] = rows
        return self._rows[kind]

    def _changes_of(self, kind: Kind) -> dict[str, Changes]:
        if kind not in self._changes:
            read = partial(object_changes.read, has_variations=kind is Kind.DOODAD)
            types = self._parse_own(f"war3map.{kind.value}", read) or {}
            for type_id, skin in (self._parse_own(f"war3mapSkin.{kind.value}", read) or {}).items():
                types.setdefault(type_id, skin).values.update(skin.values)
            self._changes[kind] = types
        return self._changes[kind]

    def _parse_own(self, name: str, parse: Callable[[bytes], _Parsed]) -> _Parsed | None:
        return _parse(name, self.search.source.read, parse) if self.search.source else None


# Every import meets the same tables.
_sheet = lru_cache(maxsize=8)(tables.read_slk)
_sections = lru_cache(maxsize=16)(tables.read_sections)


def _parse(
    name: str, read: Callable[[str], bytes | None], parse: Callable[[bytes], _Parsed]
) -> _Parsed | None:
    try:
        with naming(name):
            return parse(data) if (data := read(name)) else None
    except WartableError as error:
        warn(f"{error} What it says of object types is not used.")
        return None


def _guess_kind(type_id: str, is_unit: bool | None) -> Kind:
    if is_unit is None:
        is_unit = bool(re.match("[a-z]|[HOEUN][a-z0-9]|I[0-9]", type_id))
    if is_unit:
        is_item = _ITEM_ID.fullmatch(type_id) or not _UNIT_ID.fullmatch(type_id)
        return Kind.ITEM if is_item and type_id != START_ID else Kind.UNIT
    is_destructible = _DESTRUCTIBLE_ID.fullmatch(type_id) and not _DOODAD_ID.fullmatch(type_id)
    return Kind.DESTRUCTIBLE if is_destructible else Kind.DOODAD


def _from_row(
    type_id: str, kind: Kind, name: str, base_id: str, row: Row, *, is_in_tables: bool
) -> ObjectType:
    angle = _number(row, "fixedrot", -1)
    is_painted = _number(row, "showinmm") and _number(row, "usemmcolor")
    minimap_colour = tuple(_byte(row.get(f"mm{name}", "0")) for name in ("red", "green", "blue"))
    scale = {Kind.UNIT: "modelscale", Kind.ITEM: "scale"}.get(kind, "defscale")
    return ObjectType(
        type_id,
        kind,
        name,
        base_id,
        is_in_tables,
        tilesets=_text(row, "tilesets").replace(",", "") or "*",
        pathing=stem(_text(row, "pathtex")).rpartition("/")[2] if "pathtex" in row else None,
        pathing_file=stem(_text(row, "pathtex")),
        is_walkable=bool(_number(row, "walkable")),
        model=stem(_text(row, "file")),
        variations=max(int(_number(row, "numvar", 1)), 1) if _text(row, "file") else 1,
        texture_id=int(_number(row, "texid")),
        texture=stem(_text(row, "texfile")),
        tints=_tints(row, kind),
        scale=_number(row, scale, 1) or 1,
        scale_range=(_number(row, "minscale", 1), _number(row, "maxscale", 1)),
        fixed_angle=angle if angle >= 0 else None,
        has_baked_shadow=kind is Kind.DOODAD and bool(_number(row, "shadow")),
        minimap_colour=minimap_colour if is_painted else None,
        has_minimap_icon=bool(_number(row, "nbmmicon")),
    )


def _tints(row: Row, kind: Kind) -> tuple[Colour, ...]:
    if kind is not Kind.DOODAD:
        columns = ("red", "green", "blue") if kind is Kind.UNIT else ("colorr", "colorg", "colorb")
        return (tuple(_byte(row.get(column, "")) for column in columns),)

    if not any(column.startswith("vert") for column in row):
        return (WHITE,)

    def channel(column: str, number: int) -> int:
        """A map's change for the variation, else a list with a value for each, else a column."""
        listed = row.get(column, row.get(f"{column}{number:02}", "")).split(",")
        return _byte(row.get(f"{column}:{number}", listed[min(number, len(listed)) - 1]))

    return tuple(
        tuple(channel(f"vert{letter}", number) for letter in "rgb") for number in range(1, 11)
    )


def _text(row: Row, column: str) -> str:
    value = row.get(column, "").strip()
    return "" if value.lower() in _NOTHING else value


def _number(row: Row, column: str, default: float = 0) -> float:
    try:
        value = float(row.get(column, default))
    except ValueError:
        return default
    return value if math.isfinite(value) else default


@lru_cache(maxsize=1024)
def _byte(text: str) -> int:
    return int(min(max(_number({"": text}, "", 255), 0), 255))

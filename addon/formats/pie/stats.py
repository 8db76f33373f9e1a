"""Which models make up a unit or a structure, according to the game's stats."""

import json
from dataclasses import dataclass, field
from typing import Any, cast

from ..errors import WartableError
from ..reporting import note, quoted, warn
from .game import GameFiles

FIRST_VTOL_CONNECTOR = 5
_MAX_WEAPONS = 8
# Per key of a design: the table that describes it, and the key of its upper model.
_SYSTEMS = {
    "sensor": ("sensor", "sensorModel"),
    "ecm": ("ecm", "sensorModel"),
    "construct": ("construction", "sensorModel"),
    "repair": ("repair", "model"),
}
# The keys that decide what an entry looks like.
_LOOKS = (
    *("body", "propulsion", "weapons", "brain", *_SYSTEMS, "sensorID", "ecmID"),
    *("model", "mountModel", "structureModel", "baseModel", "propulsionExtraModels"),
)
_MOST_CANDIDATES = 8

Entry = dict[str, Any]


@dataclass
class Turret:
    """A mount on a connector of the main model, and what it carries. Either may be absent."""

    name: str
    connector: int
    mount: str
    top: str
    top_on_mount_connector: bool = True
    upside_down: bool = False


@dataclass
class Assembly:
    name: str
    main: str  # the body or the building
    extras: list[str] = field(default_factory=list)  # at its origin: propulsion, a base plate
    turrets: list[Turret] = field(default_factory=list)


class Stats:
    """The tables in `stats/`, each taken whole from the first source that has it."""

    def __init__(self, files: GameFiles) -> None:
        self._files = files
        self._tables: dict[str, dict[str, Entry]] = {}

    def table(self, name: str) -> dict[str, Entry]:
        if name not in self._tables:
            self._tables[name] = _parse_table(self._files.read("stats", f"{name}.json"), name)
        return self._tables[name]

    def titles(self, table: str) -> dict[str, str]:
        """The name that players see, by ID."""
        return {key: _text(entry, "name") or key for key, entry in self.table(table).items()}

    def choices(self, table: str) -> dict[str, str]:
        """IDs by their entry in a list to pick from, such as "Viper [Body1REC]", in its order."""
        return dict(sorted((f"{title} [{key}]", key) for key, title in self.titles(table).items()))

    def find(self, table: str, typed: str) -> str:
        """The ID that was meant: by itself, its entry in `choices`, its name, or words of those.

        What fits several entries that look different is refused, with the candidates.
        """
        if not typed.strip() or typed in self.table(table):
            return typed if typed.strip() else ""
        labels = {key: label for label, key in self.choices(table).items()}
        titles, wanted = self.titles(table), _plain(typed)
        # Stars mark the names that players never see, which give way to those that they do.
        unstarred = {key: title.replace("*", "") for key, title in titles.items()}
        for names in (labels, titles, {key: key for key in labels}, unstarred):
            if exact := [key for key in labels if _plain(names[key]) == wanted]:
                return self._only(table, typed, exact, labels)
        words = set(wanted.split())
        whole = [key for key in labels if words <= {*_plain(unstarred[key]).split(), key.lower()}]
        partial = [key for key in labels if all(word in labels[key].lower() for word in words)]
        if len(whole) == 1 and len(words) > 1:
            note(f"Took {quoted(typed)} for {labels[whole[0]]}.")
            return whole[0]
        if whole or partial:
            raise _unclear(table, typed, [labels[key] for key in whole or partial])
        return typed

    def _only(self, table: str, typed: str, keys: list[str], labels: dict[str, str]) -> str:
        """The game has many a unit twice under one name, and then either will do."""
        entries = [self.table(table)[key] for key in keys]
        looks = [
            [_texts(entry, part) or _object(entry, part) for part in _LOOKS] for entry in entries
        ]
        if any(look != looks[0] for look in looks):
            raise _unclear(table, typed, [labels[key] for key in keys])
        return min(keys)

    def entry(self, table: str, key: str) -> Entry:
        if key not in self.table(table):
            raise WartableError(f"there is no entry {quoted(key)}.", file=f"stats/{table}.json")
        return self.table(table)[key]

    def template(self, key: str) -> Assembly:
        design = self.entry("templates", key)
        return self._unit(_text(design, "name") or key, design)

    def design(self, body: str, propulsion: str, weapons: list[str]) -> Assembly:
        name = _text(self.entry("body", body), "name") or body
        return self._unit(name, {"body": body, "propulsion": propulsion, "weapons": weapons})

    def structure(self, key: str) -> Assembly:
        """A structure as it is first built, without modules."""
        entry = self.entry("structure", key)
        stages = _texts(entry, "structureModel")
        if not stages:
            raise WartableError(f"{quoted(key)} has no model.", file="stats/structure.json")
        turrets = self._weapons(_texts(entry, "weapons"), flying=False)
        for system in ("ecm", "sensor"):
            if not turrets and (system_key := _text(entry, f"{system}ID")):
                turrets = self._system(system, system_key, cyborg=False)
        return Assembly(_text(entry, "name") or key, stages[0], _texts(entry, "baseModel"), turrets)

    def _unit(self, name: str, design: Entry) -> Assembly:
        body = self.entry("body", _text(design, "body"))
        assembly = Assembly(name, _text(body, "model"))
        flying = False
        if propulsion := _text(design, "propulsion"):
            flying = self.entry("propulsion", propulsion).get("type") == "Lift"
            models = _object(_object(body, "propulsionExtraModels"), propulsion)
            assembly.extras = [*_texts(models, "left"), *_texts(models, "right")]
            assembly.extras += _texts(models, "still")  # the rotor of a helicopter at rest

        weapons = _texts(design, "weapons")
        if not weapons and (brain := _text(design, "brain")):
            weapons = _texts(self.entry("brain", brain), "turret")
        assembly.turrets = self._weapons(weapons, flying)
        cyborg = "CYBORG" in (_text(design, "type") + _text(body, "droidType"))
        for system in _SYSTEMS:
            if not assembly.turrets and (key := _text(design, system)):
                assembly.turrets = self._system(system, key, cyborg)
        return assembly

    def _weapons(self, keys: list[str], flying: bool) -> list[Turret]:
        if len(keys) > _MAX_WEAPONS:
            warn(f"Only the first {_MAX_WEAPONS} of {len(keys):,} weapons are assembled.")
        turrets: list[Turret] = []
        for slot, key in enumerate(keys[:_MAX_WEAPONS]):
            entry = self.entry("weapons", key)
            connector = slot + FIRST_VTOL_CONNECTOR * flying
            mount, top = _text(entry, "mountModel"), _text(entry, "model")
            if (mount or top) and not key.startswith("ZNULL"):
                turrets.append(Turret(key, connector, mount, top, upside_down=flying))
        return turrets

    def _system(self, system: str, key: str, cyborg: bool) -> list[Turret]:
        table, top_key = _SYSTEMS[system]
        entry = self.entry(table, key)
        mount, top = _text(entry, "mountModel"), _text(entry, top_key)
        if entry.get("location") == "DEFAULT" or key.startswith("ZNULL") or not (mount or top):
            return []  # built in, and never drawn
        return [Turret(key, 0, mount, top, top_on_mount_connector=cyborg)]


def _plain(name: str) -> str:
    return " ".join(name.casefold().strip(" \"'").split())


def _unclear(table: str, typed: str, candidates: list[str]) -> WartableError:
    listed = "; ".join(candidates[:_MOST_CANDIDATES])
    if (more := len(candidates) - _MOST_CANDIDATES) > 0:
        listed += f"; and {more:,} more"
    cause = f"{quoted(typed)} is not the name of just one entry. Choose from: {listed}."
    return WartableError(cause, file=f"stats/{table}.json")


def _parse_table(data: bytes | None, name: str) -> dict[str, Entry]:
    file = f"stats/{name}.json"
    if data is None:
        raise WartableError(
            "not found. Add the game's folder or its .wz archives in Wartable's preferences.",
            file=file,
        )
    try:
        table = json.loads(data)
    except json.JSONDecodeError as fault:
        raise WartableError(f"not JSON: {fault.msg}.", file=file, line=fault.lineno) from fault
    except (ValueError, RecursionError) as fault:
        raise WartableError(f"not readable as JSON: {fault}.", file=file) from fault
    if not isinstance(table, dict):
        raise WartableError("expected a JSON object of entries by ID.", file=file)
    return {key: entry for key, entry in cast("Entry", table).items() if isinstance(entry, dict)}


def _text(entry: Entry, key: str) -> str:
    return next(iter(_texts(entry, key)), "")


def _texts(entry: Entry, key: str) -> list[str]:
    value = entry.get(key)
    items = cast("list[Any]", value) if isinstance(value, list) else [value]
    return [item for item in items if isinstance(item, str) and item and item.isprintable()]


def _object(entry: Entry, key: str) -> Entry:
    value = entry.get(key)
    return cast("Entry", value) if isinstance(value, dict) else {}

"""Arma's config text: materials (.rvmat), layers.cfg, place names (.hpp) and heightmaps' .pbl."""

import re
from typing import TypeAlias

from ..errors import WartableError
from ..files import MEGABYTE, check_size
from ..reporting import quoted
from . import plain_text

MAX_FILE_SIZE = 16 * MEGABYTE
_MAX_DEPTH = 32
_SKIPPED = re.compile(r"(?s)(?:\s+|//[^\n]*|/\*.*?\*/|#(?:\\\n|[^\n])*+)*+")
_NAME = re.compile(r"\w+")
_STRING = re.compile(r'"((?:[^"]|"")*+)"')
_BARE = re.compile(r'(?:[^;{}"\n/]|/(?![/*]))*+')
_BARE_ITEM = re.compile(r'(?:[^;,{}"\n/]|/(?![/*]))*+')
_NUMBER = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?")

Value: TypeAlias = "str | float | list[Value]"


class Class:
    """Values and inner classes in the file's order, each under its lower-case name."""

    def __init__(self, name: str = "", line: int = 1) -> None:
        self.name, self.line = name, line
        self.values: dict[str, Value] = {}
        self.classes: dict[str, Class] = {}
        self.statements: dict[str, str] = {}  # each of its own values, as it was written

    def inner(self, name: str) -> "Class":
        """An empty class if there is none."""
        return self.classes.get(name.lower()) or Class(name, self.line)

    def text(self, name: str) -> str:
        value = self.values.get(name.lower(), "")
        return f"{value:g}" if isinstance(value, float) else value if isinstance(value, str) else ""

    def number(self, name: str, default: float | None = None) -> float:
        value = self.values.get(name.lower(), default)
        return self._usable([value], name, "a number")[0]

    def numbers(self, name: str, count: int) -> list[float]:
        """The first `count` of an array. Of an array of arrays, the first."""
        value = self.values.get(name.lower())
        if isinstance(value, list) and value and isinstance(value[0], list):
            value = value[0]
        items = value[:count] if isinstance(value, list) and len(value) >= count else [""]
        return self._usable([*items], f"{name}[]", f"{count} numbers")

    def _usable(self, items: "list[Value | None]", name: str, wanted: str) -> list[float]:
        numbers = [item for item in items if isinstance(item, float) and abs(item) <= 1e9]
        if len(numbers) < len(items):
            owner = f" of class {quoted(self.name)}" if self.name else ""
            raise WartableError(f"{name}{owner} must be {wanted}.", line=self.line)
        return numbers


def read(data: bytes) -> Class:
    """Lines for the preprocessor are passed over."""
    check_size(len(data), MAX_FILE_SIZE)
    if data.startswith(b"\0raP"):
        raise WartableError("this config is binarised; only its text form can be read.")
    parser, top = _Parser(plain_text.decode(data, "config text")), Class()
    parser.body([top])
    if parser.position < len(parser.text):
        raise parser.error("a class or a value")
    return top


def string(text: str) -> str:
    """`text` as a config writes it."""
    return '"' + text.replace('"', '""') + '"'


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.position, self.line = text, 0, 1
        self.step(0)

    def step(self, end: int) -> None:
        """Go to the next word after `end`."""
        skipped = _SKIPPED.match(self.text, end)
        end = skipped.end() if skipped else end
        self.line += self.text.count("\n", self.position, end)
        self.position = end

    def error(self, wanted: str) -> WartableError:
        found = self.text[self.position : self.position + 41].partition("\n")[0]
        shown = quoted(found) if found else "the end of the file"
        return WartableError(f"expected {wanted}, found {shown}.", line=self.line)

    def takes(self, mark: str) -> bool:
        if found := self.text.startswith(mark, self.position):
            self.step(self.position + len(mark))
        return found

    def need(self, mark: str) -> None:
        if not self.takes(mark):
            raise self.error(f'"{mark}"')

    def name(self) -> str:
        if not (match := _NAME.match(self.text, self.position)):
            raise self.error("a name")
        self.step(match.end())
        return match[0]

    def check_depth(self, depth: int) -> None:
        if depth > _MAX_DEPTH:
            raise WartableError(f"braces are nested over {_MAX_DEPTH} deep.", line=self.line)

    def body(self, scopes: list[Class]) -> None:
        """The statements of the last of `scopes`."""
        self.check_depth(len(scopes))
        while self.text[self.position : self.position + 1] not in ("", "}"):
            if self.takes(";"):
                continue
            start, name = self.position, self.name()
            if name == "class":
                self.inner_class(scopes)
                continue
            if self.takes("["):
                self.need("]")
            self.need("=")
            scopes[-1].values[name.lower()] = self.value(_BARE, 0)
            scopes[-1].statements[name.lower()] = self.text[start : self.position].strip()

    def inner_class(self, scopes: list[Class]) -> None:
        new = Class(line=self.line)
        new.name = self.name()
        if self.takes(":"):
            base = self.name().lower()
            parent = next((at.classes[base] for at in scopes[::-1] if base in at.classes), Class())
            if len(parent.values) + len(parent.classes) > 1000:
                raise WartableError("a class inherits over 1,000 entries.", line=new.line)
            new.values, new.classes = dict(parent.values), dict(parent.classes)
        if self.takes(";"):  # only declared
            return
        self.need("{")
        self.body([*scopes, new])
        self.need("}")
        scopes[-1].classes[new.name.lower()] = new

    def value(self, bare: re.Pattern[str], depth: int) -> Value:
        self.check_depth(depth)
        if self.takes("{"):
            items: list[Value] = []
            while not self.takes("}"):
                if self.takes(","):  # real files have such gaps
                    continue
                items.append(self.value(_BARE_ITEM, depth + 1))
                if not self.takes(",") and not self.text.startswith("}", self.position):
                    raise self.error('"," or "}"')
            return items
        if match := _STRING.match(self.text, self.position):
            self.step(match.end())
            return match[1].replace('""', '"')
        if not (match := bare.match(self.text, self.position)) or not match[0]:
            raise self.error("a value")
        self.step(match.end())
        word = match[0].strip()
        return float(word) if _NUMBER.fullmatch(word) else word

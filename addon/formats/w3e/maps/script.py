"""A map's script, in JASS or Lua: finding calls, and changing their arguments and nothing else."""

import math
import re
from dataclasses import dataclass
from functools import cached_property

_TEXTS = r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\\r\n]|\\.)*+'"""
_NOT_CODE = {
    False: re.compile(rf"(?s)//[^\r\n]*|{_TEXTS}"),
    True: re.compile(rf"(?s)(?:--)?\[(=*)\[.*?(?:\]\1\]|\Z)|--[^\r\n]*|{_TEXTS}"),
}
_NUMBER = re.compile(r"([-+]?)(?:(\d{1,30}\.?\d*|\.\d+)|(?:\$|0[xX])([0-9a-fA-F]{1,8}))")
_PUNCTUATION = re.compile(r"[(),]")
_LONGEST_CALL = 2000


@dataclass(frozen=True)
class Call:
    name: str
    start: int
    assigned_to: str
    arguments: list[str]
    spans: list[tuple[int, int]]

    def number(self, index: int) -> float:
        """An argument that is a plain number; NaN for any other."""
        return self._numbers[index] if index < len(self.arguments) else math.nan

    @cached_property
    def _numbers(self) -> list[float]:
        return [*map(number, self.arguments)]


def number(text: str) -> float:
    found = _NUMBER.fullmatch(re.sub(r"[\s()]", "", text))
    if not found:
        return math.nan
    value = float(found[2]) if found[2] else int(found[3], 16)
    return -value if found[1] == "-" else value


class Script:
    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self._text = data.decode("latin-1")  # any bytes come back as they were
        self._changes: dict[tuple[int, int], str] = {}
        self._calls: dict[str, list[Call]] = {}

    @cached_property
    def _code(self) -> str:
        """The text with comments and strings blanked out."""
        return _NOT_CODE[self.name.endswith(".lua")].sub(
            lambda found: (" " if found[0][0] in "/-" else "~") * len(found[0]), self._text
        )

    def calls(self, names: str) -> list[Call]:
        """The calls of functions whose name fits a pattern."""
        if names not in self._calls:
            found = map(self._call, re.finditer(rf"\b({names})[ \t]*\(", self._code))
            self._calls[names] = [call for call in found if call]
        return self._calls[names]

    def in_main(self, calls: list[Call]) -> list[Call]:
        main = re.search(r"(?s)\bfunction main\b.*?(?:\bendfunction\b|[\r\n]end\b|\Z)", self._code)
        return [call for call in calls if main and main.start() < call.start < main.end()]

    def _call(self, opening: re.Match[str]) -> Call | None:
        spans: list[tuple[int, int]] = []
        depth, begin = 0, opening.end()
        for mark in _PUNCTUATION.finditer(self._code, begin, begin + _LONGEST_CALL):
            if mark[0] == "(" or depth:
                depth += {"(": 1, ")": -1}.get(mark[0], 0)
                continue
            code = self._code[begin : mark.start()]
            first = begin + len(code) - len(code.lstrip())
            spans.append((first, first + len(code.strip())))
            begin = mark.end()
            if mark[0] == ")":
                start = opening.start()
                target = re.search(r"(\w+)\s*=\s*\Z", self._code[max(start - 100, 0) : start])
                texts = [self._text[begin:end] for begin, end in spans]
                return Call(opening[1], start, target[1] if target else "", texts, spans)
        return None

    def set(self, call: Call, argument: int, text: str) -> None:
        if argument < len(call.spans):
            self._changes[call.spans[argument]] = text

    def rename(self, call: Call, name: str) -> None:
        self._changes[call.start, call.start + len(call.name)] = name

    def to_bytes(self) -> bytes:
        pieces: list[str] = []
        done = 0
        for (begin, end), text in sorted(self._changes.items()):
            pieces += [self._text[done:begin], text]
            done = end
        return "".join([*pieces, self._text[done:]]).encode("latin-1")

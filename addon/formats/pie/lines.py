"""PIE text as people save it, reduced to numbered lines of words."""

import codecs
import re

from ..errors import WartableError
from ..reporting import Finding, quoted

_DECIMAL_COMMA = re.compile(r"(?<!\S)([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)(?!\S)")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
MAX_LINES = 2_000_000
MAX_INTEGER = 2**31 - 1
MAX_NUMBER = 1e9


class Lines:
    """The lines that hold data, and what the game would object to in the rest."""

    def __init__(self, data: bytes) -> None:
        self._findings: dict[str, Finding] = {}
        self.comments: dict[int, str] = {}
        self.position = 0

        text = self._decode(data)
        if text.count("\n") > MAX_LINES:
            raise WartableError(f"the file has over {MAX_LINES:,} lines, Wartable's limit.")
        raw = text.split("\n")
        texts = [line.strip() for line in raw]
        self._find_blank_lines(raw, texts)
        if "#" in text:
            self._strip_comments(texts)
        if "," in text:
            self._read_commas_as_points(texts)
        self.numbers = [number for number, line in enumerate(texts, 1) if line]
        self.texts = [line for line in texts if line]

    @property
    def findings(self) -> list[Finding]:
        return sorted(self._findings.values(), key=lambda finding: finding.line or 0)

    @property
    def line(self) -> int:
        """The number of the line that was taken last."""
        return self.numbers[max(self.position - 1, 0)] if self.numbers else 1

    def find(self, message: str, line: int | None = None, *, fatal: bool = True) -> None:
        """Record a departure from the game's grammar, at its first place only."""
        self._findings.setdefault(message, Finding(message, line or self.line, fatal))

    def error(self, cause: str) -> WartableError:
        return WartableError(cause, line=self.line)

    def keyword(self) -> str:
        """The first word of the next line, in upper case; empty at the end."""
        if self.position >= len(self.texts):
            return ""
        return self.texts[self.position].split(None, 1)[0].upper()

    def take(self) -> list[str]:
        self.position += 1
        return self.texts[self.position - 1].split()

    def directive(self, keyword: str, values: int = 1) -> list[str]:
        """The words after `keyword`, which must come next and have at least `values` of them."""
        found = self.keyword()
        if not found:
            raise self.error(f"the file ends where {keyword} should follow.")
        words = self.take()
        if found != keyword:
            hint = " Is the count before it too low?" if not is_keyword(found) else ""
            raise self.error(f"expected {keyword}, found {quoted(' '.join(words))}.{hint}")
        if words[0] != keyword:
            self.find("keywords are not in upper case, which the game requires.")
        if len(words) <= values:
            raise self.error(f"{keyword} needs {values} value(s), but has {len(words) - 1}.")
        return words[1:]

    def number(self, word: str, what: str) -> float:
        try:
            value = float(word)
        except ValueError:
            hint = " Separate numbers with spaces." if "," in word or ";" in word else ""
            raise self.error(f"{what} has {quoted(word)} where a number belongs.{hint}") from None
        if not abs(value) <= MAX_NUMBER:
            raise self.error(f"{what} has {quoted(word)}, which is not a usable number.")
        return value

    def whole(self, word: str, what: str, base: int = 10, limit: int = MAX_INTEGER) -> int:
        kind = "hexadecimal" if base == 16 else "whole"
        try:
            value = int(word, base)
        except ValueError:
            raise self.error(f"{what} must be a {kind} number, not {quoted(word)}.") from None
        if not 0 <= value <= limit:
            raise self.error(f"{what} is {quoted(word)}; it must be from 0 to {limit:,}.")
        return value

    def _decode(self, data: bytes) -> str:
        encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "")
        if not encoding and 0 in data[:2]:
            encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
        if encoding:
            form = "has a byte-order mark" if "8" in encoding else f"is {encoding[:6].upper()}"
            self.find(f"the file {form}, which the game refuses.", 1)
            text = data.decode(encoding, "replace")
        else:
            try:
                text = data.decode("utf-8")
            except UnicodeDecodeError:  # only comments can hold such letters
                text = data.decode("cp1252", "replace")
        text = text.rstrip("\x1a\0")  # DOS editors ended files so
        if "\r" in text:
            text = re.sub(r"\r+\n", "\n", text) if "\r\r\n" in text[:200] else text
            text = text.replace("\r\n", "\n")
        if "\r" in text:
            self.find("lines end in a bare carriage return; the game needs LF or CRLF.", 1)
            text = text.replace("\r", "\n")
        if "\xa0" in text:
            line = text.count("\n", 0, text.index("\xa0")) + 1
            self.find("there is a no-break space, which the game takes for a letter.", line)
        return text

    def _find_blank_lines(self, raw: list[str], texts: list[str]) -> None:
        if not raw[0]:
            self.find("the first line is empty, which the game refuses.", 1)
        if raw.count("") != texts.count(""):
            index = next(index for index, line in enumerate(raw) if line.isspace())
            if any(texts[index:]):
                self.find("a line holds only spaces or tabs, which the game refuses.", index + 1)

    def _strip_comments(self, texts: list[str]) -> None:
        for index, line in enumerate(texts):
            data, mark, comment = line.partition("#")
            if not mark:
                continue
            texts[index] = data.rstrip()
            self.comments[index + 1] = comment
            if not data and index + 1 < len(texts):
                self.find("a comment stands alone on its line, which hangs the game.", index + 1)

    def _read_commas_as_points(self, texts: list[str]) -> None:
        has_points = any(re.search(r"\d\.\d", line) for line in texts)
        for index, line in enumerate(texts):
            match = _DECIMAL_COMMA.search(line)
            if not match:
                continue
            if has_points and len(match[2]) == 3:
                raise WartableError(
                    f"{quoted(match[0])} could be a decimal or have a thousands separator. "
                    "Write it with a decimal point, or without the comma.",
                    line=index + 1,
                )
            texts[index] = _DECIMAL_COMMA.sub(r"\1.\2", line)
            self.find("numbers have decimal commas; the game needs decimal points.", index + 1)


def is_keyword(word: str) -> bool:
    """Whether a line that begins with `word` is a directive rather than data."""
    return word.isalpha() and word.lower() not in ("nan", "inf", "infinity")

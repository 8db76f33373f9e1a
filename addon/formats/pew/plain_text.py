"""Text files as people, Windows and spreadsheets save them."""

import codecs
import re

from ..errors import WartableError
from ..kinds import Kind, identify
from ..reporting import quoted
from .data import MAX_METRES
from .text import guess_code_page

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_GROUPING = re.compile(r"(?<=\d)[ '\u2019\xa0\u202f](?=\d{3})")


def decode(data: bytes, what: str) -> str:
    """The text of a file that should be `what`, with its lines ending in LF."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    if not encoding and data[:4].count(0) == 2:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if not encoding and not data.isascii():
        encoding = guess_code_page(re.findall(rb"[\x80-\xff]+", data)) or ""
    text = data.decode(encoding or "ascii", "replace").lstrip("\ufeff").rstrip("\x1a\0")
    kind = identify(data)
    if kind is Kind.LFS or "\0" in text:
        raise WartableError(f"expected {what}, but this is {kind.value if kind else 'not text'}.")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def number(word: str, what: str, line: int, decimal_mark: str = ".") -> float:
    """A number, whose thousands may be grouped."""
    plain = _GROUPING.sub("", word.strip().replace("\u2212", "-"))
    other_mark = "," if decimal_mark == "." else "."
    if re.fullmatch(rf"[-+]?\d{{1,3}}([{other_mark}]\d{{3}})+[{decimal_mark}]\d*", plain):
        plain = plain.replace(other_mark, "")
    try:
        value = float("?" if other_mark in plain else plain.replace(",", "."))
    except ValueError:
        marks = "," in word or other_mark in word
        hint = " Use one decimal mark throughout, and no thousands separator." if marks else ""
        raise WartableError(f"{what} is {quoted(word)}, not a number.{hint}", line=line) from None
    if not abs(value) <= MAX_METRES:
        raise WartableError(f"{what} is {quoted(word)}, which is not a usable number.", line=line)
    return value

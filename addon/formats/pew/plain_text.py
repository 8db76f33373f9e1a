"""Text files as people, Windows and spreadsheets save them."""

import codecs
import re

from ..errors import WartableError
from ..kinds import Kind, identify
from ..reporting import quoted, warn
from .data import MAX_METRES
from .text import guess_code_page

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"(?i)\s*<\?xml[^>]*encoding=.(?:windows-|cp)(125[0-8])\b")
_GROUPING = re.compile(r"(?<=\d)[ '\u2019\xa0\u202f](?=\d{3})")


def decode(data: bytes, what: str) -> str:
    """The text of a file that should be `what`, with its lines ending in LF."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "")
    if not encoding and data[:4].count(0) == 2:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    is_guess = False
    if not encoding and not data.isascii():
        encoding, is_guess = _unmarked_encoding(data)
    text = data.decode(encoding or "ascii", "replace").lstrip("\ufeff").rstrip("\x1a\0")
    kind = identify(data)
    if kind is Kind.LFS or "\0" in text:
        raise WartableError(f"expected {what}, but this is {kind.value if kind else 'not text'}.")
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    if "\ufffd" in text:
        warn("some letters cannot be read.", line=line_at(text, text.index("\ufffd")))
    elif is_guess and (word := re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)):
        warn(
            f"the text is taken as {encoding}, which gives {quoted(word[0])}. If that is wrong, "
            "save the file as UTF-8.",
            line=line_at(text, word.start()),
        )
    return text


def _unmarked_encoding(data: bytes) -> tuple[str, bool]:
    """For text with accents but no byte-order mark. Also returns whether it is a guess."""
    runs = re.findall(rb"[\x80-\xff]+", data)
    as_utf8 = b" ".join(runs).decode("utf-8", "replace")
    if 2 * as_utf8.count("\ufffd") < len(as_utf8.replace(" ", "")):  # a stray byte spoils no more
        return "utf-8", False
    if declared := _DECLARED.match(data):
        return f"cp{int(declared[1])}", False
    return guess_code_page(runs) or "utf-8", True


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

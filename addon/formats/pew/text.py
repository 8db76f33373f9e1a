"""Text in a PEW: how it is framed, and which code page it is in."""

import re
import struct
from collections.abc import Iterable

from ..cursor import Cursor
from ..errors import WartableError
from ..reporting import quoted

MAX_TEXT = 65_535
TEXT_FORMS = ("string", "u16 count", "u8 count")
_COUNT_LAYOUTS = {"u16 count": "H", "u8 count": "B"}
_ALPHABETS = {
    "cp1250": ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1252": (
        "àâçéèêëîïôùûœ",
        "äöüß",
        "áéíñóúü",
        "áâãàçéêíóôõú",
        "àèéìòù",
        "åäöæøé",
        "áðéíóúýþæö",
    ),
}


class _Bare(bytes):
    """Equal to empty text, but stored with a count of 0 and no NUL."""


BARE = _Bare()


def read_string(cursor: Cursor, what: str) -> bytes:
    """A u32 count, then text that ends in its only NUL. That check makes probing dependable."""
    start = cursor.offset
    size = cursor.u32(f"the length of {what}")
    if size == 0:
        return BARE
    if size > MAX_TEXT:
        raise WartableError(f"{what} claims to be {size:,} letters long.", offset=start)
    text = cursor.take(size, what)
    if text.find(b"\0") != size - 1:
        raise WartableError(f"{what} is not text that ends in a NUL.", offset=start)
    return text[:-1]


def write_string(text: bytes) -> bytes:
    if text is BARE:
        return bytes(4)
    _check_fit(text, MAX_TEXT - 1)
    return struct.pack("<I", len(text) + 1) + text + b"\0"


def read_text(cursor: Cursor, form: str, what: str) -> bytes:
    if form == "string":
        return read_string(cursor, what)
    (size,) = cursor.unpack(_COUNT_LAYOUTS[form], f"the length of {what}")
    text = cursor.take(size, what)
    if b"\0" in text:
        raise cursor.error(f"{what} is not text.", back=size)
    return text


def write_text(text: bytes, form: str) -> bytes:
    if form == "string":
        return write_string(text)
    layout = struct.Struct("<" + _COUNT_LAYOUTS[form])
    _check_fit(text, 256**layout.size - 1)
    return layout.pack(len(text)) + text


def _check_fit(text: bytes, longest: int) -> None:
    if len(text) > longest or b"\0" in text:
        shown = quoted(text.decode("latin-1"))
        raise WartableError(f"The text {shown} must have at most {longest:,} letters, and no NUL.")


def decode(text: bytes, code_page: str) -> str:
    return text.decode(code_page, "replace")


def encode(text: str, code_page: str, original: bytes = b"") -> bytes:
    """The bytes for `text`. They are the `original` ones for as long as it reads the same."""
    if text == decode(original, code_page):
        return original
    try:
        return text.encode(code_page)
    except UnicodeEncodeError as fault:
        raise WartableError(
            f"The letter {text[fault.start]!r} in {quoted(text)} is not in the code page "
            f"{code_page}. Change the letter, or the island's Code Page."
        ) from fault


def guess_code_page(texts: Iterable[bytes]) -> str | None:
    """The code page in which the texts look most like one language; None if it does not matter."""
    sample = b" ".join(text for text in texts if not text.isascii())[:100_000]
    if not sample:
        return None
    if "\ufffd" not in decode(sample, "utf-8"):
        return "utf-8"
    accented = bytes(byte for byte in sample if byte > 127)
    if sum(map(len, re.findall(rb"[\xc0-\xff]{4,}", sample))) > len(accented) / 2:
        return "cp1251"  # whole words of such bytes are Cyrillic

    def fit(code_page: str) -> int:
        letters = decode(accented, code_page).lower()
        return max(sum(map(letters.count, alphabet)) for alphabet in _ALPHABETS[code_page])

    return max(_ALPHABETS, key=fit)

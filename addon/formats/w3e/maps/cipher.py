"""The name hash and the stream cipher of MPQ archives."""

import struct
from functools import cache

SLOT, CHECK_1, CHECK_2, KEY = range(4)  # kinds of hash
WORD = 0xFFFFFFFF
_SEED = 0xEEEEEEEE


@cache
def _key_table() -> list[int]:
    table = [0] * 1280
    state = 0x100001
    for column in range(256):
        for index in range(column, 1280, 256):
            for _ in range(2):
                state = (125 * state + 3) % 0x2AAAAB
                table[index] = (table[index] << 16) | (state & 0xFFFF)
    return table


def name_hash(name: str, kind: int) -> int:
    table = _key_table()
    result, carry = 0x7FED7FED, _SEED
    for letter in name.replace("/", "\\").encode("utf-8", "replace").upper():
        result = table[256 * kind + letter] ^ ((result + carry) & WORD)
        carry = (letter + result + 33 * carry + 3) & WORD
    return result


def keys_giving(data: bytes, first_word: int) -> list[int]:
    """The keys that decipher the start of `data` to a known word. There is rarely more than one."""
    mixed = (int.from_bytes(data[:4], "little") ^ first_word) - _SEED
    keys = ((mixed - word) & WORD for word in _key_table()[1024:])
    return [key for low_byte, key in enumerate(keys) if key & 255 == low_byte]


def decipher(data: bytes, key: int) -> bytes:
    return _apply(data, key, input_is_plain=False)


def encipher(data: bytes, key: int) -> bytes:
    return _apply(data, key, input_is_plain=True)


def _apply(data: bytes, key: int, *, input_is_plain: bool) -> bytes:
    table = _key_table()
    layout = struct.Struct(f"<{len(data) // 4}I")
    key &= WORD
    carry = _SEED
    words: list[int] = []
    for word in layout.unpack_from(data):
        carry += table[1024 + (key & 255)]
        words.append(word ^ ((key + carry) & WORD))
        key = (((~key << 21) + 0x11111111) & WORD) | (key >> 11)
        carry = ((word if input_is_plain else words[-1]) + 33 * carry + 3) & WORD
    return layout.pack(*words) + data[layout.size :]

"""What a map changes in the game's object types, and those it adds: .w3d, .w3b, .w3u and .w3t."""

from dataclasses import dataclass

from ...cursor import Cursor

_INTEGER, _TEXT = 0, 3  # the kinds between are floats


@dataclass
class Changes:
    base_id: str  # the game's type that it starts from
    values: dict[tuple[str, int], str]  # by field ID and variation, which is 0 for all


def read(data: bytes, *, has_variations: bool = False) -> dict[str, Changes]:
    """By type ID. Only doodads' changes have variations."""
    cursor = Cursor(data)
    version = cursor.u32("the version")
    if version not in (1, 2, 3):
        raise cursor.error(f"the version is {version}; Wartable reads 1 to 3.", back=4)
    types: dict[str, Changes] = {}
    for table in ("changed types", "new types"):
        for _ in range(cursor.count(table, 12)):
            base_id, new_id = _id(cursor), _id(cursor)
            changes = types.setdefault(new_id.strip("\0") or base_id, Changes(base_id, {}))
            for _ in range(cursor.count("sets of changes", 8) if version == 3 else 1):
                cursor.skip(4 * (version == 3), "a set's flags")
                for _ in range(cursor.count("changes", 13)):
                    field, kind = _id(cursor), cursor.u32("a value's kind")
                    if kind > _TEXT:
                        raise cursor.error(f"a value is of the unknown kind {kind}.", back=4)
                    variation = cursor.unpack("i4x", "a variation")[0] if has_variations else 0
                    changes.values[field, variation] = _value(cursor, kind)
                    cursor.skip(4, "a change's end")
    return types


def _id(cursor: Cursor) -> str:
    return cursor.take(4, "an ID").decode("latin-1")


def _value(cursor: Cursor, kind: int) -> str:
    if kind != _TEXT:
        return str(cursor.unpack("i" if kind == _INTEGER else "f", "a number")[0])
    end = cursor.data.find(b"\0", cursor.offset)
    if end < 0:
        raise cursor.error("the file is cut short or damaged: a text has no end.")
    return cursor.take(end + 1 - cursor.offset, "a text")[:-1].decode("utf-8", "replace")

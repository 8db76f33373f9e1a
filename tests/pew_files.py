"""PEW files laid out field by field, without our writer."""

import struct


def string(value):
    return struct.pack("<I", len(value) + 1) + value + b"\0"


# The community's description, in the reading that Wartable's first release wrote
DESCRIBED = {
    "special": 6,
    "second_list": False,
    "enum": "I",
    "size": 100,
    "selections_size": 4,
    "cells": (4, 3, 2, 1),
}


def laid_out(
    version=60,
    special=8,
    second_list=True,
    enum="H",
    place_text=string,
    flag="H",
    zone_end=None,
    key_part="I",
    part_flag=b"\1\0",
    size=1,
    selections_size=0,
    length=11,
    cells=(1, 2, 3, 4),
):
    """A 4x4 island with every section. By default it has the true layout."""
    name, colours = string(b"a"), b"\1\2\3\4" * 2
    one = struct.pack("<I", 1)
    template = string(b"ca\\oak.p3d") + string(b"oak") + one + colours
    template += struct.pack("<2dI3f2d3fH", 3, 4, 77, 0, 2.5, 0, 3, 4, 0, 2.5, 0, 1) + bytes(54)
    template += b"\1\0" + bytes(96) + one + name + struct.pack("<2I6fI", 0, 2, *range(6), 1)
    old = b"\0\0" + one + name + bytes(11) + one + name + bytes(32)
    old += b"\0\0" + one + name + bytes(28)
    parts = b"".join(one + name + bytes(width) for width in (8, 6, special, 4))
    crossroad = name + struct.pack(f"<{enum}4sHI", 3, b"\1\2\3\4", 1, 77) + name * 4
    facing_east = struct.pack("<12f", 0, 0, 1, 29, 0, 1, 0, 20, -1, 0, 0, 1)
    tree = one + one + facing_east + struct.pack("<d", size) + string(b"V\xec\x9e")
    tree += struct.pack("<f", 0.5) + colours + struct.pack("<I", 77)
    materials = struct.pack("<I", 5) + (one + name + bytes(4)) * 5
    layer = one + string(b"Base") + b"\1\0" + materials + struct.pack("<4I", *cells)
    outline = bytes(12) + struct.pack("<I6fI", 6, 0, 0, 9, 0, 9, 9, 0)
    road = b"\1\0" + bytes(26) + struct.pack(f"<4fI{key_part}H", 1, 2, 0, 0, 77, 1, 0) + name * 2
    road += bytes(6) + one + bytes(16) + name + bytes(16 + 92) + one + one
    road += struct.pack("<2H4fIH", 1, 1, 3, 4, 0, 0, 77, 0) + name + b"u" * 100 + part_flag
    place = one + name + bytes(14) + struct.pack("<4fI", 11, 12, 250, 250, 1)
    place += place_text(b"\xc8ern\xe1") + place_text(b"Hill") + place_text(b"")
    selections = one + b"\2\0ab" + one + struct.pack("<3I", 1, 8, 9)
    second_zones = one + one + string(b"second") + outline + one if second_list is True else b""
    body = [
        bytes(4) + name + string(b"") + struct.pack("<2f", 10, 400) + name,
        one + bytes(4) + name * 3 + bytes(18),
        one + template + old + b"\0\0" + one + name + bytes(26) + parts + one + crossroad,
        struct.pack("<2I16f", 4, 4, *range(16)) + b"blue" + bytes(4),
        b"\3\0\0\0" + b"\0\0" + tree + b"\0\0",
        one + string(b"Base") + layer,
        one + one + name + outline + (zone_end or name),
        one + road + name + bytes(42),
        bytes(4) if second_list == "empty" else second_zones,
        b"\2\0\0\0" + b"\0\0" + place,
        one + name * 2 + bytes(20) + struct.pack(f"<{flag}", 1),
        struct.pack("<I", len(selections) + selections_size) + selections,
    ]
    return b"POSEW%d" % version + struct.pack("<I", length + sum(map(len, body))) + b"".join(body)

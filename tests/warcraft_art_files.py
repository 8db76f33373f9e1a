"""Tables, object changes and models of our own making, in Warcraft III's formats."""

import struct


def slk(*rows):
    cells = [
        f"C;X{x}{f';Y{y}' * (x == 1)};K" + (f'"{value}"' if isinstance(value, str) else str(value))
        for y, row in enumerate(rows, 1)
        for x, value in enumerate(row, 1)
    ]
    return "\r\n".join(["ID;P", *cells, "E"]).encode()


TREES = slk(
    ("DestructableID", "comment", "file", "numVar", "pathTex", "texID", "texFile", "colorG"),
    ("LTlt", "Fir; tall", "Trees\\Fir", 3, "PathTextures\\4x4Default.tga", 31, "Trees\\Bark", 128),
)
STRINGS = "\ufeffSTRING 7\r\n// a comment\r\n{\r\n|cffff0000Rød|r Oak\r\n}\r\n".encode()
SKINS = b"[LTlt]\nfile:hd=Shiny\nfile:sd=Trees\\Plain\nfile=Trees\\Any\n"


def object_changes(base_id, new_id, *changes, version=2):
    """A change is (field, value), or for doodads (field, value, variation)."""
    body = b""
    for field, value, *variation in changes:
        kind = {int: 0, float: 2, str: 3}[type(value)]
        body += field.encode() + struct.pack("<i", kind)
        body += struct.pack("<2i", *variation, 0) if variation else b""
        body += value.encode() + b"\0" if kind == 3 else struct.pack("<" + "i f"[kind], value)
        body += bytes(4)
    head = struct.pack("<3i", version, 0, 1) + (base_id + new_id).encode()
    sets = struct.pack("<2i", 1, 0) if version == 3 else b""
    return head + sets + struct.pack("<i", len(changes)) + body


def _sized(body):
    return struct.pack("<I", len(body) + 4) + body


def _array(tag, letter, width, *values):
    return tag + struct.pack(f"<I{len(values)}{letter}", len(values) // width, *values)


def _track(tag, *keys):
    head = struct.pack("<4s2Ii", tag, len(keys), 0, -1)
    return head + b"".join(struct.pack("<if", *key) for key in keys)


def _layer(version, mode, texture):
    body = struct.pack("<5if", mode, 0x10, texture * (version < 1100), -1, 0, 1)
    body += bytes(4 * (version >= 900) + 20 * (version >= 1000))
    return _sized(body + struct.pack("<4I", 0, 1, texture, 0) * (version >= 1100))


def _square(version, z, detail=0):
    corners = (-64, -64, z, 64, -64, z, 64, 64, z, -64, 64, z)
    body = _array(b"VRTX", "f", 3, *corners) + _array(b"NRMS", "f", 3, *(0, 0, 1) * 4)
    body += _array(b"PTYP", "I", 1, 4) + _array(b"PCNT", "I", 1, 6)
    body += _array(b"PVTX", "H", 1, 0, 1, 2, 0, 2, 3) + _array(b"GNDX", "B", 1, 0, 0, 0, 0)
    body += _array(b"MTGC", "I", 1, 1) + _array(b"MATS", "I", 1, 0) + bytes(12)
    body += struct.pack("<i80x", detail) * (version >= 900) + bytes(32)
    if version >= 900:
        body += _array(b"SKIN", "H" if version >= 1400 else "B", 1, *[0] * 32)
    return _sized(body + b"UVAS\1\0\0\0" + _array(b"UVBS", "f", 2, 0, 1, 1, 1, 1, 0, 0, 0))


def model(version=800, modes=(0, 2), replaceable_id=0):
    """A level square at Z 10, of Paint.blp over team colour. Another, at Z 20, shows only in
    death, and from version 900 a third only from afar."""
    layers = [_layer(version, mode, texture) for texture, mode in enumerate(modes) if mode >= 0]
    material = bytes(8 + 80 * (900 <= version < 1100)) + b"LAYS" + struct.pack("<I", len(layers))
    fading = struct.pack("<fI3fI", 1, 0, 1, 1, 1, 1) + _track(b"KGAO", (0, 1), (100, 0))
    chunks = {
        b"VERS": struct.pack("<I", version),
        b"SEQS": struct.pack("<80s2I44x80s2I44x", b"Death", 0, 50, b"STAND 2", 100, 200),
        b"TEXS": struct.pack("<I264xI260s4x", 1, replaceable_id, b"Art\\Paint.blp"),
        b"MTLS": _sized(material + b"".join(layers)),
        b"GEOS": _square(version, 10, -1)
        + _square(version, 20)
        + _square(version, 30, 1) * (version >= 900),
        b"GEOA": _sized(fading),
    }
    return b"MDLX" + b"".join(tag + struct.pack("<I", len(it)) + it for tag, it in chunks.items())


def footprint(*rows, top_first=False):
    """A TGA from rows of letters, the north first: magenta, blue, white, or a dot for black."""
    colours = {"m": b"\xff\0\xff", "b": b"\xff\0\0", "w": b"\xff\xff\xff", ".": bytes(3)}
    header = struct.pack("<3B9x2H2B", 0, 0, 2, len(rows[0]), len(rows), 24, 0x20 * top_first)
    return header + b"".join(colours[own] for row in rows[:: 1 if top_first else -1] for own in row)

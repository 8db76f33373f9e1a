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

import warcraft_art_files as files
from support import jpeg_blp

from wartable.formats.w3e.art import object_changes, tables
from wartable.formats.w3e.textures import blp

PARSERS = {
    "blp": (blp.read, jpeg_blp()),
    "slk": (tables.read_slk, files.TREES),
    "skins": (tables.read_sections, files.SKINS),
    "map strings": (tables.read_strings, files.STRINGS),
    "object changes": (
        object_changes.read,
        files.object_changes("LTlt", "B000", ("bnam", "Oak"), ("bvar", 2), version=3),
    ),
}

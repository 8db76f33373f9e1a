import warcraft_art_files as files
from support import jpeg_blp

from wartable.formats.w3e.art import mdx, object_changes, pathing_pictures, tables
from wartable.formats.w3e.textures import blp

PARSERS = {
    "blp": (blp.read, jpeg_blp()),
    "blp as tiff": (blp.as_tiff, jpeg_blp()),
    "mdx 800": (mdx.read, files.model()),
    "mdx 1100": (mdx.read, files.model(1100)),
    "footprint": (pathing_pictures.read, files.footprint("mb.", "w..")),
    "slk": (tables.read_slk, files.TREES),
    "skins": (tables.read_sections, files.SKINS),
    "map strings": (tables.read_strings, files.STRINGS),
    "object changes": (
        object_changes.read,
        files.object_changes("LTlt", "B000", ("bnam", "Oak"), ("bvar", 2), version=3),
    ),
}

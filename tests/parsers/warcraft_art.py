from support import jpeg_blp

from wartable.formats.w3e.textures import blp

PARSERS = {"blp": (blp.read, jpeg_blp())}

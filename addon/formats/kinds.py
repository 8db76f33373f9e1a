"""Telling what a file is from its first bytes, whatever it is called."""

import re
from enum import Enum

from .errors import WartableError

HEAD_SIZE = 4096


class Kind(Enum):
    """The value completes the sentence "This is ..."."""

    PIE = "a Warzone 2100 model (.pie)"
    W3E = "a Warcraft III terrain (.w3e)"
    MAP = "a Warcraft III map (.w3x or .w3m)"
    PEW = "a Visitor 3 project (.pew)"
    WRP = "an unbinarised Arma terrain (8WVR .wrp)"
    OPRW = "a binarised Arma terrain (OPRW), which cannot be edited; use the 8WVR or .pew behind it"
    OLD_WRP = "an Operation Flashpoint terrain (4WVR or older)"
    P3D = "an Arma model (.p3d)"
    BLP = "a Warcraft III texture (.blp)"
    MDX = "a Warcraft III model (.mdx)"
    DOODADS = "a Warcraft III doodad list (.doo)"
    PATHING = "a Warcraft III pathing map (.wpm)"
    ZIP = "a zip archive, such as a .wz"
    BLEND = "a Blender file"
    GLB = "a glTF model"
    PICTURE = "a picture"
    MARKUP = "an XML or HTML page"
    LFS = "a Git LFS pointer in place of the real file; run `git lfs pull`"
    EMPTY = "an empty file"


_SIGNATURES = {
    Kind.W3E: rb"W3E!",
    Kind.MAP: rb"HM3W|MPQ[\x1a\x1b]",
    Kind.PEW: rb"POSEW\d\d",
    Kind.WRP: rb"8WVR",
    Kind.OPRW: rb"OPRW",
    Kind.OLD_WRP: rb"[1-7]WVR",
    Kind.P3D: rb"MLOD|ODOL",
    Kind.BLP: rb"BLP\d",
    Kind.MDX: rb"MDLX",
    Kind.DOODADS: rb"W3do",
    Kind.PATHING: rb"MP3W",
    Kind.ZIP: rb"PK[\x03\x05]",
    Kind.BLEND: rb"BLENDER",
    Kind.GLB: rb"glTF",
    Kind.PICTURE: rb"\x89PNG|\xff\xd8\xff|DDS |GIF8",
    Kind.MARKUP: rb"(?i)\s*<(\?xml|!doctype|html)",
    Kind.LFS: rb"version https://git-lfs",
    Kind.EMPTY: rb"\Z",
}
# Hand-edited text: any byte-order mark, blank lines and comments may come first.
_PIE_START = re.compile(rb"(?i)[\xef\xbb\xbf\xfe\xff]*+(?:\s|#[^\r\n]*+)*+PIE[\s\xa0\xc2]")


def identify(data: bytes) -> Kind | None:
    head = data[:HEAD_SIZE]
    if _PIE_START.match(head.replace(b"\0", b"")):
        return Kind.PIE
    return next((kind for kind, start in _SIGNATURES.items() if re.match(start, head)), None)


def wrong_kind(data: bytes, wanted: Kind) -> WartableError:
    """The error for a file that does not begin as `wanted` does."""
    found = identify(data)
    if found is None or found is wanted:
        return WartableError(f"this is not {wanted.value}: it begins with {data[:8]!r}.", offset=0)
    return WartableError(f"expected {wanted.value}, but this is {found.value}.", offset=0)

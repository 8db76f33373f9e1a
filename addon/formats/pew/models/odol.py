"""ODOL, the binarised model. Only its header is read, for the size and the centre."""

import numpy as np

from ...cursor import Cursor
from ...errors import WartableError
from .data import Measure, as_point

SIGNATURE = b"ODOL"
HEAD_SIZE = 8192
_VERSIONS = range(28, 76)


def read(head: bytes) -> Measure:
    cursor = Cursor(head)
    signature, version = cursor.unpack("4sI", "the signature")
    if signature != SIGNATURE:
        raise WartableError("this is not a binarised Arma model (ODOL).", offset=0)
    if version not in _VERSIONS:
        known = f"{_VERSIONS[0]} to {_VERSIONS[-1]}"
        raise cursor.error(f"this is ODOL version {version:,}; Wartable reads {known}.", back=4)
    if version >= 75 and any(cursor.take(8, "the header")):
        raise cursor.error("the model is encrypted.", back=8)
    cursor.skip(4 * (version >= 59), "the header")
    if version >= 58:
        cursor.skip(cursor.data.find(b"\0", cursor.offset) + 1 - cursor.offset or 1, "the header")
    cursor.skip(4 * cursor.count("LODs", 4, limit=1000) + 48, "the LODs' resolutions")
    start = cursor.offset
    box = np.array(cursor.unpack("6f", "the box")).reshape(2, 3)
    cursor.skip(4 * (version >= 70) + 4 * (version >= 71) + 24 * (version >= 52), "the header")
    centre = cursor.unpack("3f", "the centre")
    if not Measure(tuple(box[0]), tuple(box[1]), centre).is_usable:
        raise WartableError("the model's box is not usable.", offset=start)
    low, high = box + centre  # stored about the centre
    return Measure(as_point(low), as_point(high), centre)

"""Files of our own making, and helpers that need no Blender."""

import struct
import subprocess
from pathlib import Path

from samples.map_files import archive as archive

from wartable.formats import reporting, w3e

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"

TRIANGLE = """PIE 3
TYPE 200
TEXTURE 0 page-901-test.png 0 0
LEVELS 1
LEVEL 1
POINTS 3
\t10 20 30
\t0 0 0
\t40.5 0 0
POLYGONS 1
\t200 3 0 1 2 0.25 0.125 0.5 0 1 1
CONNECTORS 2
\t1 2 3
\t-4 5 6
"""

# Every directive, and every kind of face that Blender would reject.
EVERYTHING = """PIE 4
TYPE 11231
INTERPOLATE 0
TEXTURE 0 page-901-test.png
TCMASK 0 mask.png
TEXTURE 1 page-902-urban.png
NORMALMAP 0 bumps.png
SPECULARMAP 2 shine.png
EVENT 1 run.pie
EVENT 3 Fall.pie
LEVELS 3
LEVEL 1 #hull
MATERIALS 1 1 1 1 1 1 1 1 1 10
SHADERS 2 a.vert a.frag
POINTS 6
\t0 0 0
\t10 0 0
\t0 10.25 0
\t0 0 -12.5
\t99 99 99
\t0 0 0
POLYGONS 7
\t200 3 0 1 2 0 0 1 0 0 1
\t200 3 0 2 1 0 0 0 1 1 0
\t200 3 0 1 2 -0.5 0 1.5 0 0 1
\t200 3 3 3 1 0 0 1 0 0 1
\t4200 3 0 1 3 4 200 0.25 0.125 0 0 0.1 0 0 0.1
\t0 3 1 2 3
\ta00 3 5 0 2 0 0 1 0 0 1
ANIMOBJECT 50 2 3
\t0 0 0 0 0 0 0 1 1 1
\t1 1000 -2000 3000 170000 -45000 1 1 2 0.5
\t2 7 8 9 0 0 0 -1 -1 -1
CONNECTORS 1
\t1 2 3
SHADOWPOINTS 3
\t0 0 0
\t5 0 0
\t0 5 0
SHADOWPOLYGONS 2
\t0 3 0 1 2
\t0 3 0 2 1
LEVEL 2
TYPE 2
INTERPOLATE 1
TEXTURE 0 page-903-fx.png
POINTS 3
\t0 0 0
\t1 0 0
\t0 1 0
NORMALS 1
\t0 0 -1 0 0.6 -0.8 0 0 -2
POLYGONS 1
\t200 3 0 2 1 0 0 1 0 0 1
ANIMOBJECT 15 0 0
LEVEL 3
POINTS 0
POLYGONS 0
CONNECTORS 1
\t7 8 9
"""


def heard(action, *arguments, **options):
    """The result of a call, and its warnings as one text."""
    with reporting.collecting() as report:
        result = action(*arguments, **options)
    return result, "\n".join(report.warnings)


def assert_same_pie(actual, expected, name=""):
    """Compare two PIE texts word by word, without our reader."""
    ours, theirs = (
        [line.split() for line in text.splitlines() if line.strip()] for text in (actual, expected)
    )
    assert len(ours) == len(theirs), name
    block = ""
    for mine, other in zip(ours, theirs, strict=True):
        if other[0].isupper() and other[0].isalpha():
            block = other[0]
            assert mine[: len(other)] == other, name
        elif mine != other:
            tolerance = {"POLYGONS": 1e-6, "NORMALS": 1e-3}.get(block, 1e-4)
            assert len(mine) == len(other), name
            for a, b in zip(mine, other, strict=True):
                assert a == b or abs(float(a) - float(b)) <= tolerance, (name, block, mine, other)


def changed_lines(before, after):
    pairs = zip(before.splitlines(), after.splitlines(), strict=True)
    return [new.strip() for old, new in pairs if old != new]


def small_terrain():
    """32x32 tiles with a plateau, a ramp, a pond and some paint."""
    terrain = w3e.blank("L", 32, 32)
    terrain.layer[20:26, 20:26] = 3
    terrain.ramp[21:24, 18:21] = True
    terrain.height[4:9, 4:9] -= 800
    terrain.water[4:9, 4:9] = True
    terrain.height[2, 3] = 8192 + 41
    terrain.texture[10:14, 10:14] = 4
    terrain.variation[1, 1] = 17
    return terrain


def doodad_file(*positions, skin=b""):
    """Version 8. A fourth number is the flags."""
    records = [
        struct.pack("<4si7f", b"LTlt", 0, *place[:3], 0, 1, 1, 1)
        + skin
        + struct.pack("<2B3i", place[3] if len(place) > 3 else 2, 100, -1, 0, number)
        for number, place in enumerate(positions)
    ]
    return b"W3do" + struct.pack("<3i", 8, 11, len(records)) + b"".join(records) + bytes(8)


def map_files():
    """Pathing is all 0x41, which no terrain class gives, so that rewritten cells stand out."""
    return {
        "war3map.w3e": w3e.write(small_terrain()),
        "war3map.w3i": b"not read",
        "war3map.wpm": b"MP3W" + struct.pack("<3i", 0, 128, 128) + b"\x41" * 128 * 128,
        "war3map.doo": doodad_file((0, 0, 5), (0, 0, 300, 6), (1024, -1024, 0)),
        "war3map.j": b"function main takes nothing returns nothing\n" * 200,
    }


def extracted(path, folder, *names):
    """Files of a map according to StormLib, by lower-case name."""
    folder.mkdir(parents=True)
    for name in names or [None]:
        command = ["smpq", "-q", "-x", str(path), *filter(None, [name])]
        subprocess.run(command, cwd=folder, capture_output=True, check=False)
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder).as_posix().lower(): file.read_bytes() for file in files}


def jpeg_blp():
    """8x8. Blue, green, red and alpha average 128 + (8, -8, 16, -16), and blue has one wave."""

    def segment(marker, body):
        return bytes([0xFF, marker]) + struct.pack(">H", len(body) + 2) + body

    two_codes = bytes([1, 1, *[0] * 14])  # 0 and 10
    header = b"\xff\xd8" + segment(0xDB, b"\0" + b"\x08" * 64)
    header += segment(
        0xC0, struct.pack(">B2HB", 8, 8, 8, 4) + b"".join(bytes([n, 0x11, 0]) for n in range(4))
    )
    header += segment(0xC4, b"\x00" + two_codes + b"\4\5" + b"\x10" + two_codes + b"\0\4")
    bits = "0 1000 10 1010 0   0 0111 0   10 10000 0   10 01111 0".replace(" ", "")
    scan = segment(0xDA, b"\4" + b"".join(bytes([n, 0]) for n in range(4)) + b"\0\x3f\0")
    scan += int(bits.ljust(40, "0"), 2).to_bytes(5) + b"\xff\xd9"
    start = struct.pack(
        "<4s4I8xI60xI60xI", b"BLP1", 0, 8, 8, 8, 160 + len(header), len(scan), len(header)
    )
    return start + header + scan

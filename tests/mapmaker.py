"""A whole Warcraft III map of our own making, packed without the code that is under test."""

import math
import struct
from types import SimpleNamespace

import numpy as np
from samples.map_files import SOUTH as SOUTH
from samples.map_files import archive, camera_bounds, doodad, info, lights, listing, unit

from wartable.formats import w3e
from wartable.formats.w3e import edits, frames
from wartable.formats.w3e.maps import blp_writer, minimap, open_map, pathing
from wartable.formats.w3e.maps.objects.records import HEAD

SCRIPT = r"""// call SetCameraBounds(1, 2, 3, 4, 5, 6, 7, 8) is only a remark
function CreateAll takes nothing returns nothing
    set gg_dest_DTg1_0012=CreateDestructable('DTg1', 512.0, - 512.0, 270.000, 1.000, 0)
    set u=CreateUnit(p, 'ngol', - 1024.0, 1024.0, 270.000)
    set gg_unit_nogr_0002 = BlzCreateUnitWithSkin( p, 'nogr', 2900.5, 300.3, 90.000, 'nogr' )
    call CreateItem('ratf', 100.0, 200.0)
    call BJDebugMsg("CreateUnit(p, 'ngol', - 1024.0, 1024.0, 270.000)")
endfunction
function main takes nothing returns nothing
    call SetCameraBounds(BOUNDS)
    call SetDayNightModels(LIGHTS)
    call SetAmbientDaySound("LordaeronSummerDay")
    call SetAmbientNightSound("LordaeronSummerNight")
    set we=AddWeatherEffect(Rect(- 4096.0, - 4096.0, 4096.0, 4096.0), 'RAlr')
endfunction
function config takes nothing returns nothing
    call DefineStartLocation(0, - 2048.0, - 2048.0)
endfunction
"""


def terrain():
    ground = w3e.blank("L", 64, 64)
    edits.mark_margins(ground, 6, 6, 4, 8)
    return ground


def files():
    """64x64 flat tiles, with two trees, two rocks, a gate, a mine, an ogre, an item and a start."""
    ground = terrain()
    cells = pathing.classes(ground)
    cells[126:130, 126:130] = 0xCA  # under the first rock
    cells[40, 40] = 0x42  # by hand
    shade = np.zeros(cells.shape, np.uint8)
    shade[30, 30] = 255
    playable = frames.Area(-3328, -3584, 3328, 3072)
    picture = minimap.render(ground, playable, np.zeros(0, HEAD), None)
    doodads = [
        doodad(b"LTlt", 1024, 1024, number=3, life=100),
        doodad(b"LTlt", 3200, 0, number=7, life=60),
        doodad(b"LRrk", 0, 0, number=5),
        doodad(b"LRrk", -512, 512, 300, number=9, flags=6),
        doodad(b"DTg1", 512, -512, number=12, flags=0, life=100),
    ]
    units = [
        unit(b"sloc", -2048, -2048, number=0),
        unit(b"ngol", -1024, 1024, number=1, owner=27),
        unit(b"nogr", 2900.52, 300.27, number=2, owner=24, angle=math.pi / 2),
        unit(b"ratf", 100, 200, number=3, owner=27),
    ]
    script = SCRIPT.replace("BOUNDS", camera_bounds(*playable))
    region = struct.pack("<4f", -3000, 0, -2800, 200) + b"West Camp\0" + bytes(8) + b"\0" + bytes(4)
    return {
        "war3map.w3e": w3e.write(ground),
        "war3map.w3i": info(),
        "war3map.wpm": b"MP3W" + struct.pack("<3i", 0, 256, 256) + cells.tobytes(),
        "war3map.shd": shade.tobytes(),
        "war3map.doo": listing(doodads, tail=struct.pack("<2i4s3i", 0, 1, b"YCx1", 0, 20, 21)),
        "war3mapUnits.doo": listing(units),
        "war3mapMap.blp": blp_writer.write(picture.astype(np.uint8)),
        "war3map.mmp": struct.pack(
            "<2i3i4s3i4s", 0, 2, 0, 88, 79, b"\xff" * 4, 2, 49, 197, b"red!"
        ),
        "war3map.w3r": struct.pack("<2i", 5, 1) + region,
        "war3map.w3c": struct.pack("<2i2f44x", 0, 1, 0, 2900) + b"North View\0",
        "war3map.j": script.replace("LIGHTS", lights("Lordaeron")).encode(),
    }


def write(path, **changes):
    path.write_bytes(archive(files() | {f"war3map.{end}": data for end, data in changes.items()}))
    return path


def changed(path, before=None):
    """The names of the files that differ from those that the map began with."""
    saved = open_map(path)
    return {name for name, data in (before or files()).items() if saved.read(name) != data}


def cells(path):
    return pathing.read(open_map(path).read("war3map.wpm"))


class Types:
    """Stands where the game's tables would."""

    def pathing_picture(self, type_id):
        return None

    def get(self, type_id, *, is_unit=None):
        return SimpleNamespace(
            name=type_id,
            pathing={"LTlt": "4x4Default", "LRrk": "4x4Default", "LOlg": "8x2Default"}.get(type_id),
            is_destructible=type_id[1] == "T",
            is_walkable=False,
            has_baked_shadow=False,
            minimap_colour=(32, 90, 32) if type_id == "LTlt" else None,
        )

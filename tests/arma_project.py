"""Small files of an Arma project, for tests."""

import struct
from pathlib import Path

import numpy as np
from samples import arma_files
from samples.arma_files import Lod

from wartable.formats import pew, png
from wartable.formats.pew.data import RVMAT

HEIGHTS = b"ncols 3\nnrows 2\nxllcorner 200000\nyllcorner 0\ncellsize 10\nNODATA_value -9999\n"
HEIGHTS += b"20.5 30.5 40.5\n20.5 30.5 40.5\n"
LAYERS = b"""class Layers { class grass {}; class sand {}; class rock {}; };
class Legend { class Colors { rock[]={{9,9,9}}; grass[]={{0,99,0}}; sand[]={{200,180,0}}; }; };"""
PLACES = b"""class Town { name="Old ""Town"" "; position[]={12.5,7}; type="NameCity";
speech[]={Town}; radiusA=30; radiusB=20; angle=0.000; };"""


def write_tree(folder, files):
    for name, data in files.items():
        (path := Path(folder) / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)


def hut(texture="", tags=None):
    """A wall from (1, 0, 0) to (3, 4, 0), a coarser one, and a memory point at (1, -2, 6)."""
    points = [(1, 0, 0), (3, 0, 0), (3, 4, 0), (1, 4, 0)]
    quad = ((0, 1, 2, 3), texture, [(0, 1), (1, 1), (1, 0.25), (0, 0.25)])
    proxy = {"proxy:\\ca\\lamp.001": bytes(4) + b"\0\1"}
    return arma_files.mlod(
        [
            Lod(1, points, [quad, ((0, 1, 3), "", ())], proxy),
            Lod(4, points, [((0, 1, 2), texture, ())]),
            Lod(1e13, points, tags=tags or {}),
            Lod(1e15, [(1, -2, 6)]),
        ]
    )


def odol(version=73):
    """A box of 2 x 6 x 4 about the centre (0.5, 3, 0)."""
    start = b"ODOL" + struct.pack("<I", version) + bytes(8 * (version >= 75) + 4 * (version >= 59))
    start += b"muzzle\0" * (version >= 58) + struct.pack("<I2f48x", 2, 1, 1e13)
    gap = bytes(4 * (version >= 70) + 4 * (version >= 71) + 24 * (version >= 52))
    return start + struct.pack("<6f", -1, -3, -2, 1, 3, 2) + gap + struct.pack("<3f61x", 0.5, 3, 0)


def library(*entries):
    """Each entry is a name, a path, AutoCenter, and the low corner, high corner and middle."""
    text = '<?xml version="1.0" ?>\n<Library name="test">\n'
    for name, path, autocentre, *points in entries:
        text += f"<Template><Name>{name}</Name><File>{path}</File><Fill>-16777216</Fill>"
        text += f"<AutoCenter>{autocentre}</AutoCenter>\n"
        for tag, (x, y, z) in zip(("Min", "Max", "Center"), points, strict=True):
            text += f'<Bounding{tag} X="{x}" Y="{y}" Z="{z}" />\n'
        text += "</Template>\n"
    return (text + "</Library>\n").encode()


OAK = ("Oak", "ca\\plants\\oak.p3d", 1, (-2, 0, -3), (4, 10, 3), (1, 5, 0))


def tiled_island():
    """160 m wide, in tiles of 80 m that cover 120 m. Its satellite picture, and its files."""
    island = pew.blank(16, 10.0, 5)
    island.header.material_folder = b"maps\\isle\\data\\"
    picture = np.random.default_rng(3).integers(0, 256, (32, 32, 3), np.uint8)
    layer, files = island.layers[0], {"source/layers.cfg": LAYERS}
    for x, y in np.ndindex(2, 2):
        name = f"P_{x:03}-{y:03}_" + ("L00_L02" if x else "L01_L00")
        layer.cells[2 - 2 * y : 4 - 2 * y, 2 * x : 2 * x + 2] = len(layer.materials)
        layer.materials.append(pew.Material(RVMAT, f"layers\\{name}.rvmat".encode()))
        material = arma_files.tile_material("maps\\isle\\data\\layers", (x, y), 80, 120, 160)
        files[f"Data/Layers/{name}.rvmat"] = material
        tile = arma_files.cut(picture, (x, y), 16, 24)
        files[f"Data/Layers/S_{x:03}_{y:03}_lco.png"] = png.write(tile)
        mask = np.full((24, 24, 4), (0, 0, 0, 255), np.uint8)
        mask[12:, :, 0] = 255
        files[f"Data/Layers/M_{x:03}_{y:03}_lca.png"] = png.write(mask)
    return island, picture, files

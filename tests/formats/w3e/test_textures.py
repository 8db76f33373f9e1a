import struct

import numpy as np
import pytest
from support import jpeg_blp

from wartable.formats.w3e import tiles
from wartable.formats.w3e.textures import atlas, blp, standins


def test_a_jpeg_blp_keeps_its_alpha():
    pixels = blp.read(jpeg_blp())
    assert pixels[3, 0, [0, 1, 3]].tolist() == [144, 120, 112]
    wave = 136 + 80 / (4 * np.sqrt(2)) * np.cos((np.arange(8) + 0.5) * np.pi / 8)
    assert pixels[3, :, 2] == pytest.approx(wave, abs=0.5)


@pytest.mark.parametrize(
    ("bits", "plane", "alpha"),
    [(8, b"\1\2", [1, 2]), (4, b"\xf1", [17, 255]), (1, b"\2", [0, 255])],
)
def test_a_palette_blp(bits, plane, alpha):
    header = struct.pack("<4s4I8xI60xI60x", b"BLP1", 1, bits, 2, 1, 1180, 4)
    pixels = blp.read(header + b"\1\2\3\0\4\5\6\0".ljust(1024, b"\0") + b"\1\0" + plane)
    assert pixels.tolist() == [[[6, 5, 4, alpha[0]], [3, 2, 1, alpha[1]]]]


@pytest.mark.usefixtures("blender")
def test_real_blps_match_their_pngs(corpus):
    import bpy

    from wartable.scene.blender.images import pixels_of

    files = list((corpus / "warcraft/War3Net/Blp").glob("*.blp"))
    assert len(files) == 4
    for file in files:
        png = (
            file.with_name("color.png")
            if file.name.startswith("color")
            else file.with_suffix(".png")
        )
        expected = pixels_of(bpy.data.images.load(str(png)))
        assert np.abs(blp.read(file.read_bytes()).astype(int) - expected).max() <= 3


def test_a_stand_in_has_the_tiles_colour_and_covers_the_corners_of_its_number():
    pixels = standins.stand_in(tiles.ground("Lgrs"))
    assert pixels[..., :3].mean(axis=(0, 1)) == pytest.approx((0x24, 0x74, 0x18), abs=2)
    for cell in range(1, 15):
        alpha = pixels[cell // 4 * 64 :, cell % 4 * 64 :, 3]
        corners = [alpha[63, 63], alpha[63, 0], alpha[0, 63], alpha[0, 0]]
        assert sum(1 << bit for bit, value in enumerate(corners) if value > 127) == cell


def test_a_square_texture_is_laid_out_as_an_extended_one():
    square = np.arange(16, dtype=np.uint8).reshape(4, 4, 1).repeat(4, axis=2)
    cells = atlas.combine([square]).pixels[..., 0]
    assert cells[0].tolist() == [15, 1, 2, 3, 0, 15, 15, 15]

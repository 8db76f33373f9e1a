"""A PIE model, in the file's own axes: left-handed, Y up, triangles clockwise."""

import re
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Bools, Floats, Ints

VERSIONS = (2, 3, 4)
TEXTURE_KINDS = ("TEXTURE", "TCMASK", "NORMALMAP", "SPECULARMAP")
TILESETS = (0, 1, 2)  # Arizona (the default), urban, Rockies
BLOCKS = ("CONNECTORS", "ANIMOBJECT", "SHADOWPOINTS")  # may follow a level's polygons

# Bits of TYPE
NO_ADDITIVE = 0x1
ADDITIVE = 0x2
PREMULTIPLIED = 0x4
ROLL_TO_CAMERA = 0x10
PITCH_TO_CAMERA = 0x20
RESERVED = 0x200
NO_STRETCH = 0x1000
TEAM_COLOUR = 0x10000

# Bits of a polygon's flags
TEXTURED = 0x200
TWO_SIDED = 0x2000
ANIMATED = 0x4000

HIDDEN_SCALE = -1.0  # as the first scale value of a frame


def uv_unit(version: int) -> int:
    """The width of a texture page in the numbers of a file."""
    return 256 if version == 2 else 1


@dataclass
class Texture:
    kind: str  # one of TEXTURE_KINDS
    tileset: int
    name: str
    size: str = ""  # "256 256" after the name, which only old engines read
    line: int | None = field(default=None, compare=False)


@dataclass
class Settings:
    """The directives of a model, which PIE 4 lets each level override. None is "not given"."""

    flags: int | None = None
    interpolate: bool | None = None
    textures: list[Texture] = field(default_factory=list)

    def texture(self, kind: str, tileset: int) -> Texture | None:
        """The last such line, since a repeat replaces the earlier one."""
        for texture in reversed(self.textures):
            if texture.kind == kind and texture.tileset == tileset:
                return texture
        return None

    def only_texture(self, kind: str) -> Texture | None:
        """The one line of a kind that PIE 2 and 3 have room for. Its tileset may be any."""
        tilesets = {texture.tileset for texture in self.textures if texture.kind == kind}
        return self.texture(kind, tilesets.pop() if len(tilesets) == 1 else 0)


@dataclass
class Animation:
    """An ANIMOBJECT. Unlike points, positions and rotations have Z up."""

    frame_time: int  # milliseconds per frame
    cycles: int  # 0 is endless
    positions: Ints  # [frame, xyz] in thousandths of a unit
    rotations: Ints  # [frame, xyz] in thousandths of a degree, applied Y, then Z, then X
    scales: Floats  # [frame, xyz] with Y up

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def hidden(self) -> Bools:
        return np.asarray(self.scales[:, 0] == HIDDEN_SCALE)


@dataclass
class Shadow:
    points: Floats
    triangles: Ints


@dataclass
class Level:
    """One mesh. UVs and frame sizes are fractions of the page in every version."""

    points: Floats  # [point, xyz]
    triangles: Ints  # [triangle, corner]
    flags: Ints  # [triangle]
    uvs: Floats  # [triangle, corner, uv], from the top left
    texture_animation: Floats  # [triangle, (frames, rate, width, height)] where flagged ANIMATED
    normals: Floats | None = None  # [triangle, corner, xyz]
    connectors: Ints = field(default_factory=lambda: np.zeros((0, 3), np.int64))  # Z up
    animation: Animation | None = None
    shadow: Shadow | None = None
    settings: Settings = field(default_factory=Settings)
    obsolete_lines: list[str] = field(default_factory=list)  # MATERIALS and SHADERS
    block_order: tuple[str, ...] = BLOCKS
    comment: str = field(default="", compare=False)  # after LEVEL, in PIE 4
    name: str = field(default="", compare=False)  # for messages only
    line: int | None = field(default=None, compare=False)

    @property
    def animated_faces(self) -> Bools:
        return np.asarray(self.flags & ANIMATED, bool)


@dataclass
class Model:
    version: int
    settings: Settings
    levels: list[Level]
    events: list[tuple[int, str]] = field(default_factory=list)  # (1, 2 or 3; model file)

    def flags_of(self, level: Level) -> int:
        own = level.settings.flags
        return (self.settings.flags or 0) if own is None else own

    def interpolates(self, level: Level) -> bool:
        own = level.settings.interpolate
        return self.settings.interpolate is not False if own is None else own

    def page_of(self, level: Level, kind: str = "TEXTURE", tileset: int = 0) -> str:
        """The file that the game draws a level with; empty if there is none."""
        texture = self.texture_of(level.settings, kind, tileset)
        return texture.name if texture else ""

    def texture_of(self, own: Settings, kind: str, tileset: int) -> Texture | None:
        """The line that holds for a level with these settings."""
        texture = resolve_texture(self.settings, own, kind, tileset)
        return texture or (self.settings.only_texture(kind) if self.version < 4 else None)

    def mask_of(self, level: Level, tileset: int = 0) -> str:
        """The team mask that a level names, or that its flag asks for; empty if there is none."""
        if mask := self.page_of(level, "TCMASK", tileset):
            return mask
        is_flagged = self.flags_of(level) & TEAM_COLOUR
        return derived_mask(self.page_of(level, "TEXTURE", tileset)) if is_flagged else ""

    def all_settings(self) -> list[Settings]:
        return [self.settings, *(level.settings for level in self.levels)]

    def label(self, level: Level) -> str:
        """`Level 2 ("Turret")`."""
        number = next(n for n, other in enumerate(self.levels, 1) if other is level)
        return f'Level {number} ("{level.name}")' if level.name else f"Level {number}"


def resolve_texture(model: Settings, level: Settings, kind: str, tileset: int) -> Texture | None:
    """The line that the game picks: the tileset outranks the scope."""
    for wanted in (tileset, 0):
        if texture := level.texture(kind, wanted) or model.texture(kind, wanted):
            return texture
    return None


def derived_mask(page: str) -> str:
    """The mask that the TEAM_COLOUR flag asks for; empty if the page's name has no number."""
    match = re.match(r"page-\d+", page)
    return f"{match[0]}_tcmask.png" if match else ""

"""An Arma island, in the engine's axes: X east, Y up, Z north, in metres.

Text stays in bytes, because no file says which code page it is in.
"""

from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from ..arrays import Array, Floats, Ints
from ..arrays import rows_of as rows_of
from ..files import MEGABYTE
from .models.data import Measure
from .project.search import Project

MAX_FILE_SIZE = 1024 * MEGABYTE
MAX_SIDE = 8192  # heights
MAX_SLOTS = 10_000_000
MAX_TEMPLATES = 10_000
MAX_LANDMARKS = 10_000  # of places, zones and road networks, each an object in Blender
MAX_RECORDS = 200_000  # of any other list
MAX_METRES = 1e9

DEFAULT_COLOUR = b"\xff\xff\xff\xff"
LABEL, RVMAT = 0x01, 0x40  # flags of a material
SEA = b"---sea---"
SECTIONS = ("layers", "zones", "roads", "places", "backgrounds", "selections")  # after objects
NO_RECORDS = bytes(4)

OBJECT = np.dtype(
    [
        ("slot", "<i4"),  # the place in the file's list, deleted objects included
        ("id", "<u4"),  # what missions refer to; in the true layout, the same as the slot
        ("present", "<u2"),
        ("movable", "<u2"),
        ("matrix", "<f4", (3, 4)),  # columns: right, up, forward, position of the bounding centre
        ("size", "<f8"),
        ("elevation", "<f4"),  # above the ground; already part of the position
        ("outline", "<u4"),
        ("colour", "<u4"),
        ("template", "<u4"),
    ]
)


class TemplateKind(IntEnum):
    UNDEFINED = 0
    NATURAL = 1
    ARTIFICIAL = 2
    ROAD = 3
    FOREST = 4
    ROAD_2 = 5


@dataclass
class Readings:
    """Which way a file goes where descriptions of the format differ.

    The defaults are the true layout, which is the only one that other programs accept.
    """

    crossroad_type_size: int = 2
    height_order: int = 0  # see `ground.from_file_order`
    layer_order: str = "A"  # A: south-west first. B: north-east first
    zone_ending: str = "string"
    key_part_type_size: int = 4
    place_text: str = "string"
    background_flag_size: int = 2
    length_shortfall: int = 0  # the file's size less the header's Length
    selections_shortfall: int = 4
    sections_read: int = len(SECTIONS)  # the rest is in the tail
    special_part_size: int = 8
    second_zone_list: bool = True  # counts as the beginning of the places


@dataclass
class Header:
    version: int = 60
    unknown: int = 0
    material_folder: bytes = b""
    model_folder: bytes = b""
    cell_size: float = 10.0
    segment_size: float = 400.0
    class_name: bytes = b""


@dataclass
class Template:
    """A model that objects can show."""

    id: int
    path: bytes
    name: bytes
    kind: int = TemplateKind.NATURAL
    outline: bytes = DEFAULT_COLOUR
    colour: bytes = DEFAULT_COLOUR
    bounds: tuple[float, ...] = (0.0, 0.0)  # width and length; 0 is unknown
    centre: tuple[float, ...] = (0.0, 0.0, 0.0)  # of the bounding box, seen from the foot
    settings: bytes = b""  # Visitor's own: random placement, road ends, marker. Empty is default
    centre_is_estimate: bool = False  # made up from a WRP, and not stored
    centre_is_unknown: bool = False  # from Terrain Builder, whose heights are those of the feet
    measure: Measure | None = None  # that its centre is from, and not stored

    def measured(self, measure: Measure) -> "Template":
        """With the true centre and size in place of guesses, which its settings repeat."""
        known = replace(self, centre_is_estimate=False, centre_is_unknown=False, settings=b"")
        return replace(known, centre=measure.centre, bounds=measure.bounds, measure=measure)


@dataclass
class Objects:
    table: Array = field(default_factory=lambda: np.zeros(0, OBJECT))  # by rising slot
    slot_count: int = 0
    names: dict[int, bytes] = field(default_factory=dict)  # by slot; most have none

    def __len__(self) -> int:
        return len(self.table)


@dataclass
class Material:
    flags: int
    name: bytes  # relative to the header's material folder
    type: int = 0


@dataclass
class Layer:
    """A surface map. Flashpoint's kind has no materials, and is kept in `old_tables`."""

    name: bytes
    size_shift: int  # a cell is 2 ** size_shift terrain cells wide
    materials: list[Material] = field(default_factory=list)
    cells: Ints | None = None  # [north, east], indices into `materials`
    old_tables: bytes = b""


@dataclass
class Place:
    """A key point: a town, hill or bay that the map names."""

    class_name: bytes
    name: bytes
    kind: bytes
    position: tuple[float, ...]  # east, north
    size: tuple[float, ...] = (250.0, 250.0)
    id: int = 0
    config: bytes = b""
    flags: bytes = b"\1\0\0\0"  # present, and a word that is always 0
    looks: bytes = DEFAULT_COLOUR * 2 + b"\7\0\0\0\1\0"  # two colours, style, visible


@dataclass
class Outline:
    """A zone or a road, for display."""

    name: bytes
    paths: list[Floats]  # each [point, (east, north)]


@dataclass
class Drawing:
    """A section that is shown but not edited, so its bytes are kept."""

    data: bytes = NO_RECORDS
    outlines: list[Outline] = field(default_factory=list)


@dataclass
class Selection:
    name: bytes
    members: Ints  # [member, (object ID, unknown, unknown)]


@dataclass
class WrpDetails:
    """What only an 8WVR file holds."""

    material_grid: tuple[int, int]  # north, east
    material_cell_size: float
    ending: bytes


@dataclass
class Island:
    header: Header
    heights: Floats  # [north, east], south-west first
    templates: list[Template] = field(default_factory=list)
    objects: Objects = field(default_factory=Objects)
    current_layer: bytes = b"Base"
    layers: list[Layer] = field(default_factory=list)
    zones: Drawing = field(default_factory=Drawing)
    roads: Drawing = field(default_factory=Drawing)
    places: list[Place | None] = field(default_factory=list)  # None is a deleted slot
    selections: list[Selection] = field(default_factory=list)

    old_textures: bytes = NO_RECORDS  # Flashpoint's
    catalogues: bytes = b"\1\0\1\0" + bytes(10)  # Flashpoint's terrains and forests; road types
    blue_edge: bytes = b""  # empty is all zeros
    backgrounds: bytes = NO_RECORDS
    tail: bytes = b""  # what fitted no reading
    readings: Readings = field(default_factory=Readings)
    wrp: WrpDetails | None = None
    second_zones: Drawing = field(default_factory=Drawing)  # a list of its own, after the roads
    project: Project | None = field(default=None, compare=False)  # where the files it names are

    @property
    def is_complete(self) -> bool:
        """Whether every section of the file could be read."""
        return self.readings.sections_read == len(SECTIONS)

    @property
    def zone_outlines(self) -> list[Outline]:
        """Of both lists."""
        return [*self.zones.outlines, *self.second_zones.outlines]

    @property
    def blue_edge_size(self) -> int:
        return 4 * (self.heights.size // 16) + 4

    @property
    def surface(self) -> Layer | None:
        """The layer that the game would get: the current one if it has materials."""
        usable = [layer for layer in self.layers if layer.cells is not None]
        current = [layer for layer in usable if layer.name == self.current_layer]
        return next(iter(current or usable), None)

    def layer_shape(self, size_shift: int) -> tuple[int, int]:
        rows, columns = self.heights.shape
        return self.wrp.material_grid if self.wrp else (rows >> size_shift, columns >> size_shift)

    def texts(self) -> list[bytes]:
        """The names that people typed, from which to tell the code page."""
        return [
            *(text for template in self.templates for text in (template.name, template.path)),
            *(place.name for place in self.places if place),
            *(zone.name for zone in self.zone_outlines),
            *(selection.name for selection in self.selections),
            *self.objects.names.values(),
        ]

    def template_rows(self, ids: Ints) -> Ints:
        """The position in `templates` of each ID; -1 for one that is not listed."""
        return rows_of(np.array([template.id for template in self.templates], np.int64), ids)


def cell_indices(layer_shape: tuple[int, ...], terrain_shape: tuple[int, ...]) -> tuple[Ints, ...]:
    """An index into a layer's cells that gives the cell at each height of the terrain."""
    sides = zip(layer_shape, terrain_shape, strict=True)
    return np.ix_(*(np.arange(heights) * cells // heights for cells, heights in sides))


def new_objects(count: int) -> Array:
    """Rows for the object table, with all but slot, ID, matrix and template filled in."""
    table = np.zeros(count, OBJECT)
    table["present"] = 1
    table["size"] = 1.0
    table["outline"] = table["colour"] = int.from_bytes(DEFAULT_COLOUR)
    return table


def blank(size: int, cell_size: float, height: float = 0.0) -> Island:
    """Flat ground of `size` by `size` heights, with an empty surface layer."""
    island = Island(Header(cell_size=cell_size), np.full((size, size), height, np.float32))
    island.layers = [blank_layer(island)]
    return island


def blank_layer(island: Island) -> Layer:
    shift = 2 if all(side % 4 == 0 for side in island.heights.shape) else 0
    cells = np.zeros(island.layer_shape(shift), np.uint32)
    return Layer(b"Base", shift, [Material(LABEL, SEA)], cells)

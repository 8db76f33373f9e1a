"""Models of our own for objects whose real ones are not at hand."""

import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...textures.stone import stone_colour
from ...tiles import Colour
from .. import stock
from ..object_types import Kind, ObjectType
from ..players import player_colour
from . import buildings, creatures, plants, props, rocks
from .figure import STONE, Figure

UNSEEN = "unseen"  # blockers, sounds and effects, which have no figure
_LEAF, _ICE, _SLATE = (58, 128, 44), (176, 214, 236), (70, 96, 150)
_HOSTILE = (132, 48, 40)  # for units of no player, whose own colour is too dark to make out

# By name: how a shape is made, its usual colour (None for the tileset's rock), and the words that
# suggest it in a type's name or model. An earlier row wins.
SHAPES: dict[str, tuple[Callable[[Figure], None], Colour | None, str]] = {
    UNSEEN: (lambda _: None, STONE, "blocker|invisible|dummy|effect|fog|smoke|mist|glow$|light$"),
    "start": (buildings.start, STONE, ""),
    "mine": (buildings.mine, (140, 120, 100), "gold ?mine"),
    "bridge": (props.bridge, STONE, "bridge|dock|pier"),
    "stump": (plants.stump, STONE, "stump"),
    "palm": (plants.palm, (62, 146, 52), "palm|jungle"),
    "dead_tree": (plants.dead_tree, (98, 90, 84), "(dead|burnt|bare) ?tree"),
    "snowy_fir": (plants.snowy_fir, (44, 92, 68), "(snow|winter|christmas).*(tree|pine|fir)"),
    "fir": (plants.fir, (44, 116, 30), "pine|fir\\b|spruce|conifer|tree wall"),
    "canopy": (plants.canopy, _LEAF, "canopy"),
    "toadstool": (plants.toadstool, (170, 78, 52), "mushroom tree"),
    "tree": (plants.tree, _LEAF, "tree|oak|birch|willow"),
    "mushrooms": (plants.mushrooms, (190, 72, 52), "mushroom|shroom"),
    "flowers": (plants.flowers, _LEAF, "flower|rose"),
    "reeds": (plants.reeds, (104, 146, 56), "reed|rush|grass|cattail|seaweed"),
    "crop": (plants.crop, STONE, "wheat|corn\\b|grain"),
    "lily": (plants.lily, (78, 150, 62), "lil+y"),
    "cactus": (plants.cactus, (86, 138, 74), "cactus"),
    "coral": (plants.coral, (224, 116, 124), "coral"),
    "bush": (plants.bush, (72, 140, 48), "bush|shrub|plant|fern|vine|hedge"),
    "log": (plants.log, STONE, "logs?\\b|plank"),
    "gate": (props.gate, STONE, "gate|door"),
    "arch": (props.arch, STONE, "arch(way|\\b)"),
    "fence": (props.fence, STONE, "fence|rail|barricade"),
    "torch": (props.torch, STONE, "torch|lamp|lantern|brazier|candle"),
    "wall": (props.wall, STONE, "wall"),
    "column": (props.column, STONE, "column|pillar"),
    "obelisk": (props.obelisk, STONE, "obelisk"),
    "statue": (props.statue, STONE, "statue"),
    "fountain": (props.fountain, STONE, "fountain|well\\b"),
    "portal": (props.portal, STONE, "portal"),
    "grave": (props.grave, STONE, "grave|tomb"),
    "crystal": (rocks.crystal, _ICE, "crystal|ice\\b|glacier"),
    "floe": (rocks.floe, (222, 234, 244), "floe"),
    "spire": (rocks.spire, None, "spire|stalagmite"),
    "rubble": (rocks.rubble, None, "rubble|debris|pebble|floor|tile"),
    "rock": (rocks.rock, None, "rock|boulder|stone|cliff"),
    "bones": (rocks.bones, STONE, "bone|skull|skeleton|corpse"),
    "barrel": (props.barrel, STONE, "barrel|keg"),
    "crate": (props.crate, STONE, "crate|box|cage|table|chair|bench|shelf"),
    "hay": (props.hay, STONE, "hay"),
    "cart": (props.cart, STONE, "cart|wagon"),
    "boat": (props.boat, STONE, "boat|ship"),
    "fire": (props.fire, STONE, "fire|flame"),
    "banner": (props.banner, (168, 44, 40), "banner|flag"),
    "post": (props.post, STONE, "post|sign|totem"),
    "tower": (buildings.tower, _SLATE, "tower|windmill"),
    "tent": (buildings.tent, (190, 62, 50), "tent|shop|market"),
    "hut": (buildings.hut, STONE, "hut"),
    "house": (buildings.house, _SLATE, "house|building|hall|inn\\b|barn|farm|castle"),
    "critter": (creatures.critter, (228, 222, 206), ""),
    "unit": (creatures.unit, (206, 160, 120), ""),
    "creep": (creatures.creep, (196, 136, 84), ""),
    "item": (creatures.item, STONE, ""),
    "unknown": (creatures.unknown, STONE, ""),
}
_OWNED = ("start", "unit", "creep", "house", "tower", "tent")
_VARIETY = 5


@dataclass(frozen=True)
class Design:
    """All that decides how a stand-in looks. Many types share one."""

    shape: str
    colour: Colour
    team: Colour
    variation: int


def shape_of(object_type: ObjectType) -> str:
    """One of `SHAPES`. A map's own type may look nothing like the one that it is made from."""
    known = stock.lookup(object_type.base_id)
    if object_type.kind is Kind.ITEM:
        return "item"
    if object_type.kind is Kind.UNIT:
        is_building = object_type.model.lower().startswith("buildings")
        person = "creep" if object_type.base_id.startswith("n") else "unit"
        return known.shape if known else "house" if is_building else person
    if known and (object_type.id == object_type.base_id or not object_type.model):
        return known.shape
    for text in (object_type.model.rpartition("/")[2], object_type.name):
        words = re.sub("(?<=[a-z])(?=[A-Z])|[^A-Za-z]+", " ", text).lower().strip()
        for shape, (_, _, hints) in SHAPES.items():
            if hints and re.search(f"\\b({hints})", words):
                return shape
    return known.shape if known else "unknown"


def shows_player(object_type: ObjectType) -> bool:
    return object_type.kind is Kind.UNIT and shape_of(object_type) in _OWNED


def design_for(
    object_type: ObjectType, variation: int = 0, player: int | None = None, tileset: str = "L"
) -> Design:
    shape = shape_of(object_type)
    make, colour, _ = SHAPES[shape]
    known = stock.lookup(object_type.base_id)
    if known and known.shape == shape and known.colour:
        colour = tuple(bytes.fromhex(known.colour))
    colour = colour or stone_colour(tileset)
    team = player_colour(player if shows_player(object_type) else None)
    if team == player_colour(None):
        team = _HOSTILE
    elif shape not in ("unit", "creep", "start"):
        colour = team
    is_natural = make.__module__ in (plants.__name__, rocks.__name__)
    return Design(shape, colour, team, variation % _VARIETY if is_natural else 0)


def figure_of(design: Design) -> Figure:
    seed = zlib.crc32(f"{design.shape} {design.variation}".encode())
    figure = Figure(np.random.default_rng(seed), design.colour, design.team)
    SHAPES[design.shape][0](figure)
    return figure

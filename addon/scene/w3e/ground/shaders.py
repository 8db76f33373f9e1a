"""The shader that blends a tile's textures as the game does (see `formats.w3e.blending`)."""

from itertools import pairwise

from bpy.types import Image, NodeTree

from ....formats.w3e.blending import CORNER_BITS
from ....formats.w3e.textures.atlas import Atlas
from ....formats.w3e.tiles import Colour
from ...blender.images import linear
from ...blender.nodes import Graph, Wire, new_group, shared_group
from .view_names import CORNERS, MASONRY, TILE_LOOK, TILE_UV

GROUND = "W3E Ground"
_MATTE = "ShaderNodeBsdfDiffuse"


def ground_group(
    name: str, image: Image, atlas: Atlas, rock: Colour, tile_size: float, mottle: float
) -> NodeTree:
    """`mottle` is how strongly to vary the brightness, which hides that stand-ins repeat."""
    graph = new_group(f"{name} Ground", "Shader", tag=GROUND)
    layers = graph.group(shared_group("W3E Layers", "Shader", _build_layers))
    cell_uv = shared_group("W3E Cell", "Shader", _build_cell)
    colour = None
    for layer in range(4):
        place = graph.group(cell_uv, layers[layer], (atlas.across, atlas.down, 0.5 / atlas.cell))
        picture = graph.add("ShaderNodeTexImage", place, image=image, extension="EXTEND")
        if colour is None:
            colour = picture
        else:
            colour = graph.mix(picture["Alpha"] * place["Drawn"], colour, picture)
    finish = shared_group("W3E Cliffs and Light", "Shader", _build_finish)
    graph.outputs(Surface=("Shader", graph.group(finish, colour, linear(rock), tile_size, mottle)))
    return graph.tree


def _build_layers(graph: Graph) -> None:
    """Four times (texture, cell, whether it is drawn), from the bottom up."""
    attribute = graph.attribute(CORNERS)
    corners = [graph.math("ROUND", part) for part in (*attribute[1].parts(), attribute["Alpha"])]
    rising = list(corners)
    for low, high in ((0, 1), (2, 3), (0, 2), (1, 3), (1, 2)):  # a sorting network
        pair = rising[low], rising[high]
        rising[low], rising[high] = graph.math("MINIMUM", *pair), graph.math("MAXIMUM", *pair)

    base_cell = graph.math("ROUND", graph.attribute(TILE_LOOK)[1].parts()[0])
    layers = [graph.combine(rising[0], base_cell, 1)]
    overlay = shared_group("W3E Overlay", "Shader", _build_overlay)
    layers += [graph.group(overlay, *pair, *corners) for pair in pairwise(rising)]
    graph.outputs(**{f"Layer {index}": ("Vector", layer) for index, layer in enumerate(layers, 1)})


def _build_overlay(graph: Graph) -> None:
    """A texture's layer: its cell is named by the corners that have it."""
    names = ("Below", "Texture", "SouthWest", "SouthEast", "NorthWest", "NorthEast")
    below, texture, *corners = graph.inputs(**dict.fromkeys(names, "Float"))
    cell: Wire | float = 0.0
    for corner, bit in zip(corners, CORNER_BITS, strict=True):
        cell = graph.math("MULTIPLY_ADD", corner.equals(texture), bit, cell)
    graph.outputs(Layer=("Vector", graph.combine(texture, cell, texture > below)))


def _build_cell(graph: Graph) -> None:
    """Where in the atlas a layer's picture is."""
    layer, layout = graph.inputs(Layer="Vector", Layout="Vector")
    texture, cell, drawn = layer.parts()
    across, down, margin = layout.parts()
    block_row = ((texture + 0.5) / across).floor()
    column = (texture - block_row * across) * 8 + (cell / 16).floor() * 4 + cell % 4
    row = (down - block_row) * 4 - (cell % 16 / 4).floor() - 1
    # Half a pixel of margin keeps the neighbouring cell from bleeding in.
    uv = graph.add("ShaderNodeUVMap", uv_map=TILE_UV)
    inside = graph.vector("MULTIPLY_ADD", uv, 1 - margin * 2, margin)
    place = graph.vector("ADD", graph.combine(column, row), inside)
    scaled = graph.vector("DIVIDE", place, graph.combine(across * 8, down * 4, 1))
    graph.outputs(UV=("Vector", scaled), Drawn=("Float", drawn))


def _build_finish(graph: Graph) -> None:
    ground, rock, tile_size, mottle = graph.inputs(
        Color="Color", Rock="Color", TileSize="Float", Mottle="Float"
    )
    _, kind, light = graph.attribute(TILE_LOOK)[1].parts()
    position = graph.vector("DIVIDE", graph.add("ShaderNodeTexCoord")["Object"], tile_size)
    patches = graph.add(
        "ShaderNodeTexNoise", position, named={"Scale": 0.35}, noise_dimensions="2D"
    )
    shade = graph.math("MULTIPLY_ADD", graph.remap(patches, 0.25, 0.75, to=(-1, 1)), mottle, 1)
    ground = graph.vector("SCALE", ground, shade * light)
    cliff = shared_group("W3E Cliff Face", "Shader", _build_cliff_face)
    face = graph.group(cliff, ground, graph.vector("SCALE", rock, light), position, tile_size, kind)
    # As a mix of shaders, since Cycles then skips the cliff's nodes on other tiles
    surface = graph.add("ShaderNodeMixShader", kind, graph.add(_MATTE, ground), face)
    graph.outputs(Surface=("Shader", surface))


def _build_cliff_face(graph: Graph) -> None:
    """Boulders or masonry where it is steep, and so a little way onto the ledges."""
    ground, rock, position, tile_size, kind = graph.inputs(
        Ground="Color", Rock="Color", Position="Vector", TileSize="Float", Kind="Float"
    )
    grit = graph.noise(position, 6)
    bent = graph.vector("MULTIPLY_ADD", grit["Color"], (0.12,) * 3, position)
    tall = graph.vector("MULTIPLY", bent, (0.5, 0.5, 0.36))
    cracks = graph.add("ShaderNodeTexVoronoi", tall, feature="DISTANCE_TO_EDGE")
    x, y, z = position.parts()
    courses = {"Color1": (0.9,) * 4, "Color2": (0.55,) * 4, "Mortar": (0.12,) * 4, "Scale": 1.25}
    bricks = graph.add("ShaderNodeTexBrick", graph.combine(x + y, z), named=courses)
    is_built = kind.equals(MASONRY)
    bulge = graph.mix(is_built, graph.math("POWER", cracks * 2.2, 0.5), bricks, "FLOAT")
    height = graph.math("MULTIPLY_ADD", grit, 0.7, bulge)

    flatness = graph.math("ABSOLUTE", graph.add("ShaderNodeNewGeometry")["Normal"].parts()[2])
    steep = graph.remap(graph.math("MULTIPLY_ADD", height, -0.1, flatness), 0.85, 0.82)
    stone = graph.vector(
        "SCALE", graph.mix(0.12, rock, ground), graph.remap(height, 0, 1.4, (-0.05, 1.15))
    )
    relief = {"Strength": steep * 0.8, "Distance": tile_size * 0.1, "Height": height}
    normal = graph.add("ShaderNodeBump", named=relief)
    matte = graph.add(_MATTE, graph.mix(steep, ground, stone), named={"Normal": normal})
    graph.outputs(Surface=("Shader", matte))

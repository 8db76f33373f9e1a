"""The shader that blends a tile's textures as the game does (see `formats.w3e.blending`)."""

from itertools import pairwise

from bpy.types import Image, NodeTree

from ....formats.w3e.blending import CORNER_BITS
from ....formats.w3e.textures.atlas import Atlas
from ...blender.nodes import Graph, Wire, new_group, shared_group
from .view import CORNERS, TILE_LOOK, TILE_UV

GROUND = "W3E Ground"
_ROCK_DARK, _ROCK_LIGHT = (0.035, 0.028, 0.022, 1), (0.30, 0.25, 0.19, 1)


def ground_group(
    name: str, image: Image, atlas: Atlas, tile_size: float, mottle: float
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
    surface = graph.group(finish, colour, tile_size, mottle)
    graph.outputs(Surface=("Shader", graph.matte(surface, Normal=surface["Normal"])))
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
    for below, texture in pairwise(rising):
        cell: Wire | float = 0.0
        for corner, bit in zip(corners, CORNER_BITS, strict=True):
            cell = graph.math("MULTIPLY_ADD", corner.equals(texture), bit, cell)
        layers.append(graph.combine(texture, cell, texture > below))
    graph.outputs(**{f"Layer {index}": ("Vector", layer) for index, layer in enumerate(layers, 1)})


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
    ground, tile_size, mottle = graph.inputs(Color="Color", TileSize="Float", Mottle="Float")
    _, is_cliff, light = graph.attribute(TILE_LOOK)[1].parts()
    position = graph.vector("DIVIDE", graph.add("ShaderNodeTexCoord")["Object"], tile_size)
    patches = graph.remap(graph.noise(position, 0.35, detail=5), 0.25, 0.75, to=(-1, 1))

    strata = graph.noise(graph.vector("MULTIPLY", position, (1, 1, 3.5)), 1.8, detail=5)
    rock = graph.mix(0.2, graph.ramp(strata, {0.32: _ROCK_DARK, 0.7: _ROCK_LIGHT}), ground)
    flatness = graph.add("ShaderNodeNewGeometry")["True Normal"].parts()[2]
    steep = graph.remap(graph.math("ABSOLUTE", flatness), 0.92, 0.8) * is_cliff
    relief = {"Strength": steep, "Distance": tile_size * 0.25, "Height": strata}

    lit = graph.vector("SCALE", graph.mix(steep, ground, rock), (patches * mottle + 1) * light)
    graph.outputs(
        Color=("Color", lit), Normal=("Vector", graph.add("ShaderNodeBump", named=relief))
    )

"""Importing and exporting Terrain Builder's files."""

from pathlib import Path
from typing import TYPE_CHECKING

from bpy.props import CollectionProperty, EnumProperty, FloatProperty
from bpy.types import Context, Object, OperatorFileListElement

from ...formats.description import patterns
from ...formats.errors import WartableError
from ...formats.reporting import conclude
from ...scene.blender.narrowing import known
from ...scene.blender.preferences import absolute
from ...scene.pew.description import PROJECT, TERRAIN_BUILDER, WRP
from ...scene.pew.properties import is_island, part_of
from ...scene.roots import choose_root
from ..operators import hidden
from ..panels import fields, section
from .files import Destination, ExportIsland, ImportIsland, IslandOptions

if TYPE_CHECKING:
    from ...formats.pew import Island

_ADDITIONS = TERRAIN_BUILDER.also_opens


class ImportTerrainBuilder(IslandOptions, ImportIsland):
    """Import a heightmap (.asc or 16-bit .png) with its object lists (.txt) and libraries (.tml).
    Lists and libraries that are chosen without one are added to the active island"""

    bl_idname = "import_scene.terrain_builder"
    bl_label = "Import Terrain Builder"

    filter_glob: hidden(patterns((*TERRAIN_BUILDER.opens, ".png")))
    directory: hidden()
    files: CollectionProperty(
        type=OperatorFileListElement, options={"HIDDEN", "SKIP_SAVE", "SKIP_PRESET"}
    )
    elevation: EnumProperty(
        name="Heights",
        description="What the last number of each object in a list is",
        items=[
            ("AUTO", "Automatic", "Whichever puts most of the list nearer to the ground"),
            ("RELATIVE", "Relative", "Metres above the ground"),
            ("ABSOLUTE", "Absolute", "Metres above the sea"),
        ],
    )
    cell_size: FloatProperty(
        name="Cell Size", description="Metres between pixels", default=10, min=0.01, max=1000
    )
    lowest: FloatProperty(name="Black", description="The height of black, in metres")
    highest: FloatProperty(name="White", description="The height of white, in metres", default=100)

    def draw(self, context: Context) -> None:
        fields(self.layout, self, "data_path", "objects", "elevation")
        names = ("cell_size", "lowest", "highest")
        section(self.layout, "A PNG Without a .pbl", self, *names, closed=True)

    def add(self, context: Context) -> list[Object]:
        from ...formats.pew.project.search import Project
        from ...formats.pew.terrain_builder import heightmap, read_path
        from ...formats.pew.terrain_builder.reader import HEIGHTS, companions
        from ...scene.pew.project import add_lists

        folder = absolute(self.directory) if self.directory else None
        paths = [(folder or self.path.parent) / file.name for file in self.files if file.name]
        paths = paths or [self.path]
        others = [path for path in paths if path.suffix.lower() in _ADDITIONS]
        grids = [path for path in paths if path not in others]
        along = {found for path in grids for found in companions(path)}
        grids = [path for path in grids if path.name.lower() not in along]
        if len(grids) > 1:
            raise WartableError("Choose one heightmap, with any lists and libraries.")
        if not grids and any(map(is_island, known(context.scene).objects)):
            root = choose_root(context, is_island, "island")
            part_of(root).data_path = self.data_path or part_of(root).data_path
            added = add_lists(root, others, self.elevation, self.objects)
            conclude(f'Added {added} to "{root.name}" from {", ".join(map(str, others))}.')
            return [root]
        grids = grids or list(filter(None, map(Project(others[0]).beside, HEIGHTS)))
        if not grids:
            raise WartableError(
                "there is no island to add this to. Choose its heightmap too, or first use "
                "Add > Mesh > Arma Island.",
                file=others[0].name,
            )
        survey = self.survey(grids[0])
        scale = heightmap.Scale(self.cell_size, self.lowest, self.highest)
        island = read_path(grids[0], others, elevation=self.elevation, scale=scale, survey=survey)
        return [self.built(context, island, survey, code_page="utf-8")]


class ExportTerrainBuilder(Destination, ExportIsland):
    """Write the island's heights, objects, library, places, satellite picture and mask"""

    bl_idname = "export_scene.terrain_builder"
    bl_label = "Terrain Builder"
    file_type = TERRAIN_BUILDER
    holds_less_than = (*PROJECT.writes, *WRP.writes)
    check_extension = None  # the heights may be either of two

    filter_glob: hidden(patterns(TERRAIN_BUILDER.writes))
    heightmap: EnumProperty(
        name="Heights",
        description="The kind of file for the heights",
        items=[
            ("AUTO", "By File Name", "A PNG if the name ends in .png, and else an .asc"),
            ("ASC", "Grid (.asc)", "Text, to a tenth of a millimetre"),
            ("PNG", "16-bit PNG", "A grey picture, with a .pbl that says what its greys mean"),
        ],
        options={"SKIP_SAVE"},
    )

    def contents(self, island: "Island", root: Object) -> dict[Path, bytes]:
        from ...formats.pew.terrain_builder import writer
        from ...scene.pew.ground import pictures
        from ...scene.pew.templates.dressing import project_of

        path = self.path
        if self.heightmap != "AUTO":
            path = path.with_name(f"{writer.stem_of(path)}.{self.heightmap.lower()}")
        island.project = project_of(root)
        contents = writer.files(island, path, part_of(root).code_page)
        return contents | pictures.files(root, island, island.project, path)


CLASSES = (ImportTerrainBuilder, ExportTerrainBuilder)

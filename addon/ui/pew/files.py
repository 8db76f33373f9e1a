"""Importing, exporting and adding islands."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    StringProperty,
)
from bpy.types import Context, Object

from ...formats.description import patterns
from ...formats.errors import WartableError
from ...formats.kinds import Kind
from ...formats.reporting import counted, naming
from ...scene.blender.narrowing import known
from ...scene.blender.preferences import absolute
from ...scene.blender.versions import PATH_OPTIONS
from ...scene.pew.description import PROJECT, WRP
from ...scene.pew.properties import CODE_PAGE_ITEMS, DATA_PATH_TIP, is_island, part_of
from ..operators import Addition, Export, Import, backup_option, file_path, hidden
from ..panels import fields, form
from ..placed import editors
from ..projection import SURFACE_TYPES

if TYPE_CHECKING:
    from ...formats.pew import Island
    from ...formats.pew.project.survey import Survey


def _described(island: "Island") -> str:
    rows, columns = island.heights.shape
    return f"{columns}x{rows} heights and {counted(len(island.objects), 'object')}"


class IslandOptions:
    filepath: file_path()
    data_path: StringProperty(name="Data Folder", description=DATA_PATH_TIP, options=PATH_OPTIONS)
    objects: EnumProperty(
        name="Objects",
        description="What the island's objects become",
        items=[
            ("AUTO", "Automatic", "Empties up to 20,000 objects, and points above that"),
            ("EMPTIES", "Empties", "An empty each: easy to edit, but slow in great numbers"),
            ("POINTS", "Points", "A vertex each, instanced by Geometry Nodes: fit for millions"),
        ],
    )


class FileOptions(IslandOptions):
    code_page: EnumProperty(
        name="Code Page",
        description="How to read accented letters. It can be changed later",
        items=[("AUTO", "Guess", "Judge by the names in the file"), *CODE_PAGE_ITEMS],
    )
    region: FloatVectorProperty(
        name="Region",
        description="West, south, east and north in metres; all 0 for the whole island. "
        "Export still writes all of it",
        size=4,
        precision=0,
        step=10000,
    )


class ImportIsland(Import):
    if TYPE_CHECKING:  # from IslandOptions
        objects: Any
        data_path: str

    def survey(self, path: Path) -> "Survey":
        from ...formats.pew.project.survey import Survey
        from ...scene.pew.templates.dressing import project_at

        return Survey(project_at(str(path), self.data_path))

    def built(self, context: Context, island: "Island", survey: "Survey", **options: Any) -> Object:
        from ...scene.pew.build import build

        path, home = known(survey.project.island), known(context.collection)
        with naming(path.name):
            root = build(island, path.stem, home, form=self.objects, survey=survey, **options)
        part_of(root).data_path = str(absolute(self.data_path)) if self.data_path else ""
        editors.prepare(context)
        self.conclude([root], _described(island), path)
        return root


class ImportFile(ImportIsland):
    kind: Kind

    if TYPE_CHECKING:  # from FileOptions
        code_page: Any
        region: Any

    def draw(self, context: Context) -> None:
        fields(self.layout, self, "data_path", "objects", "code_page")
        header, body = self.layout.panel("WARTABLE_region", default_closed=True)
        header.label(text="Only a Region")
        for index, side in enumerate(("West", "South", "East", "North") if body else ()):
            form(known(body)).prop(self, "region", index=index, text=side)

    def add(self, context: Context) -> list[Object]:
        from ...formats.pew import mending, read_path

        island = read_path(self.path, (self.kind,))
        with naming(self.path.name):
            mending.warn_of_layout(island)
        options = {"region": tuple(self.region) if any(self.region) else None}
        return [
            self.built(context, island, self.survey(self.path), code_page=self.code_page, **options)
        ]


class ImportPew(FileOptions, ImportFile):
    """Import a Visitor 3 project: its terrain, objects and places"""

    bl_idname = "import_scene.pew"
    bl_label = "Import PEW"
    kind = Kind.PEW

    filter_glob: hidden(patterns(PROJECT.opens))


class ImportWrp(FileOptions, ImportFile):
    """Import an Arma terrain that is not binarised (8WVR)"""

    bl_idname = "import_scene.wrp"
    bl_label = "Import WRP"
    kind = Kind.WRP

    filter_glob: hidden(patterns(WRP.opens))


class Destination:
    filepath: file_path()
    collection: hidden()
    backup: backup_option()


class ExportIsland(Export):
    bl_options = set()  # there are no options to keep as presets
    is_root = staticmethod(is_island)
    noun = "island"

    if TYPE_CHECKING:  # from Destination
        backup: bool

    def contents(self, island: "Island", root: Object) -> dict[Path, bytes]:
        raise NotImplementedError

    def run(self, context: Context) -> None:
        from ...formats.files import back_up, write_files
        from ...scene.pew.gather import gather

        root = self.root(context)
        with naming(self.path.name):
            gathered = gather(root)
            contents = self.contents(gathered.island, root)
            back_up(contents if self.backup else ())
            write_files(contents)
        gathered.roster.remember_ids()
        first, *others = contents
        beside = f", with {', '.join(path.name for path in others)}," * bool(others)
        self.conclude(root, _described(gathered.island) + beside, first)


class ExportPew(Destination, ExportIsland):
    """Export the island as a Visitor 3 project. Objects keep their IDs"""

    bl_idname = "export_scene.pew"
    bl_label = "Export PEW"
    file_type = PROJECT

    filter_glob: hidden(patterns(PROJECT.writes))
    mend: BoolProperty(
        name="Mend Layout",
        description="Write a file that other programs reject in the true layout, and say what "
        "that changes. A file in the true layout stays as it is",
        options={"SKIP_SAVE"},
    )

    def contents(self, island: "Island", root: Object) -> dict[Path, bytes]:
        from ...formats.pew import mending, write

        island = mending.mend(island) if self.mend else island
        mending.warn_of_layout(island)
        return {self.path: write(island)}


class ExportWrp(Destination, ExportIsland):
    """Export the island as an 8WVR terrain, ready for binarising"""

    bl_idname = "export_scene.wrp"
    bl_label = "Export WRP"
    file_type = WRP
    holds_less_than = PROJECT.writes

    filter_glob: hidden(patterns(WRP.writes))

    def contents(self, island: "Island", root: Object) -> dict[Path, bytes]:
        from ...formats.pew import wrp

        return {self.path: wrp.write(island)}


class AddIsland(Addition):
    """Add an Arma island: flat, or in the shape of the selected meshes"""

    bl_idname = "mesh.pew_add"
    bl_label = "Add Arma Island"

    size: IntProperty(
        name="Size",
        description="Heights a side. Arma needs a power of 2",
        default=256,
        min=16,
        max=4096,
    )
    cell_size: FloatProperty(
        name="Cell Size", description="Metres between heights", default=10, min=0.01, max=1000
    )
    height: FloatProperty(name="Height", description="Of flat ground, above the sea", default=5)
    from_selected: BoolProperty(
        name="From Selected Meshes",
        description="Cover the selected meshes and take their shape. They decide the cell size",
    )

    def add(self, context: Context) -> list[Object]:
        from ...scene.pew.new import new_island

        sources = [obj for obj in context.selected_objects if obj.type in SURFACE_TYPES]
        if self.from_selected and not sources:
            raise WartableError("Select the meshes whose shape the island should take.")
        sources = sources if self.from_selected else []
        editors.prepare(context)
        return [new_island(context.collection, self.size, self.cell_size, self.height, sources)]


CLASSES = (
    ImportPew,
    ImportWrp,
    ExportPew,
    ExportWrp,
    AddIsland,
)

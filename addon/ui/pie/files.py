"""Importing and exporting .pie files."""

from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, StringProperty
from bpy.types import Context, Object, OperatorFileListElement

from ...formats.description import patterns
from ...formats.reporting import counted, naming, note, progress, warn
from ...scene.blender.versions import PATH_OPTIONS
from ...scene.pie.description import MODEL
from ...scene.pie.properties import is_model, part_of
from ..operators import Export, Import, chosen_path, file_path, hidden, scale_option
from ..panels import fields, section
from .options import ModelOptions

_TRANSIENT = {"HIDDEN", "SKIP_SAVE", "SKIP_PRESET"}


class ImportPie(Import, ModelOptions):
    """Import Warzone 2100 models, with their textures and animation"""

    bl_idname = "import_scene.pie"
    bl_label = "Import PIE"

    filepath: file_path()
    directory: StringProperty(subtype="DIR_PATH", options=_TRANSIENT | PATH_OPTIONS)
    files: CollectionProperty(type=OperatorFileListElement, options=_TRANSIENT)
    filter_glob: hidden(patterns(MODEL.opens))

    def draw(self, context: Context) -> None:
        fields(self.layout, self, "scale")
        section(self.layout, "Looks", self, "team", "tileset", "game_path")

    def execute(self, context: Context) -> set[Any]:
        if self.filepath.lower().endswith(".wz") and not bpy.app.background:
            bpy.ops.import_scene.pie_from_game("INVOKE_DEFAULT", game_path=self.filepath)
            return {"CANCELLED"}
        return super().execute(context)

    def add(self, context: Context) -> list[Object]:
        from ...formats import pie
        from ...scene.pie import build
        from ...scene.pie.materials import looks

        names = [file.name for file in self.files if file.name]
        folder = chosen_path(self.directory) if self.directory else self.path.parent
        paths = [folder / name for name in names] or [self.path]
        models = [pie.read_path(path) for path in paths]
        options, library = self.build_options(context), looks.Library(str(paths[0]), self.game_path)
        parts = []
        for path, model in zip(paths, models, strict=True):
            if path.parent != paths[0].parent:
                library = looks.Library(str(path), self.game_path)
            parts.append(build.build(model, path.stem, options, library))
            progress(len(parts) / len(paths))
        if len(parts) > 1:
            build.lay_out(models, [part.root for part in parts], self.scale)
        return [obj for part in parts for obj in (part.root, *part.levels)]


class ExportPie(Export):
    """Export a Warzone 2100 model: an imported one, or the selected meshes"""

    bl_idname = "export_scene.pie"
    bl_label = "Export PIE"
    file_type = MODEL
    is_root = staticmethod(is_model)
    noun = "model"

    filepath: file_path()
    filter_glob: hidden(patterns(MODEL.writes))
    collection: hidden()
    version: EnumProperty(
        name="Version",
        description="Which PIE to write. What an older one cannot hold is reported",
        items=[
            ("AUTO", "Automatic", "The model's own, unless an edit needs PIE 4. New models get 4"),
            ("2", "PIE 2", "For any version of the game"),
            ("3", "PIE 3", "For Warzone 2100 2.3 and later"),
            ("4", "PIE 4", "For Warzone 2100 4.4 and later"),
        ],
    )
    models: EnumProperty(
        name="Models",
        description="Which models to write",
        items=[
            ("ACTIVE", "Active", "The active object's model, or else the selected meshes"),
            ("SELECTED", "All Selected", "Each selected model, under its own name in this folder"),
        ],
    )
    shadows: BoolProperty(
        name="Shadow Meshes",
        description="Write the levels' shadow meshes. Warzone 2100 4.3 crashes on them",
        default=True,
    )
    scale: scale_option("Blender units per game unit, for meshes that are not part of a model")

    def draw(self, context: Context) -> None:
        in_browser = context.space_data.type == "FILE_BROWSER"
        fields(self.layout, self, "version", *["models"] * in_browser, "shadows")
        section(self.layout, "New Meshes", self, "scale")

    def file_name(self, root: Object) -> str:
        return str(part_of(root).file_name) or super().file_name(root)

    def run(self, context: Context) -> None:
        from ...formats import pie
        from ...formats.files import write_files
        from ...scene.pie import choice, gather

        contents = {}
        several = self.models == "SELECTED"
        for path, source in choice.choose(context, self.path, self.collection, several).items():
            with naming(path.name):
                model = gather.gather(source, self.scale, shadows=self.shadows)
                version = gather.fitting_version(model) if self.version == "AUTO" else self.version
                model = pie.convert(model, int(version))
                contents[path] = pie.write(model)
                for caution in pie.rules.cautions(model):
                    warn(caution.message)
        write_files(contents)
        if len(contents) > 1:
            note(f"Wrote {counted(len(contents), 'model')}.")


CLASSES = (ImportPie, ExportPie)

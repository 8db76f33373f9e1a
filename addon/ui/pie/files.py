"""Importing and exporting .pie files."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, StringProperty
from bpy.types import Context, Object, OperatorFileListElement

from ...formats.description import patterns
from ...formats.reporting import conclude, counted, progress
from ...scene.blender.versions import PATH_OPTIONS
from ...scene.pie.description import MODEL
from ...scene.pie.properties import is_model, part_of
from ..operators import Export, Import, backup_option, chosen_path, file_path, hidden
from ..panels import fields, section
from .options import ModelOptions, WritingOptions, version_option

_TRANSIENT: Any = {"HIDDEN", "SKIP_SAVE", "SKIP_PRESET"}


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
            imports: Any = bpy.ops.import_scene  # the stubs know only Blender's own
            imports.pie_from_game("INVOKE_DEFAULT", game_path=self.filepath)
            return {"CANCELLED"}
        return super().execute(context)

    def _folder(self) -> Path:
        return chosen_path(self.directory) if self.directory else self.path.parent

    def add(self, context: Context) -> list[Object]:
        from ...formats import pie
        from ...scene.pie import build
        from ...scene.pie.materials.library import Library

        names = [file.name for file in self.files if file.name]
        paths = [self._folder() / name for name in names] or [self.path]
        models = [pie.read_path(path) for path in paths]
        options, library = self.build_options(context), Library(str(paths[0]), self.game_path)
        parts = []
        for path, model in zip(paths, models, strict=True):
            if parts and path.parent != paths[0].parent:
                library = Library(str(path), self.game_path)
            parts.append(build.build(model, path.stem, options, library))
            progress(len(parts) / len(paths))
        for path, part in zip(paths, parts, strict=True):
            self.conclude([part.root], counted(len(part.levels), "level"), path)
        if len(parts) > 1:
            build.lay_out(models, [part.root for part in parts], self.scale)
            conclude(f"Read {counted(len(parts), 'model')} from {self._folder()}.")
        return [obj for part in parts for obj in (part.root, *part.levels)]


class ExportPie(Export, WritingOptions):
    """Export a Warzone 2100 model: an imported one, or the selected meshes"""

    bl_idname = "export_scene.pie"
    bl_label = "Export PIE"
    file_type = MODEL
    is_root = staticmethod(is_model)
    noun = "model"

    filepath: file_path()
    filter_glob: hidden(patterns(MODEL.writes))
    collection: hidden()
    backup: backup_option()
    version: version_option("The model's own, unless an edit needs PIE 4. New models get 4")
    models: EnumProperty(
        name="Models",
        description="Which models to write",
        items=[
            ("ACTIVE", "Active", "The active object's model, or else the selected meshes"),
            ("SELECTED", "All Selected", "Each selected model, under its own name in this folder"),
        ],
    )
    pages: BoolProperty(
        name="Write Pages",
        description="Also write the model's new or changed pictures, as PNG files in texpages",
    )

    def draw(self, context: Context) -> None:
        in_browser = context.space_data.type == "FILE_BROWSER"
        fields(self.layout, self, "version", *["models"] * in_browser, "pages", "shadows")
        section(self.layout, "New Meshes", self, "scale")

    def path_beside(self, other: Path, root: Object) -> Path:
        return other.with_name(self.file_name(root))

    def file_name(self, root: Object) -> str:
        return str(part_of(root).file_name) or super().file_name(root)

    def run(self, context: Context) -> None:
        from ...formats.files import back_up
        from ...scene.pie import choice, saving

        sources = choice.choose(context, self.path, self.collection, self.models == "SELECTED")
        back_up(sources if self.backup else ())
        written = saving.save_models(sources, self.saving_options(), pages=self.pages)
        for path, source in sources.items():
            self.conclude(source.root, written, path)
            self.remember_options(source.root, pages=self.pages)
        if len(sources) > 1:
            self.conclude(None, written, next(iter(sources)).parent)


CLASSES = (ImportPie, ExportPie)

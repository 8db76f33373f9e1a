"""Exporting a mod."""

from pathlib import Path
from typing import Any

from bpy.props import BoolProperty, StringProperty
from bpy.types import Context

from ...formats.description import patterns
from ...scene.pie.description import MOD
from ...scene.pie.properties import is_model
from ..operators import Export, chosen_path, file_path, hidden
from ..panels import fields, section
from .options import WritingOptions, version_option


def _model_folders(_operator: Any, _context: Context, _typed: str) -> tuple[str, ...]:
    from ...formats.pie.game import MODEL_FOLDERS

    return MODEL_FOLDERS


class ExportMod(Export, WritingOptions):
    """Write the selected models, and the pages that the game lacks, into a new or existing mod"""

    bl_idname = "export_scene.pie_mod"
    bl_label = "Export Mod"
    file_type = MOD
    is_root = staticmethod(is_model)
    noun = "model"

    filepath: file_path()
    filter_glob: hidden(patterns(MOD.writes))
    collection: hidden()
    check_existing: BoolProperty(options={"HIDDEN"})  # a mod is added to, not overwritten
    folder: StringProperty(
        name="Folder",
        description="Where in the mod the models go. If empty, a model from the game goes back to "
        "its own place, and a new one into structs",
        search=_model_folders,
        options={"SKIP_SAVE"},
    )
    version: version_option("The model's own. New models get 3, unless they need PIE 4")
    unpacked: BoolProperty(name="Unpacked", description="Write a folder in place of a .wz archive")

    @property
    def check_extension(self) -> bool | None:
        return None if self.unpacked else True

    def draw(self, context: Context) -> None:
        fields(self.layout, self, "folder", "version", "unpacked", "shadows")
        section(self.layout, "New Meshes", self, "scale")

    @property
    def path(self) -> Path:
        path = chosen_path(self.filepath)
        return path.with_suffix("") if self.unpacked and path.suffix.lower() == ".wz" else path

    def run(self, context: Context) -> None:
        from ...scene.pie import choice, saving

        sources = choice.choose_for_mod(context, self.collection)
        written = saving.save_mod(sources, self.path, self.folder, self.saving_options())
        self.conclude(None, written)
        for source in sources.values() if self.path.suffix.lower() in MOD.writes else ():
            self.conclude(source.root, written)
            self.remember_options(source.root, folder=self.folder)


CLASSES = (ExportMod,)

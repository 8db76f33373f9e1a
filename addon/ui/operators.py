"""What all of Wartable's operators share: reporting, and the shape of an import and an export."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
from bpy.props import FloatProperty, StringProperty
from bpy.types import Context, Event, FileHandler, Object, Operator
from bpy_extras.io_utils import ExportHelper, ImportHelper, poll_file_object_drop

from ..formats.errors import WartableError
from ..formats.reporting import Report, collecting
from ..scene.blender.objects import select_only
from ..scene.blender.preferences import absolute
from ..scene.blender.transaction import transaction
from ..scene.blender.versions import PATH_OPTIONS
from ..scene.roots import DEFAULT_SCALE, IsRoot, choose_root, root_of
from .framing import frame

_MOST_WARNINGS = 30


class Action(Operator):
    """An operator whose `run` may refuse, warn and show progress from any depth."""

    bl_options = {"REGISTER", "UNDO"}

    def run(self, context: Context) -> None:
        raise NotImplementedError

    def execute(self, context: Context) -> set[Any]:
        try:
            with _showing_progress(context) as report:
                self.run(context)
        except WartableError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        except MemoryError:
            self.report({"ERROR"}, f"{self.bl_label} ran out of memory.")
            return {"CANCELLED"}
        self._tell(report)
        return {"FINISHED"}

    def _tell(self, report: Report) -> None:
        """The status bar keeps only the last message, so that one says what else there is."""
        if report.notes:
            self.report({"INFO"}, " ".join(report.notes))
        for warning in report.warnings[:_MOST_WARNINGS]:
            self.report({"WARNING"}, warning)
        if (count := len(report.warnings)) > 1:
            listed = "them" if count <= _MOST_WARNINGS else f"the first {_MOST_WARNINGS}"
            self.report({"WARNING"}, f"{count} warnings. Click here to read {listed}.")


@contextmanager
def _showing_progress(context: Context) -> Iterator[Report]:
    manager = context.window_manager
    manager.progress_begin(0, 1)
    try:
        with collecting(manager.progress_update) as report:
            yield report
    finally:
        manager.progress_end()


class Addition(Action):
    """Adds to the scene: all or nothing, and selected afterwards."""

    def add(self, context: Context) -> list[Object]:
        """Make the objects, and return those to select. The first becomes active."""
        raise NotImplementedError

    def run(self, context: Context) -> None:
        if context.collection.library or context.collection.override_library:
            raise WartableError(
                "The active collection is linked from another file. Choose another."
            )
        with transaction():
            added = self.add(context)
            select_only(context, added)
        frame(context, added)


class Import(Addition, ImportHelper):
    bl_options = {"UNDO", "PRESET"}

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if not self.properties.is_property_set("filepath"):
            return ImportHelper.invoke(self, context, event)
        # A dropped file brings its path, and gets a small dialog in place of the file browser.
        count = len(getattr(self, "files", ()))
        title = f"{count} files" if count > 1 else Path(self.filepath).name
        manager = context.window_manager
        return manager.invoke_props_dialog(self, title=title, confirm_text=self.bl_label)

    @property
    def path(self) -> Path:
        return chosen_path(self.filepath)


class Export(Action, ExportHelper):
    bl_options = {"PRESET"}
    filename_ext: str
    is_root: IsRoot
    noun: str

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if root := root_of(context.object, self.is_root):
            folder = Path(self.properties.filepath or bpy.data.filepath).parent
            self.filepath = str(folder / self.file_name(root))
        return ExportHelper.invoke(self, context, event)

    def file_name(self, root: Object) -> str:
        return bpy.path.clean_name(root.name) + self.filename_ext

    def root(self, context: Context) -> Object:
        return choose_root(context, self.is_root, self.noun, self.collection)

    @property
    def path(self) -> Path:
        path = chosen_path(self.filepath)
        has_ending = path.suffix[1:2].isalpha() or os.path.isdir(path)  # noqa: PTH112 - never raises
        return path if has_ending else Path(f"{path}{self.filename_ext}")


class Drop(FileHandler):
    @classmethod
    def poll_drop(cls, context: Context) -> bool:
        return bool(poll_file_object_drop(context))


def chosen_path(text: str) -> Path:
    if not text:
        raise WartableError("No file was chosen.")
    return absolute(text)


def hidden(default: str = "") -> Any:
    """A string that Blender fills in or reads, such as a file browser's filter."""
    return StringProperty(default=default, options={"HIDDEN", "SKIP_SAVE", "SKIP_PRESET"})


def file_path() -> Any:
    options = {"HIDDEN", "SKIP_PRESET", *PATH_OPTIONS}
    return StringProperty(name="File Path", subtype="FILE_PATH", options=options)


def scale_option(
    description: str = "Blender units per game unit. 1/128 makes a tile one unit",
) -> Any:
    return FloatProperty(
        name="Scale", description=description, default=DEFAULT_SCALE, min=1e-5, max=1e3, precision=6
    )


def require(operator: type[Operator], condition: object, reason: str) -> bool:
    """For `poll`: a disabled button says why in its tooltip."""
    if not condition:
        operator.poll_message_set(reason)
    return bool(condition)


def editable_root(operator: type[Operator], context: Context, is_root: IsRoot, noun: str) -> bool:
    root = root_of(context.object, is_root)
    return require(operator, root, f"Select {noun} first") and require(
        operator,
        root and not root.library,
        "It is linked from another file, where it must be edited",
    )

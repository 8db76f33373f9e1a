"""What all of Wartable's operators share: reporting, and the shape of an import and an export."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, FloatProperty, StringProperty
from bpy.types import Context, Event, Object, Operator, UILayout
from bpy_extras.io_utils import ExportHelper, ImportHelper

from ..formats.description import FileType
from ..formats.errors import WartableError
from ..formats.reporting import Report, collecting, conclude
from ..scene.blender.narrowing import known
from ..scene.blender.objects import select_only
from ..scene.blender.ownership import is_ours_to_change, why_not_ours
from ..scene.blender.preferences import absolute
from ..scene.blender.transaction import transaction
from ..scene.blender.versions import PATH_OPTIONS
from ..scene.roots import (
    DEFAULT_SCALE,
    IsRoot,
    choose_root,
    last_file_of,
    recent_files_of,
    remember_file,
    root_of,
)
from .framing import frame, reveal
from .messages import Kind, messages, wrapped


class Action(Operator):
    """An operator whose `run` may refuse, warn and show progress from any depth."""

    bl_options = {"REGISTER", "UNDO"}

    if TYPE_CHECKING:  # it is None only outside `draw`

        @property
        def layout(self) -> UILayout: ...

    def run(self, context: Context) -> None:
        raise NotImplementedError

    def execute(self, context: Context) -> set[Any]:
        return self.attempt(self.run, context)

    def attempt(self, work: Callable[[Context], None], context: Context) -> set[Any]:
        try:
            with _showing_progress(context) as report:
                work(context)
        except WartableError as error:
            self._say("ERROR", str(error))
            return {"CANCELLED"}
        except MemoryError:
            self.report({"ERROR"}, f"{self.bl_label} ran out of memory.")
            return {"CANCELLED"}
        self._tell(report)
        return {"FINISHED"}

    def _tell(self, report: Report) -> None:
        for kind, message in messages(report, in_window=not bpy.app.background):
            self._say(kind, message)

    def _say(self, kind: Kind, message: str) -> None:
        self.report({kind}, message if bpy.app.background else wrapped(message))


@contextmanager
def _showing_progress(context: Context) -> Iterator[Report]:
    manager = known(context.window_manager)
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
        if not is_ours_to_change(known(context.collection)):
            raise WartableError(
                "The active collection is linked from another file. Choose another."
            )
        with transaction():
            added = self.add(context)
            select_only(context, added)
        frame(context, added)
        if known(self.options).is_invoke:
            reveal(context, added)


class Import(Addition, ImportHelper):
    bl_options = {"UNDO", "PRESET"}

    if TYPE_CHECKING:
        filepath: str

    def invoke(self, context: Context, event: Event) -> set[Any]:
        if not self.properties.is_property_set("filepath"):
            return ImportHelper.invoke(self, context, event)
        # A dropped file brings its path, and gets a small dialog in place of the file browser.
        count = len(getattr(self, "files", ()))
        title = f"{count} files" if count > 1 else Path(self.filepath).name
        manager = known(context.window_manager)
        return manager.invoke_props_dialog(self, title=title, confirm_text=self.bl_label)

    @property
    def path(self) -> Path:
        return chosen_path(self.filepath)

    def conclude(self, roots: list[Object], what: str, path: Path | None = None) -> None:
        """After reading one file: say so, and let the roots' Save go there."""
        conclude(f"Read {what} from {path or self.path}.")
        for root in roots:
            remember_file(root, path or self.path)


class Export(Action, ExportHelper):
    bl_options = {"PRESET"}
    file_type: FileType
    is_root: IsRoot
    noun: str
    holds_less_than: tuple[str, ...] = ()  # endings; Save stays with such a file

    if TYPE_CHECKING:  # Blender takes no properties from a base class that is an operator
        filepath: str
        collection: str

    def __init_subclass__(cls) -> None:
        if hasattr(cls, "file_type"):
            cls.filename_ext = cls.file_type.writes[0]

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        """The Save button is this operator with its file filled in."""
        is_save = properties.is_property_set("filepath", ghost=False)
        return f"Write it to {properties.filepath}" if is_save else cls.__doc__ or ""

    def invoke(self, context: Context, event: Event) -> set[Any]:
        roots = [obj for obj in known(context.scene).objects if self.is_root(obj)]
        only = roots[0] if len(roots) == 1 else None
        if root := root_of(context.object, self.is_root) or only:
            offered = self.offered_path(root)
            self.filepath = str(offered)
            self.filename_ext = offered.suffix  # for a name that is typed without one
        return ExportHelper.invoke(self, context, event)

    def offered_path(self, root: Object) -> Path:
        """The file of this type that the data came from or last went to, else one beside it."""
        last = last_file_of(root)
        for path in filter(None, (last, *recent_files_of(root))):
            if path.suffix.lower() in self.file_type.writes:
                return path
        if last:
            return self.path_beside(last, root)
        return Path(self.filepath or bpy.data.filepath).parent / self.file_name(root)

    def path_beside(self, other: Path, root: Object) -> Path:
        return other.with_suffix(self.filename_ext)

    def file_name(self, root: Object) -> str:
        return re.sub(r'[\\/:*?"<>|]', "_", root.name) + self.filename_ext

    def root(self, context: Context) -> Object:
        return choose_root(context, self.is_root, self.noun, self.collection)

    @property
    def path(self) -> Path:
        path = chosen_path(self.filepath)
        has_ending = path.suffix[1:2].isalpha() or os.path.isdir(path)  # noqa: PTH112 - never raises
        return path if has_ending else Path(f"{path}{self.filename_ext}")

    def conclude(self, root: Object | None, what: str, path: Path | None = None) -> None:
        """After writing: say so, and let the root's Save go there."""
        conclude(f"Wrote {what} to {path or self.path}.")
        if root:
            last = last_file_of(root) if self.holds_less_than else None
            holds_less = last is not None and last.suffix.lower() in self.holds_less_than
            remember_file(root, path or self.path, holds_less=holds_less)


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


def backup_option() -> Any:
    """The Save button's, which asks nothing before it writes over a file."""
    return BoolProperty(
        name="Back Up",
        description="Keep the old file as NAME.bak, unless there is one",
        options={"HIDDEN", "SKIP_SAVE", "SKIP_PRESET"},
    )


def scale_option(
    description: str = "Blender units per game unit. 1/128 makes a tile one unit",
) -> Any:
    return FloatProperty(
        name="Scale", description=description, default=DEFAULT_SCALE, min=1e-5, max=1e3, precision=6
    )


def require(operator: Any, condition: object, reason: str) -> bool:
    """For `poll`: a disabled button says why in its tooltip."""
    if not condition:
        operator.poll_message_set(reason)
    return bool(condition)


def editable_root(operator: Any, root: Object | None, noun: str) -> bool:
    reason = why_not_ours(root).removesuffix(".") if root else f"Select {noun} first"
    return require(operator, not reason, reason)

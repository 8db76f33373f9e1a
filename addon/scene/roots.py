"""What the three games' scenes share: objects with a role, hanging under a root."""

import re
from collections.abc import Callable
from functools import cache
from math import isclose
from pathlib import Path

import bpy
from bpy.props import IntProperty, StringProperty
from bpy.types import Context, Object
from mathutils import Matrix

from ..formats.errors import WartableError
from ..formats.reporting import warn
from .blender.narrowing import known
from .blender.objects import lineage, objects_in
from .blender.ownership import is_ours_to_change
from .layout import LAYOUT_VERSION

DEFAULT_SCALE = 1 / 128  # a tile is one Blender unit, and a power of two loses no digit
_NUMBERED = re.compile(r"\.\d{3,}$")

IsRoot = Callable[[Object], bool]


class Part:
    """What each game's properties on an object have in common."""

    layout_version: IntProperty(
        name="Layout Version", description="Which arrangement of Wartable's data this uses"
    )
    given_name: StringProperty(
        name="Given Name",
        description="The object's name when it was made, which tells it from its later copies",
    )
    last_file: StringProperty(name="File", description="The one that Save writes")
    recent_files: StringProperty(
        name="Recent Files", description="The latest of each ending, newest first, a line each"
    )


def root_of(obj: Object | None, is_root: IsRoot) -> Object | None:
    return next(filter(is_root, lineage(obj)), None)


def _own_parts(obj: Object) -> list[Part]:
    """Its properties of the game whose root it is, if it is one."""
    parts = (getattr(obj, name) for name in _property_names())
    return [part for part in parts if part.layout_version]


@cache
def _property_names() -> list[str]:
    names = (item.identifier for item in Object.bl_rna.properties)
    return [name for name in names if name.startswith("wartable_")]


def is_ours(obj: Object | None) -> bool:
    """Whether an object belongs to a model, terrain or island of any game."""
    return any(map(_own_parts, lineage(obj)))


def last_file_of(root: Object) -> Path | None:
    """None too for a path from another system, such as one with a drive letter on Linux."""
    paths = (Path(part.last_file) for part in _own_parts(root))
    return next(filter(Path.is_absolute, paths), None)


def recent_files_of(root: Object) -> list[Path]:
    paths = (Path(line) for part in _own_parts(root) for line in part.recent_files.split("\n"))
    return list(filter(Path.is_absolute, paths))


def remember_file(root: Object, path: Path, *, holds_less: bool = False) -> None:
    """Save does not follow to a file that `holds_less` than the root's own."""
    path = path.absolute()
    for part in _own_parts(root) if is_ours_to_change(root) else ():
        others = (old for old in recent_files_of(root) if old.suffix.lower() != path.suffix.lower())
        part.recent_files = "\n".join(map(str, (path, *others)))
        if not holds_less:
            part.last_file = str(path)


def choose_root(context: Context, is_root: IsRoot, noun: str, collection: str = "") -> Object:
    """The root that the active object belongs to, else the only one in the scene or collection."""
    if not collection and (root := root_of(known(context.view_layer).objects.active, is_root)):
        return root
    place = f'the collection "{collection}"' if collection else "the scene"
    roots = list(filter(is_root, objects_in(context, collection)))
    if len(roots) == 1:
        return roots[0]
    if not roots:
        raise WartableError(
            f"There is no {noun} in {place}. Import or add one; if it was deleted, undo that."
        )
    names = ", ".join(f'"{root.name}"' for root in roots[:3])
    mend = "Keep one in it" if collection else "Select the one to export"
    raise WartableError(f"There are {len(roots)} {noun}s in {place}, such as {names}. {mend}.")


def check_layout(root: Object, part: Part) -> None:
    if part.layout_version > LAYOUT_VERSION:
        raise WartableError(f'"{root.name}" was made by a newer Wartable. Update the add-on.')


def check_placement(root: Object, resizing: str = "apply it (Ctrl+A)") -> None:
    """A root's transform only places things in the scene, and no file has room for it."""
    if _is_scaled(_placement(root)):
        if root.parent is None or _is_scaled(root.matrix_basis):
            raise WartableError(
                f'"{root.name}" is scaled, which its file cannot hold. Clear the scale (Alt+S), '
                f"or to export it at that size, {resizing}."
            )
        raise WartableError(
            f'"{root.name}" is scaled by its parent "{root.parent.name}" or a constraint, which '
            "its file cannot hold. Clear that scale (Alt+S), or the parent (Alt+P)."
        )
    if root.matrix_basis.to_quaternion().angle > 1e-3:
        warn(f'The rotation of "{root.name}" only places it in the scene, and is not exported.')


def _placement(root: Object) -> Matrix:
    """From its own values where they say all, since Blender does not update what is hidden."""
    links = list(lineage(root))
    if any(link.constraints or link.parent_type != "OBJECT" for link in links):
        return root.evaluated_get(bpy.context.evaluated_depsgraph_get()).matrix_world
    matrix = Matrix()
    for link in links:
        matrix = link.matrix_basis @ matrix
        matrix = link.matrix_parent_inverse @ matrix if link.parent else matrix
    return matrix


def _is_scaled(matrix: Matrix) -> bool:
    return not all(isclose(factor, 1, abs_tol=1e-4) for factor in matrix.decompose()[2][:])


def originality(obj: Object, part: Part) -> tuple[bool, bool]:
    """Sorts an object before its copies, which Blender gives the same properties."""
    name = obj.name
    return name != part.given_name, "." in name and _NUMBERED.search(name) is not None


def is_copy(obj: Object, part: Part) -> bool:
    """Whether it is called as Blender calls a duplicate: its given name, and a number."""
    return obj.name != part.given_name and obj.name.rpartition(".")[0] == part.given_name

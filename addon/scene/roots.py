"""What the three games' scenes share: objects with a role, hanging under a root."""

import re
from collections.abc import Callable
from math import isclose

from bpy.props import IntProperty, StringProperty
from bpy.types import Context, Object

from ..formats.errors import WartableError
from ..formats.reporting import warn
from .blender.objects import lineage, objects_in
from .layout import LAYOUT_VERSION

DEFAULT_SCALE = 1 / 128  # a tile is one Blender unit, and a power of two loses no digit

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


def root_of(obj: Object | None, is_root: IsRoot) -> Object | None:
    return next(filter(is_root, lineage(obj)), None)


def is_ours(obj: Object | None) -> bool:
    """Whether an object belongs to a model, terrain or island of any game."""
    names = [item.identifier for item in Object.bl_rna.properties]
    names = [name for name in names if name.startswith("wartable_")]
    return any(getattr(link, name).layout_version for link in lineage(obj) for name in names)


def choose_root(context: Context, is_root: IsRoot, noun: str, collection: str = "") -> Object:
    """The root that the active object belongs to, else the only one in the scene or collection."""
    if not collection and (root := root_of(context.view_layer.objects.active, is_root)):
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
    _, rotation, scale = root.matrix_basis.decompose()
    if not all(isclose(factor, 1, abs_tol=1e-4) for factor in scale):
        raise WartableError(
            f'"{root.name}" is scaled, which its file cannot hold. Clear the scale (Alt+S), '
            f"or to export it at that size, {resizing}."
        )
    if rotation.angle > 1e-3:
        warn(f'The rotation of "{root.name}" only places it in the scene, and is not exported.')


def originality(obj: Object, part: Part) -> tuple[bool, bool]:
    """Sorts an object before its copies, which Blender gives the same properties."""
    return obj.name != part.given_name, re.search(r"\.\d{3,}$", obj.name) is not None


def is_copy(obj: Object, part: Part) -> bool:
    """Whether it is called as Blender calls a duplicate: its given name, and a number."""
    return obj.name != part.given_name and obj.name.rpartition(".")[0] == part.given_name

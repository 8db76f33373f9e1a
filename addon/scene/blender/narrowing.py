"""Telling the type checker what Blender's API leaves open. Each fails loudly if it is wrong."""

from collections.abc import Iterable
from typing import Any, TypeVar, cast

from bpy.types import Mesh, Object

T = TypeVar("T")


def known(value: T | None) -> T:
    """A pointer that cannot be empty here, such as an operator's `context.scene`."""
    if value is None:
        raise TypeError("Blender gave None where there must be a value.")
    return value


def narrowed(value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"Blender gave {type(value).__name__} in place of {kind.__name__}.")
    return value


def mesh_of(obj: Object) -> Mesh:
    return narrowed(obj.data, Mesh)


def numbers(values: object) -> tuple[Any, ...]:
    """A vector, a colour or an array property, which the stubs do not know to be a sequence."""
    return tuple(cast("Iterable[Any]", values))

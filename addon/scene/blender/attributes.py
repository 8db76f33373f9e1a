"""Mesh attributes as whole numpy arrays."""

from typing import Any, Literal

import numpy as np
from bpy.types import Mesh
from numpy.typing import ArrayLike

from ...formats.arrays import Array, Floats
from ...formats.errors import WartableError

Kind = Literal["BOOLEAN", "INT", "INT32_2D", "FLOAT", "FLOAT2", "FLOAT_VECTOR", "FLOAT_COLOR"]
Domain = Literal["POINT", "EDGE", "FACE", "CORNER"]

# Per type: the field that holds the values, their numpy type, and their shape per element.
_LAYOUTS: dict[str, tuple[str, type, tuple[int, ...]]] = {
    "BOOLEAN": ("value", np.bool_, ()),
    "INT": ("value", np.int32, ()),
    "INT32_2D": ("value", np.int32, (2,)),
    "FLOAT": ("value", np.float32, ()),
    "FLOAT2": ("vector", np.float32, (2,)),
    "FLOAT_VECTOR": ("vector", np.float32, (3,)),
    "FLOAT_COLOR": ("color", np.float32, (4,)),
}


def _values_of(attribute: Any) -> Any:
    """The stubs have `data` only on each of the many kinds of attribute."""
    return attribute.data


def write(mesh: Mesh, name: str, kind: Kind, domain: Domain, values: ArrayLike) -> None:
    """Fill an attribute, making it if need be."""
    attribute = mesh.attributes.get(name)
    if attribute is not None and (attribute.data_type, attribute.domain) != (kind, domain):
        mesh.attributes.remove(attribute)
        attribute = None
    if attribute is None:
        attribute = mesh.attributes.new(name, kind, domain)
    field, dtype, _ = _LAYOUTS[kind]
    _values_of(attribute).foreach_set(field, np.ascontiguousarray(values, dtype).ravel())


def read(mesh: Mesh, name: str, kind: Kind, domain: Domain) -> Array | None:
    """None if the mesh has no such attribute of that type and domain."""
    attribute = mesh.attributes.get(name)
    if attribute is None or (attribute.data_type, attribute.domain) != (kind, domain):
        return None
    field, dtype, shape = _LAYOUTS[kind]
    values: Array = np.empty((len(_values_of(attribute)), *shape), dtype)
    _values_of(attribute).foreach_get(field, values.ravel())
    return values


def read_or_zeros(mesh: Mesh, name: str, kind: Kind, domain: Domain) -> Array:
    values = read(mesh, name, kind, domain)
    if values is not None:
        return values
    elements = {"POINT": mesh.vertices, "FACE": mesh.polygons, "CORNER": mesh.loops}[domain]
    _, dtype, shape = _LAYOUTS[kind]
    return np.zeros((len(elements), *shape), dtype)


def require(mesh: Mesh, name: str, kind: Kind, domain: Domain, owner: str) -> Array:
    values = read(mesh, name, kind, domain)
    if values is None and len(mesh.vertices):
        raise WartableError(
            f'"{owner}" has lost its attribute "{name}". Undo that, or add it again under '
            f"Object Data > Attributes ({domain.title()}, {kind.replace('_', ' ').title()})."
        )
    return read_or_zeros(mesh, name, kind, domain) if values is None else values


def positions(mesh: Mesh) -> Floats:
    return read_or_zeros(mesh, "position", "FLOAT_VECTOR", "POINT")


def set_positions(mesh: Mesh, values: ArrayLike) -> None:
    write(mesh, "position", "FLOAT_VECTOR", "POINT", values)


def corner_vertices(mesh: Mesh) -> Array:
    return read_or_zeros(mesh, ".corner_vert", "INT", "CORNER")


def material_indices(mesh: Mesh) -> Array:
    return read_or_zeros(mesh, "material_index", "INT", "FACE")


def selected(mesh: Mesh, domain: Domain) -> Array:
    name = {"POINT": ".select_vert", "FACE": ".select_poly"}[domain]
    return read_or_zeros(mesh, name, "BOOLEAN", domain)

"""An island's templates: an entry on the island, and a collection that its objects instance."""

from dataclasses import replace

import bpy
from bpy.types import Collection, Object

from ...formats.cursor import Cursor
from ...formats.errors import WartableError
from ...formats.pew import Template, records, text
from ...formats.pew.data import TemplateKind
from ..blender.objects import add_collection, add_object, home_of
from .properties import PewTemplate, is_island, part_of
from .proxies import proxy_mesh


def original(entry: PewTemplate) -> Template:
    return records.read_template(Cursor(bytes.fromhex(entry.record)))


def gather_template(entry: PewTemplate, code_page: str) -> Template:
    template = original(entry)
    return replace(
        template,
        path=text.encode(entry.path, code_page, template.path),
        name=text.encode(entry.model_name, code_page, template.name),
        kind=template.kind if entry.kind == _kind_name(template.kind) else TemplateKind[entry.kind],
        centre_is_estimate=entry.is_estimate,
    )


def gather_templates(obj: Object) -> list[Template]:
    part = part_of(obj)
    return [gather_template(entry, part.code_page) for entry in part.templates]


def _kind_name(number: int) -> str:
    return TemplateKind(number if number <= max(TemplateKind) else 0).name


def add_entries(obj: Object, templates: list[Template]) -> None:
    """List more templates. `make_collections` gives them something to show."""
    part = part_of(obj)
    for template in templates:
        entry = part.templates.add()
        entry.record = records.write_template(template).hex()
        entry.path = text.decode(template.path, part.code_page)
        entry.model_name = text.decode(template.name, part.code_page)
        entry.kind, entry.is_estimate = _kind_name(template.kind), template.centre_is_estimate


def next_id(templates: list[Template]) -> int:
    return max((template.id for template in templates), default=0) + 1


def make_collections(obj: Object) -> None:
    """Give a collection with a proxy to each template that has none."""
    part = part_of(obj)
    if part.template_home is None:
        part.template_home = add_templates_home(obj.name, home_of(obj))
    templates = gather_templates(obj)
    # One colour for all kinds tells nothing, so then each kind gets its own.
    use_colour = (
        len({item.colour for item in templates}) > 1 or len({item.kind for item in templates}) == 1
    )
    for entry, template in zip(part.templates, templates, strict=True):
        if entry.collection is None:
            name = entry.model_name or f"Template {template.id}"
            entry.collection = add_collection(f"{name} (template)", part.template_home)
            mesh = proxy_mesh(f"{name} (proxy)", template, use_colour=use_colour)
            add_object(mesh.name, mesh, entry.collection)


def add_templates_home(name: str, parent: Collection) -> Collection:
    home = add_collection(f"{name} Templates", parent)
    home.hide_viewport = home.hide_render = True
    return home


def index_collection(obj: Object) -> Collection:
    """A child per template, for points to pick from.

    Geometry Nodes counts children in the order of their names. Numbered wrappers keep that order
    whatever the artist calls the templates.
    """
    part = part_of(obj)
    index = part.template_index
    wrapped = [next(iter(wrapper.children), None) for wrapper in index.children] if index else None
    if wrapped != [entry.collection for entry in part.templates]:
        index = part.template_index = bpy.data.collections.new(f".{obj.name} Template Index")
        for number, entry in enumerate(part.templates):
            wrapper = add_collection(f".{index.session_uid} Template {number:05}", index)
            if entry.collection:
                wrapper.children.link(entry.collection)
    return index


class Catalogue:
    """An island's templates, and those that its objects bring along from other islands."""

    def __init__(self, obj: Object) -> None:
        self.templates = gather_templates(obj)
        entries = part_of(obj).templates
        self.unlisted = {index for index, entry in enumerate(entries) if entry.is_unlisted}
        self.own = {entry.collection: n for n, entry in enumerate(entries) if entry.collection}
        self._borrowed: dict[Collection, int | None] = {}

    def index_of(self, collection: Collection) -> int | None:
        """None for a collection that is no island's template."""
        if collection in self.own:
            return self.own[collection]
        if collection not in self._borrowed:
            self._borrowed[collection] = self._borrow(collection)
        return self._borrowed[collection]

    def _borrow(self, collection: Collection) -> int | None:
        entries = (
            entry for obj in filter(is_island, bpy.data.objects) for entry in part_of(obj).templates
        )
        entry = next((entry for entry in entries if entry.collection == collection), None)
        if entry is None:
            return None
        template = gather_template(entry, part_of(entry.id_data).code_page)
        paths = [item.path.lower() for item in self.templates]
        if template.path.lower() in paths:
            return paths.index(template.path.lower())
        self.templates.append(replace(template, id=next_id(self.templates)))
        return len(self.templates) - 1


def lost_collection(owner: str) -> WartableError:
    return WartableError(
        f'"{owner}" has lost its template collection. Undo that, or use Restore Templates or '
        "Swap Template in the sidebar."
    )

"""An island's templates: each is an entry in a list on the island."""

from collections.abc import Callable
from dataclasses import replace

from bpy.types import Object

from ....formats.cursor import Cursor
from ....formats.errors import WartableError
from ....formats.pew import Template, records, text
from ....formats.pew.data import TemplateKind
from ....formats.pew.models.data import Measure
from ....formats.pew.templates import template_for
from ....formats.reporting import quoted
from ..properties import PewTemplate, part_of


def original(entry: PewTemplate) -> Template:
    return records.read_template(Cursor(bytes.fromhex(entry.record)))


def gather_template(entry: PewTemplate, code_page: str) -> Template:
    template, box = original(entry), entry.box[:]
    return replace(
        template,
        path=text.encode(entry.path, code_page, template.path),
        name=text.encode(entry.model_name, code_page, template.name),
        kind=template.kind if entry.kind == _kind_name(template.kind) else TemplateKind[entry.kind],
        centre_is_estimate=entry.is_estimate,
        centre_is_unknown=entry.is_unknown,
        measure=Measure(box[:3], box[3:], template.centre) if any(box) else None,
    )


def gather_templates(obj: Object) -> list[Template]:
    part = part_of(obj)
    return [gather_template(entry, part.code_page) for entry in part.templates]


def _kind_name(number: int) -> str:
    return TemplateKind(number if number <= max(TemplateKind) else 0).name


def add_entries(obj: Object, templates: list[Template]) -> None:
    """List more templates. `IslandSite.fill_templates` gives them something to show."""
    part = part_of(obj)
    for template in templates:
        store(part.templates.add(), template, part.code_page)


def store(entry: PewTemplate, template: Template, code_page: str) -> None:
    entry.record = records.write_template(template).hex()
    entry.path = text.decode(template.path, code_page)
    entry.model_name = text.decode(template.name, code_page)
    entry.kind, entry.is_estimate = _kind_name(template.kind), template.centre_is_estimate
    entry.is_unknown = template.centre_is_unknown
    if template.measure:
        entry.box = (*template.measure.low, *template.measure.high)


def next_id(templates: list[Template]) -> int:
    return max((template.id for template in templates), default=0) + 1


def add_template(
    root: Object,
    path: str,
    kind: int | None,
    size: tuple[float, ...],
    measure_of: Callable[[Template], Measure | None],
) -> None:
    """`size` serves a model that is not found. Without a `kind` it is guessed."""
    part = part_of(root)
    path = path.strip().replace("/", "\\").lstrip("\\")
    if not path.lower().endswith(".p3d") or not path.isprintable():
        raise WartableError(f"A model's path looks like ca\\plants\\oak.p3d, not {quoted(path)}.")
    folder = part.model_folder.strip("\\").lower() + "\\"
    if path.lower().startswith(folder):  # export puts the header's folder in front
        path = path[len(folder) :]
    if any(entry.path.lower() == path.lower() for entry in part.templates):
        raise WartableError(f"The island already has a template for {path}.")
    template = template_for(next_id(gather_templates(root)), text.encode(path, part.code_page))
    template.kind = template.kind if kind is None else kind
    template.bounds, template.centre = size[:2], (0.0, size[2] / 2, 0.0)
    measure = measure_of(template)
    add_entries(root, [template.measured(measure) if measure else template])
    part.active_template = len(part.templates) - 1

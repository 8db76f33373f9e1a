"""A map's objects into the scene, and the list of their types."""

import re
from functools import cache

import numpy as np
from bpy.types import Object

from ....formats.arrays import Array, Floats
from ....formats.errors import WartableError
from ....formats.reporting import progress, quoted
from ....formats.w3e.art import stock
from ....formats.w3e.art.object_types import START_ID, Kind, ObjectType
from ....formats.w3e.maps import Map
from ....formats.w3e.maps.objects.records import type_id
from ...placed import conversion, tools, transforms
from ...placed.placements import Placements
from ..ground.fields import as_text
from .site import MapSite

_ANY = -1  # variation


def add_objects(root: Object, table: Array, source: Map, form: str) -> None:
    """A type has one template, or one for each variation of a real model and for each owner."""
    site = MapSite(root, source=source)
    site.begin()

    @cache
    def has_own_models(kind: ObjectType) -> bool:
        return kind.variations > 1 and bool(site.types.search.model(kind.model_paths(0)[0]))

    @cache
    def template(is_unit: bool, stored_type: bytes, variation: int, owner: int) -> int:
        kind = site.types.get(type_id(stored_type), is_unit=is_unit)
        if variation != _ANY and (is_unit or variation < 0 or not has_own_models(kind)):
            return template(is_unit, stored_type, _ANY, owner)
        return _add_entry(site, kind, variation, owner)

    def order(key: tuple[bool, bytes, int, int]) -> tuple[object, ...]:
        kind = site.types.get(type_id(key[1]), is_unit=key[0])
        return key[0], not kind.is_destructible, kind.name, key

    keys = table[["is_unit", "type", "variation", "owner"]].tolist()
    rows = {key: template(*key) for key in sorted(set(keys), key=order)}
    progress(0.5)
    slots, templates = np.arange(len(table)), np.array([rows[key] for key in keys])
    placements = Placements(slots, slots, templates, site.imported.location, axes_of(table))
    conversion.add_objects(site, placements, form)


def axes_of(table: Array) -> Floats:
    return transforms.compose(table["angle"][:, None] * (0, 0, 1), table["scale"])


def _add_entry(site: MapSite, kind: ObjectType, variation: int = _ANY, owner: int = 0) -> int:
    entry = site.part.templates.add()
    entry.type_id, entry.kind, entry.player = as_text(kind.id), kind.kind.name, owner
    entry.variation, entry.variations = variation, kind.variations
    name = "".join(filter(str.isprintable, kind.name)) or entry.type_id
    if variation != _ANY:
        name += f" {variation + 1}"
    if kind.id == START_ID or (kind.kind is Kind.UNIT and 0 <= owner < 12):
        name += f" (Player {owner + 1})"
    entry.model_name, entry.name = name, f"{name} {entry.type_id}"
    return len(site.part.templates) - 1


def add_type(site: MapSite, text: str) -> None:
    """List a doodad or destructible, by its ID or as `known_types` words it, and make it active."""
    given = re.fullmatch(r".*\(([!-~]{4})\)|([!-~]{4})", text.strip())
    if not given:
        raise WartableError(f"A type's ID is four letters, such as LTlt, not {quoted(text)}.")
    kind = site.types.get(given[1] or given[2])
    if kind.kind.is_unit:
        raise WartableError(
            f"{kind.name} ({kind.id}) is a unit or an item. The map's script creates those, so add "
            "them in the World Editor."
        )
    tools.require_editable_templates(site)
    if not site.part.token:
        site.begin()
    listed = [entry.type_id for entry in site.part.templates]
    own = as_text(kind.id)
    site.part.active_template = listed.index(own) if own in listed else _add_entry(site, kind)
    tools.restore_templates(site)


def known_types(site: MapSite) -> list[str]:
    """Those of the game's tables and the map, or else the commonest. The tileset's come first."""
    kinds = [*site.types.listed(Kind.DESTRUCTIBLE), *site.types.listed(Kind.DOODAD)]
    if not any(kind.is_in_tables for kind in kinds):
        ids = (own for group in stock.groups() for own in group.ids.pattern.split("|"))
        kinds += [site.types.get(own) for own in ids if re.fullmatch(r"\w{4}", own)]
    letter = site.types.search.tileset

    def order(kind: ObjectType) -> tuple[bool, str]:
        return letter not in (kind.tilesets if kind.is_in_tables else kind.id[0]), kind.name

    scenery = sorted((kind for kind in kinds if not kind.kind.is_unit), key=order)
    return [*dict.fromkeys(f"{kind.name} ({kind.id})" for kind in scenery)]

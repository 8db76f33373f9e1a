"""Making a model's texture lines and flags say what its materials show."""

from collections import Counter

from ....formats.pie import Level, Model, Settings, Texture
from ....formats.pie.data import TEAM_COLOUR, derived_mask
from ....formats.reporting import note
from .pages import Surface
from .pictures import Pictures


def use_textures(model: Model, surfaces: list[Surface], tileset: int, pictures: Pictures) -> None:
    """For the whole model where that will do, and else for single levels."""
    for kind in ("TEXTURE", "NORMALMAP", "SPECULARMAP"):
        shown = [surface.names.get(kind, "") for surface in surfaces]
        _use(model, kind, tileset, shown)

    named, unflagged = [], []
    for level, surface in zip(model.levels, surfaces, strict=True):
        page, mask = model.page_of(level, tileset=tileset), surface.names.get("TCMASK", "")
        is_flagged = model.flags_of(level) & TEAM_COLOUR
        by_flag = is_flagged or derived_mask(page) == mask
        by_flag = mask and by_flag and not model.page_of(level, "TCMASK", tileset)
        named.append("" if by_flag else mask)
        if by_flag:
            pictures.masks[page.lower()] = surface.images["TCMASK"]
            unflagged += [] if is_flagged else [level]
    _use(model, "TCMASK", tileset, named)
    _flag(model, unflagged)


def _flag(model: Model, levels: list[Level]) -> None:
    is_shared = len(levels) == len(model.levels)
    for level in levels:
        owner = model.settings if is_shared and level.settings.flags is None else level.settings
        owner.flags = model.flags_of(level) | TEAM_COLOUR


def _use(model: Model, kind: str, tileset: int, shown: list[str]) -> None:
    names = [
        name and _news(model, level, Texture(kind, tileset, name))
        for level, name in zip(model.levels, shown, strict=True)
    ]
    if not any(names):
        return
    shared = model.texture_of(Settings(), kind, 0)
    slot = (shared.tileset or tileset) if shared else 0
    if all(names) or (kind == "TEXTURE" and not shared):
        commonest = Counter(filter(None, names)).most_common(1)[0][0]
        _set_texture(model.settings, Texture(kind, slot, commonest))
    for level, name in zip(model.levels, names, strict=True):
        if name and model.page_of(level, kind, slot) != name:
            _set_texture(level.settings, Texture(kind, tileset if shared else 0, name))


def _news(model: Model, level: Level, shown: Texture) -> str:
    """The name that a level's material shows, unless its properties say the same."""
    named = model.page_of(level, shown.kind, shown.tileset)
    if shown.name.lower() == named.lower():
        return ""
    if named:
        note(f'"{level.name}" uses {shown.name}, as its material does, in place of {named}.')
    return shown.name


def _set_texture(settings: Settings, texture: Texture) -> None:
    if old := settings.texture(texture.kind, texture.tileset):
        old.name = texture.name
    else:
        settings.textures.append(texture)

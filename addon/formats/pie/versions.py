"""Converting between PIE versions. UV units are the writer's business."""

from collections.abc import Iterator
from dataclasses import replace

from ..reporting import warn
from .data import RESERVED, TEAM_COLOUR, Model, Settings, Texture, derived_mask

OLD_TEXTURE_ORDER = ("TEXTURE", "NORMALMAP", "SPECULARMAP")


def newer_features(model: Model) -> Iterator[tuple[str, int | None]]:
    """What only PIE 4 can hold, each with its line."""
    for texture in model.settings.textures:
        if _needs_version_4(texture, model.settings):
            yield f"{texture.kind} {texture.tileset} {texture.name}", texture.line
    for level in model.levels:
        if level.settings != Settings():
            yield f"the flags or textures of {model.label(level)}'s own", level.line


def oldest_version(model: Model) -> int:
    """The model's own version, unless it holds something that needs PIE 4."""
    return 4 if any(newer_features(model)) else model.version


def convert(model: Model, version: int) -> Model:
    """The model in another version, with a warning for each thing that cannot come along."""
    if version == model.version == oldest_version(model):
        return model
    converted = replace(
        model,
        version=version,
        settings=_without_sizes(model.settings),
        levels=[replace(level, settings=_without_sizes(level.settings)) for level in model.levels],
    )
    if model.version < version == 4:
        _default_lone_textures(converted.settings)
    if version < model.version == 4:
        _leave_out(converted, [line for line in converted.settings.textures if line.tileset])
    if version < 4:
        _share_settings(converted)
        _drop_newer_textures(converted)
    return converted


def _needs_version_4(texture: Texture, settings: Settings) -> bool:
    only = settings.only_texture(texture.kind)
    return texture.kind not in OLD_TEXTURE_ORDER or not only or only.tileset != texture.tileset


def _default_lone_textures(settings: Settings) -> None:
    """An old file's one page holds everywhere, which in PIE 4 only tileset 0 says."""
    for kind in OLD_TEXTURE_ORDER:
        if texture := settings.only_texture(kind):
            texture.tileset = 0


def _without_sizes(settings: Settings) -> Settings:
    return replace(settings, textures=[replace(texture, size="") for texture in settings.textures])


def _share_settings(model: Model) -> None:
    """Give the model what all of its levels agree on, and take the rest away from them."""
    shared = model.settings
    if len(flags := {model.flags_of(level) for level in model.levels}) == 1:
        shared.flags = flags.pop()
    if len(blends := {model.interpolates(level) for level in model.levels}) == 1 and any(
        level.settings.interpolate is not None for level in model.levels
    ):
        shared.interpolate = blends.pop()
    for kind in (*OLD_TEXTURE_ORDER, "TCMASK"):
        pages = [page for level in model.levels if (page := model.page_of(level, kind))]
        if pages and (len(set(pages)) == 1 or not shared.only_texture(kind)):
            slot = only.tileset if (only := shared.only_texture(kind)) else 0
            others = [t for t in shared.textures if (t.kind, t.tileset) != (kind, slot)]
            shared.textures = [*others, Texture(kind, slot, pages[0])]

    for level in model.levels:
        own, level.settings = level.settings, Settings()
        lost = [
            f"{texture.kind} {texture.name}"
            for texture in own.textures
            if texture != shared.texture(texture.kind, texture.tileset)
        ]
        if own.flags not in (None, shared.flags):
            lost.append("flags")
        if own.interpolate not in (None, model.interpolates(level)):
            lost.append("interpolation")
        if level.comment:
            lost.append("comment")
        if lost:
            warn(f"In PIE {model.version}, {model.label(level)} loses its own {', '.join(lost)}.")


def _drop_newer_textures(model: Model) -> None:
    settings = model.settings
    page = settings.only_texture("TEXTURE")
    if page and (mask := Texture("TCMASK", 0, derived_mask(page.name))) in settings.textures:
        settings.flags = (settings.flags or RESERVED) | TEAM_COLOUR  # says the same
        settings.textures = [texture for texture in settings.textures if texture != mask]
    _leave_out(model, [line for line in settings.textures if _needs_version_4(line, settings)])


def _leave_out(model: Model, textures: list[Texture]) -> None:
    for texture in textures:
        warn(
            f"PIE {model.version} cannot hold {texture.kind} {texture.tileset} "
            f"{texture.name}, so it is left out."
        )
    model.settings.textures = [line for line in model.settings.textures if line not in textures]

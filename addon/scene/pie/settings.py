"""A model's or a level's directives, to properties and back."""

from ...formats.pie import Settings, Texture
from .properties import PiePart

_INTERPOLATE = {None: "UNSET", True: "ON", False: "OFF"}


def store_settings(settings: Settings, part: PiePart) -> None:
    if settings.flags is not None:
        part.flags, part.own_flags = settings.flags, True
    if settings.interpolate is not None:
        part.interpolate = _INTERPOLATE[settings.interpolate]
    for texture in settings.textures:
        entry = part.textures.add()
        entry.kind, entry.tileset = texture.kind, str(texture.tileset)
        entry.file, entry.size = texture.name, texture.size


def settings_of(part: PiePart) -> Settings:
    return Settings(
        part.flags if part.own_flags or part.role == "MODEL" else None,
        None if part.interpolate == "UNSET" else part.interpolate == "ON",
        [
            Texture(entry.kind, int(entry.tileset), entry.file, entry.size)
            for entry in part.textures
            if entry.file
        ],
    )

"""Finding a model's textures and giving its levels their materials."""

from functools import cached_property
from pathlib import Path

from bpy.types import Image, Object

from ....formats.errors import WartableError
from ....formats.pie import data, game
from ....formats.reporting import warn
from ...blender import images
from ...blender.preferences import absolute, search_paths
from ..properties import TEAM_COLOURS, PiePart, PieTexture, part_of
from ..settings import settings_of
from ..structure import levels_of, scene_family
from .pages import shows
from .shaders import Look, material_for


class Library:
    """The places where game files are sought. It remembers the pictures that it has looked for."""

    def __init__(self, near: str = "", game_path: str = "", *, campaign: bool = False) -> None:
        self.near, self.game_path, self._campaign = near, game_path, campaign
        self._images: dict[tuple[str, bool], Image | None] = {}

    @cached_property
    def files(self) -> game.GameFiles:
        sources = game.sources_around(Path(self.near)) if self.near else []
        chosen = [absolute(self.game_path)] if self.game_path else []
        for path in (*chosen, *search_paths("warzone_paths"), *game.installed_games()):
            try:
                sources += game.sources_at(path, campaign=self._campaign)
            except WartableError as error:
                warn(str(error))
        return game.GameFiles(sources)

    def image(self, name: str, *, is_colour: bool) -> Image | None:
        if (name, is_colour) not in self._images:
            found = self.files.texture(name)
            if found is None:
                warn(
                    f"The texture {name} was not found. Put it in a texpages folder beside the "
                    "model, or add the game in Wartable's preferences. Its name still exports."
                )
            image = images.packed_image(name, found, is_colour=is_colour) if found else None
            self._images[name, is_colour] = image
        return self._images[name, is_colour]


def refresh(root: Object, *, again: bool = False) -> None:
    """Bring a model's materials into step with its properties.

    With `again`, pictures are taken from their files anew; one not found keeps its packed copy.
    """
    part = part_of(root)
    levels = [level.mesh for level in levels_of(root, scene_family())]
    dress(root, levels, Library(part.source, part.game_path), again=again)


def dress(root: Object, levels: list[Object], library: Library, *, again: bool = False) -> None:
    model = part_of(root)
    parts = [model, *map(part_of, levels)]
    masked = any(part.team_mask for part in parts)
    # Every tileset's pictures are packed now, so that switching needs no files.
    for entry in (entry for part in parts for entry in part.textures if entry.file):
        if again or entry.image is None:
            entry.image = (
                library.image(entry.file, is_colour=entry.kind == "TEXTURE") or entry.image
            )
        mask = data.derived_mask(entry.file) if masked and entry.kind == "TEXTURE" else ""
        if mask and entry.image and (again or entry.mask is None):
            entry.mask = library.image(mask, is_colour=False) or entry.mask

    team = images.linear(bytes.fromhex(TEAM_COLOURS[model.team]))
    for level in levels:
        if level.type == "MESH":
            _assign(level, _look(model, level))
        level.color = team


def _look(model: PiePart, level: Object) -> Look:
    part = part_of(level)
    flags = part.flags if part.own_flags else model.flags
    blending = "ADDITIVE" if flags & data.ADDITIVE else "CUT_OUT"
    if flags & data.PREMULTIPLIED:
        blending = "PREMULTIPLIED"
    shared, own = settings_of(model), settings_of(part)

    def entry(kind: str) -> PieTexture | None:
        texture = data.resolve_texture(shared, own, kind, int(model.tileset))
        wanted = (kind, texture.name) if texture else None
        entries = (*part.textures, *model.textures)
        return next((item for item in entries if (item.kind, item.file) == wanted), None)

    def image(kind: str) -> Image | None:
        return getattr(entry(kind), "image", None)

    page = entry("TEXTURE")
    if page is None or page.image is None:
        return Look(page.file if page else "", blending)
    mask = image("TCMASK") or (page.mask if flags & data.TEAM_COLOUR else None)
    maps = (image("NORMALMAP"), image("SPECULARMAP"))
    return Look(page.file, blending, page.image, mask, *maps, level.data.has_custom_normals)


def _assign(level: Object, look: Look) -> None:
    """Replace the material that we gave the level. The artist's own are left alone."""
    part, slots = part_of(level), level.data.materials
    if not slots:
        slots.append(material_for(look))
    else:
        for index, material in enumerate(slots):
            if material is None or shows(material, part.shown_page):
                slots[index] = material_for(look)
    part.shown_page = look.page

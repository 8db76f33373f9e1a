"""The places where the game's files are sought."""

import zlib
from functools import cached_property, lru_cache
from pathlib import Path

from bpy.types import Image

from ....formats.errors import WartableError
from ....formats.pie import game
from ....formats.reporting import warn
from ...blender import images
from ...blender.preferences import absolute, search_paths
from .tags import FOUND_IN, FOUND_SIZE

_crc_of = lru_cache(maxsize=48)(zlib.crc32)  # an archive hands out the same bytes again


class Library:
    """It remembers the pictures that it has looked for."""

    def __init__(self, near: str = "", game_path: str = "", *, campaign: bool = False) -> None:
        self.near, self.game_path, self._campaign = near, game_path, campaign
        self._images: dict[tuple[str, bool], Image | None] = {}

    @cached_property
    def files(self) -> game.GameFiles:
        sources = game.sources_around(Path(self.near)) if self.near else []
        chosen = [absolute(self.game_path)] if self.game_path.strip() else []
        for path in (*chosen, *search_paths("warzone_paths"), *game.installed_games()):
            try:
                sources += game.sources_at(path, campaign=self._campaign)
            except WartableError as error:
                warn(str(error))
        return game.GameFiles(sources)

    def image(self, name: str, *, is_colour: bool, is_needed: bool = True) -> Image | None:
        if (name, is_colour) not in self._images:
            self._images[name, is_colour] = self._find(name, is_colour)
        image = self._images[name, is_colour]
        if image is None and is_needed:
            warn(
                f"The texture {name} was not found. Put it in a texpages folder beside the "
                "model, or add the game in Wartable's preferences. Its name still exports."
            )
        return image

    def _find(self, name: str, is_colour: bool) -> Image | None:
        source = self.files.holder(f"texpages/{name}")
        if not (source and (data := game.GameFiles([source]).texture(name))):
            return None
        image = images.packed_image(name, data, is_colour=is_colour, crc=_crc_of(data))
        image[FOUND_IN], image[FOUND_SIZE] = str(source.path), len(data)
        return image

"""Which pictures go with an export, and under what names."""

import re
from pathlib import Path

from bpy.types import Image

from ....formats.errors import WartableError
from ....formats.pie import Model, names
from ....formats.pie.data import TEAM_COLOUR, TILESETS, derived_mask
from ....formats.pie.game import GameFiles
from ....formats.reporting import note, warn
from .pictures import Pictures, file_name, is_repainted, png_of, was_found
from .tags import FOUND_IN


class Shipment:
    """The pages and masks that the game lacks or has otherwise, as PNG files by name."""

    def __init__(self, pictures: Pictures, game: GameFiles, target: GameFiles) -> None:
        self.files: dict[str, bytes] = {}
        self._pictures, self._game, self._target = pictures, game, target
        self._names: dict[str, str] = {}  # the new by the old
        self._taken = {name for files in (game, target) for name in files.names("texpages")}
        self._taken = {name for name in self._taken if name.endswith((".png", ".ktx2"))}

    def add(self, model: Model) -> None:
        """It changes the model's texture names to those of the files."""
        flagged = {
            model.page_of(level, tileset=tileset)
            for level in model.levels
            for tileset in TILESETS
            if model.flags_of(level) & TEAM_COLOUR and not model.page_of(level, "TCMASK", tileset)
        }
        maskless = set()
        for texture in (line for settings in model.all_settings() for line in settings.textures):
            old, is_flagged = texture.name, texture.name in flagged
            texture.name = self._add_picture(old, texture.kind, is_flagged)
            if is_flagged and not self._add_mask(old, texture.name):
                maskless.add(texture.name)
        for level in model.levels:
            if (page := model.page_of(level)) in maskless and model.flags_of(level) & TEAM_COLOUR:
                warn(f"{page} has no team mask, so the Team Mask flag is left out.")
                is_shared = level.settings.flags is None and len(flagged) == len(maskless)
                owner = model.settings if is_shared else level.settings
                owner.flags = model.flags_of(level) & ~TEAM_COLOUR

    def _add_picture(self, name: str, kind: str, needs_number: bool) -> str:
        known = self._names.get(name.lower())
        if known and not (needs_number and not derived_mask(known)):
            return known
        image = self._pictures.images.get(name.lower())
        data = png_of(image, is_mask=kind == "TCMASK") if image else None
        if image is None or data is None:
            if not self._is_there(name):
                warn(
                    f"The texture {name} was not found, so it is not written. Unless the game has "
                    "it, the game refuses the model."
                )
            return name
        new = self._names[name.lower()] = self._fit(name, data, needs_number)
        if new != name:
            note(f"{name} is written as {new}, to suit the game.")
        self._add_file(new, image, data)
        return new

    def _add_mask(self, old_page: str, page: str) -> bool:
        """Whether the game will find the mask that is named after a page."""
        name, image = derived_mask(page), self._pictures.masks.get(old_page.lower())
        if name and image and (data := png_of(image, is_mask=True)):
            self._add_file(name, image, data)
            return True
        return bool(name) and (self._is_there(name) or page not in self.files)

    def _is_there(self, name: str) -> bool:
        return name.lower() in self._taken

    def _fit(self, name: str, data: bytes, needs_number: bool) -> str:
        is_games = _is_legal(name) and self._game.holder(f"texpages/{name}")
        fit = name if is_games else names.fit_name(name, ".png")
        ours = set(self._names.values())
        rivals = ours if self._is_there(fit) else {*ours, *self._taken}
        clashes = not is_games and names.page_key(fit) in map(names.page_key, rivals)
        if not (clashes or (needs_number and not derived_mask(fit))):
            return fit
        # Numbered by its name alone, so that a later export replaces it.
        return names.new_page_name(fit, fit.encode(), [*ours, *self._game.names("texpages")])

    def _add_file(self, name: str, image: Image, data: bytes) -> None:
        original, held = self._game.texture(name), self._target.texture(name)
        if was_found(image) and not is_repainted(image) and name == file_name(image):
            home = Path(image[FOUND_IN])
            # Its own file may have been edited since, and must not be set back.
            is_home = held and any(source.path == home for source in self._target.sources)
            if is_home or (original is None and home.stem.lower() in ("base", "mp")):
                return
        if data != (held or original):
            self.files[name] = data
            if original not in (None, data):
                note(f"{name} replaces the game's own, on every model that uses it.")


def _is_legal(name: str) -> bool:
    return re.fullmatch(r"[\w.-]+\.png", name, re.ASCII) is not None


def warn_of_unwritten(model: Model, pictures: Pictures) -> None:
    """For an export without pages."""
    for level in model.levels:
        if (page := model.page_of(level)).lower() in pictures.images and not _is_legal(page):
            raise WartableError(
                f'{model.label(level)} uses the texture "{page}". Rename it as a .png with no '
                "spaces, or have that done: turn on Write Pages, or export a mod."
            )
    shown = pictures.images | {derived_mask(page): mask for page, mask in pictures.masks.items()}
    mend = "Turn on Write Pages, or export a mod."
    for name, image in shown.items():
        if not (name and was_found(image)):
            continue
        if is_repainted(image):
            warn(f"{name} has been changed, and the change is not written. {mend}")
        elif name != file_name(image).lower() and name in map(model.mask_of, model.levels):
            warn(f"The game will look for the mask {name}, which is not written. {mend}")
    if new := sorted(name for name, image in shown.items() if name and not was_found(image)):
        note(f"The game also needs {', '.join(new)} in its texpages. {mend}")

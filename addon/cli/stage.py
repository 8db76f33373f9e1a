"""Moving files in and out of an empty Blender scene."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import bpy

from ..formats import pie, w3e
from ..formats.errors import WartableError
from ..formats.files import read_head, write_files
from ..formats.pew.terrain_builder import SUFFIXES
from ..formats.reporting import naming
from ..formats.w3e.maps import open_map
from ..scene.blender import exchange
from ..scene.blender.objects import select_only
from ..scene.pew import build as build_pew
from ..scene.pew import gather as gather_pew
from ..scene.pew.properties import is_island
from ..scene.pie import build as build_pie
from ..scene.pie import choice
from ..scene.pie import gather as gather_pie
from ..scene.pie.materials import looks
from ..scene.pie.properties import is_model
from ..scene.roots import DEFAULT_SCALE, choose_root
from ..scene.w3e import build as build_w3e
from ..scene.w3e import gather as gather_w3e
from ..scene.w3e.properties import is_terrain
from . import inputs
from .blender import BLENDER_SUFFIXES, quietly


@contextmanager
def _blender_at_work(path: Path) -> Iterator[None]:
    try:
        with quietly():
            yield
    except RuntimeError as fault:  # how Blender's own operators refuse
        cause = str(fault).strip().splitlines()[-1].removeprefix("Error: ")
        raise WartableError(f"Blender says: {cause}", file=path.name) from fault


def load(path: Path, scale: float = DEFAULT_SCALE, textures: str = "", team: str = "GREEN") -> None:
    """Make the scene hold this file and nothing else."""
    suffix = path.suffix.lower()
    with _blender_at_work(path):
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        if suffix in BLENDER_SUFFIXES:
            read_head(path, 1)  # for our own words on a missing file
            exchange.load(path.absolute())
            return
    data, collection = inputs.load(path), bpy.context.scene.collection
    with naming(path.name):
        if isinstance(data, pie.Model):
            library = looks.Library(str(path.absolute()), textures)
            options = build_pie.Options(collection, scale, team)
            root = build_pie.build(data, path.stem, options, library).root
        elif isinstance(data, w3e.Terrain):
            root = build_w3e.build(data, path.stem, collection, scale, open_map(path), textures)
        else:
            root = build_pew.build(data, path.stem, collection)
    select_only(bpy.context, [root])


def save(path: Path) -> None:
    """Write the scene as one of Blender's own formats, with any files that go with it."""
    with TemporaryDirectory() as folder:
        with _blender_at_work(path):
            exchange.save(Path(folder, path.name))
        write_files(
            {path.with_name(file.name): file.read_bytes() for file in Path(folder).iterdir()}
        )


def gather(target: Path, scale: float) -> inputs.GameData:
    """What the scene holds of the game that `target` is a file of."""
    context, suffix = bpy.context, target.suffix.lower()
    if suffix == ".pie":
        if not any(map(is_model, context.scene.objects)):
            select_only(context, context.selected_objects or context.selectable_objects)
        (source,) = choice.choose(context, target, collection="", several=False).values()
        return gather_pie.gather(source, scale)
    if suffix in (".w3e", ".w3x", ".w3m"):
        return gather_w3e.gather(choose_root(context, is_terrain, "terrain"))
    if suffix in (".pew", ".wrp", *SUFFIXES):
        return gather_pew.gather(choose_root(context, is_island, "island")).island
    raise WartableError(f"Wartable does not write {suffix or 'files without an ending'}.")

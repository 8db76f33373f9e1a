"""Deciding what an export is of: a model, several, or ordinary meshes."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from bpy.types import Context, Object

from ...formats.errors import WartableError
from ...formats.reporting import quoted, warn
from ..blender.objects import Family, natural_order, objects_in
from ..blender.versions import fcurves_of
from ..roots import choose_root, root_of
from .animation.movers import influences_on
from .properties import is_model, part_of
from .structure import LevelObjects, is_level, is_unseen, levels_of, loose_levels, scene_family


@dataclass
class Source:
    """The objects of one file. Ordinary meshes have no root."""

    root: Object | None
    levels: list[LevelObjects]
    namesakes: list["Source"] = field(default_factory=list)  # other models for the same file


def choose(context: Context, path: Path, collection: str, several: bool) -> dict[Path, Source]:
    """What to write to which file. Several models go beside `path`, each under its own name."""
    family = scene_family()
    layer = context.view_layer.objects
    pool = objects_in(context, collection) if collection else list(filter(None, layer.selected))
    roots = list(dict.fromkeys(filter(None, (root_of(obj, is_model) for obj in pool))))
    meshes = [obj for obj in pool if is_level(obj) and not root_of(obj, is_model)]
    active = None if collection else root_of(layer.active, is_model)

    if meshes and not active and not (roots and (collection or several)):
        _warn_left_out(roots, "A model cannot be exported together with other meshes.")
        return {path: Source(None, loose_levels(meshes, family))}
    _warn_left_out(meshes, "Parent it to the model to make it a level.")
    if roots and (several or (collection and len(roots) > 1)):
        return _each_to_its_file(roots, path if path.is_dir() else path.parent, family)
    if not any(map(is_model, objects_in(context, collection))) and not roots and not active:
        raise WartableError("There is no model here. Select the meshes to export, or import one.")
    root = active or (roots[0] if len(roots) == 1 else None)
    root = root or choose_root(context, is_model, "model", collection)
    return {path: _source(root, family)}


def choose_for_mod(context: Context, collection: str = "", name: str = "") -> dict[str, Source]:
    """Every selected model by its file's name. Ordinary meshes are one, named after the first."""
    nameless = Path("nameless")
    sources = {}
    for path, source in choose(context, nameless, collection, several=True).items():
        if source.root:
            own = part_of(source.root).file_name or f"{source.root.name}.pie"
        else:
            own = f"{name or collection or source.levels[0].mesh.name}.pie"
        sources[own if path == nameless else path.name] = source
    return sources


def _warn_left_out(objects: list[Object], mend: str) -> None:
    for obj in objects:
        warn(f'"{obj.name}" is left out. {mend}')


def _source(root: Object, family: Family) -> Source:
    for orphan in family.children.get(None, ()):
        if part_of(orphan).role in ("CONNECTOR", "SHADOW"):
            warn(f'"{orphan.name}" has lost its level, and is left out. Parent it to one.')
    levels = levels_of(root, family)
    _warn_of_unseated(root, levels, family)
    _warn_of_unseen([level.mesh for level in levels])
    return Source(root, levels)


def _warn_of_unseen(levels: list[Object]) -> None:
    """Such as a Boolean's cutter. A model that is hidden as a whole has only been put aside."""
    unseen = list(filter(is_unseen, levels)) if len(levels) > 1 else []
    for obj in unseen if len(unseen) < len(levels) else ():
        if not any(curve.data_path == "hide_viewport" for curve in fcurves_of(obj)):
            warn(
                f'"{obj.name}" is hidden or drawn as wire, but the game will show it. To leave it '
                "out, click it in the sidebar's Levels and set its Role to Left Out."
            )


def _warn_of_unseated(root: Object, levels: list[LevelObjects], family: Family) -> None:
    """An empty that does nothing else was probably meant as a connector."""
    members = list(family.descendants(root, stop_at=is_model))
    idle = {obj for obj in members if obj.type == "EMPTY" and part_of(obj).role == "NONE"}
    idle -= {obj for level in levels for obj in (level.mesh, *level.connectors)}
    if idle := {obj for obj in idle if not family.children.get(obj)}:
        idle = idle.difference(*map(influences_on, members))
    for obj in sorted(idle, key=natural_order):
        warn(f'"{obj.name}" is left out. To make it a connector, parent it to a level or a bone.')


def _each_to_its_file(roots: list[Object], folder: Path, family: Family) -> dict[Path, Source]:
    paths: dict[str, Path] = {}
    sources: dict[Path, Source] = {}
    for root in roots:
        name = part_of(root).file_name or f"{root.name}.pie"
        if not re.fullmatch(r'[^\\/:*?"<>|\x00-\x1f]+\.(?i:pie)', name):
            raise WartableError(
                f'The File Name of "{root.name}" is {quoted(name)}. '
                "In the sidebar, give it one that ends in .pie and has no folder."
            )
        path, source = paths.setdefault(name.lower(), folder / name), _source(root, family)
        if sources.setdefault(path, source) is not source:
            sources[path].namesakes.append(source)
    return sources

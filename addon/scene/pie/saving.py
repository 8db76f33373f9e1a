"""Exports from the scene to the disk: single files, and mods."""

from dataclasses import dataclass
from pathlib import Path

from ...formats import pie
from ...formats.errors import WartableError
from ...formats.files import write_files
from ...formats.pie import Model, advice, mods, names
from ...formats.pie.game import GameFiles
from ...formats.reporting import collecting, counted, naming, note, progress, warn
from ..blender.narrowing import known
from ..roots import DEFAULT_SCALE
from .choice import Source
from .gather import fitting_version, gather
from .materials.library import Library
from .materials.pictures import Pictures
from .materials.shipping import Shipment, warn_of_unwritten
from .properties import is_imported, part_of

_NEW_MODELS_FOLDER = "structs"  # the game searches every model folder for every model
_WHERE_MODS_GO = (
    "To play it, put it in mods/VERSION/autoload in the game's configuration folder, where VERSION "
    "is the game's, such as 4.3.3."
)


@dataclass(frozen=True)
class Options:
    version: int | None = None  # None is automatic
    scale: float = DEFAULT_SCALE  # of meshes that are not part of a model
    shadows: bool = True


def save_models(sources: dict[Path, Source], options: Options, *, pages: bool) -> str:
    """Each model to its file, in one folder. Returns what was written."""
    pictures, first = Pictures(are_written=pages), next(iter(sources))
    models = _gather_all({path.name: source for path, source in sources.items()}, options, pictures)
    contents = {}
    if pages:
        folder = mods.pages_folder(first)
        reachable = _game_files(list(sources.values()), near=str(first))
        shipment = Shipment(pictures, reachable.without_mods(), mods.open_mod(folder.parent))
        for model in models.values():
            shipment.add(model)
        contents = {folder / name: data for name, data in shipment.files.items()}
    triangles = sum(len(level.triangles) for model in models.values() for level in model.levels)
    what = counted(triangles, "triangle") if len(models) == 1 else counted(len(models), "model")
    written = _with_pictures(what, [f"{path.parent.name}/{path.name}" for path in contents])
    for path in sources:
        with naming(path.name):
            model = models[path.name]
            if not pages:
                warn_of_unwritten(model, pictures)
            events = _events(models, advice.events_in(path.parent))
            version = options.version or fitting_version(model)
            contents[path] = advice.checked_file(model, path.name, version, events)
    if pages:
        mods.write_with_folders(contents, within=first.parent)
    else:
        write_files(contents)
    return written


def save_mod(sources: dict[str, Source], path: Path, folder: str, options: Options) -> str:
    """Models, given by file name, and their pages into a mod. Returns what was written."""
    note(_WHERE_MODS_GO)
    folder = names.fit_folder(folder) if folder.strip() else ""
    sources, renamed = _with_fit_names(sources)
    mod, game = mods.open_mod(path), _game_files(list(sources.values())).without_mods()
    pictures = Pictures(are_written=True)
    models = _gather_all(sources, options, pictures)
    shipment = Shipment(pictures, game, mod)
    for model in models.values():
        shipment.add(model)
        model.events = [(kind, renamed.get(file.lower(), file)) for kind, file in model.events]

    files, merged = {}, GameFiles([*mod.sources, *game.sources])
    events = _events(models, lambda name: advice.event_files(merged.model(name)))
    for name, model in models.items():
        with naming(name):
            place = _place(name, sources[name], folder, mod, game)
            version = options.version or _version_in_mod(model, sources[name])
            files[place] = advice.checked_file(model, name, version, events)
            for _, file in model.events:
                if game.sources and not (file.lower() in models or merged.model_path(file)):
                    warn(f"Its event names {file}, which neither the mod nor the game has.")
    if replaced := [place for place in files if game.holder(place)]:
        note(f"It replaces the game's {', '.join(replaced)}.")
    _warn_of_other_users(mod, shipment, set(files))
    what = next(iter(files)) if len(files) == 1 else counted(len(files), "model")
    written = _with_pictures(what, list(shipment.files))
    mods.write_mod(
        path, files | {f"texpages/{name}": data for name, data in shipment.files.items()}
    )
    return written


def _gather_all(
    sources: dict[str, Source], options: Options, pictures: Pictures
) -> dict[str, Model]:
    def model_of(source: Source) -> Model:
        return gather(source, options.scale, shadows=options.shadows, pictures=pictures)

    models = {}
    for name, source in sources.items():
        with naming(name):
            model = models[name] = model_of(source)
            for other in source.namesakes:  # a unit may carry one gun twice
                if pie.write(pie.convert(model_of(other), 4)) != pie.write(pie.convert(model, 4)):
                    raise WartableError(
                        f'"{known(source.root).name}" and "{known(other.root).name}" differ, but '
                        f"would both be written to {name}. Change the File Name of one in the "
                        "sidebar, or leave it out."
                    )
        progress(len(models) / len(sources))
    return models


def _game_files(sources: list[Source], near: str = "") -> GameFiles:
    parts = [part_of(source.root) for source in sources if source.root]
    places = dict.fromkeys([(near, ""), *((part.source, part.game_path) for part in parts)])
    return GameFiles(item for place in reversed(places) for item in Library(*place).files.sources)


def _events(models: dict[str, Model], elsewhere: advice.Events) -> advice.Events:
    ours = {name.lower(): [file for _, file in model.events] for name, model in models.items()}
    return lambda name: ours[name] if name in ours else elsewhere(name)


def _with_pictures(what: str, pictures: list[str]) -> str:
    if not pictures:
        return what
    return f"{what} and {pictures[0] if len(pictures) == 1 else counted(len(pictures), 'picture')}"


def _with_fit_names(sources: dict[str, Source]) -> tuple[dict[str, Source], dict[str, str]]:
    """The sources under names that the game finds, and the new names by the old in lower case."""
    olds: dict[str, str] = {}
    for old in sources:
        new = names.fit_name(old, ".pie")
        if olds.setdefault(new, old) != old:
            raise WartableError(f"{olds[new]} and {old} would both be {new}. Rename one.")
        if new != old:
            note(f"{old} is written as {new}, to suit the game.")
    renamed = {old.lower(): new for new, old in olds.items() if new != old.lower()}
    return {new: sources[old] for new, old in olds.items()}, renamed


def _place(name: str, source: Source, folder: str, mod: GameFiles, game: GameFiles) -> str:
    """A model's path in the mod."""
    part = part_of(source.root) if source.root else None
    own = part and (part.folder or names.folder_of(part.source))
    original, earlier = game.model_path(name), mod.model_path(name)
    usual = (own and names.fit_folder(own)) or (original or earlier).rpartition("/")[0]
    place = f"{folder or usual or _NEW_MODELS_FOLDER}/{name}"
    for other in {original, earlier} - {place, ""}:
        warn(f"There is also {other}, and the game uses only the first of a name that it finds.")
    if not original and (game.sources or not own):
        note(f"The game shows a new model only when a line in its stats names it: {name}.")
    return place


def _version_in_mod(model: Model, source: Source) -> int:
    """A new model is PIE 3 if that loses nothing, so that every release of the game loads it."""
    if model.version < 4 or is_imported(source.root):
        return fitting_version(model)
    with collecting() as report:
        pie.convert(model, 3)
    if report.warnings:
        note("Written as PIE 4, which needs Warzone 2100 4.4: PIE 3 cannot hold all of it.")
    return 4 if report.warnings else 3


def _warn_of_other_users(mod: GameFiles, shipment: Shipment, ours: set[str]) -> None:
    replaced = [name for name in shipment.files if mod.holder(f"texpages/{name}")]
    for path in sorted(set(mod.model_paths()) - ours) if replaced else ():
        for name in replaced:
            if name.encode() in (mod.model(path) or b"").split():
                warn(f"The mod's {path} also uses {name}, which has now changed.")

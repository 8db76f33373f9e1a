"""`wartable convert`."""

from argparse import Namespace
from pathlib import Path

from ..formats.commands import Options
from ..formats.errors import WartableError
from ..formats.files import explaining
from ..formats.reporting import naming
from . import batch, inputs
from .blender import BLENDER_SUFFIXES, require_blender
from .options import chosen


def run(arguments: Namespace) -> int:
    pairs = [(arguments.source, arguments.target)]
    if inputs.is_batch(arguments.source):
        pairs = _folder_pairs(arguments.source, arguments.target, arguments.to)
    elif arguments.to:
        raise WartableError("--to is for a folder. For one file, give OUT the ending to write.")
    if any(_needs_blender(*pair) for pair in pairs):
        require_blender()
    options = chosen(arguments)
    jobs = [{"source": str(old), "target": str(new), "options": options} for old, new in pairs]
    outcomes = list(batch.run_all(convert_file, jobs, arguments.jobs))
    return int(any(outcome.error for outcome in outcomes))


def _needs_blender(source: Path, target: Path) -> bool:
    suffix = target.suffix.lower()
    game = inputs.WRITERS.get(suffix)
    is_blenders = not {source.suffix.lower(), suffix}.isdisjoint(BLENDER_SUFFIXES)
    return is_blenders or (game is not None and suffix in game.writes_from_scene)


def _folder_pairs(source: Path, target: Path, ending: str | None) -> list[tuple[Path, Path]]:
    """Each file that can become `ending`, and its place in the same tree under `target`."""
    suffix = f".{ending}" if ending else ""
    sources = [*inputs.READERS]
    if game := inputs.WRITERS.get(suffix):
        sources = [*game.reads, *BLENDER_SUFFIXES[1:] * game.takes_any_meshes]
    pairs: dict[Path, Path] = {}
    for path in inputs.expand([source], sources):
        result = (target / path.relative_to(source)).with_suffix(suffix or _own_ending(path))
        if result in pairs:  # such as utes.pew and utes.wrp
            result = result.with_name(path.name + result.suffix)
        pairs[result] = path
        with explaining(result.parent, "made"):
            result.parent.mkdir(parents=True, exist_ok=True)
    return [(path, result) for result, path in pairs.items()]


def _own_ending(path: Path) -> str:
    """That of a new file of its type: a map gives its terrain."""
    ending = path.suffix.lower()
    types = inputs.READERS[ending].file_types
    new = next((own.writes[0] for own in types if ending in own.reads and own.writes), ending)
    return path.suffix if new == ending else new


def convert_file(source: str, target: str, options: Options) -> None:
    source_path, target_path = Path(source), Path(target)
    game, suffix = inputs.writer_of(target_path), target_path.suffix.lower()
    if not _needs_blender(source_path, target_path):
        found = inputs.recognise(source_path)
        data = found.load(options)
        if game is not found.game:
            endings = ", ".join([*found.game.writes, *BLENDER_SUFFIXES])
            cause = f"the input can become {endings}, but not {suffix or 'that'}."
            raise WartableError(cause, file=target_path.name)
        game = found.game
    else:
        require_blender()
        from . import stage

        stage.load(source_path, options)
        if suffix in BLENDER_SUFFIXES:
            stage.save(target_path)
            return
        if game and stage.commands_of(game).export(target_path, options):
            return
        with naming(source_path.name):
            if game is None:
                raise WartableError(
                    f"Wartable does not write {suffix or 'files without an ending'}."
                )
            data = stage.commands_of(game).gather(target_path, options)
    with naming(target_path.name):
        inputs.commands_of(game).save(data, target_path, options)

"""`wartable convert`."""

from argparse import Namespace
from pathlib import Path

from ..formats import pew, pie, w3e
from ..formats.errors import WartableError
from ..formats.files import explaining, write_file, write_files
from ..formats.pew import mending, terrain_builder, text, wrp
from ..formats.reporting import naming
from ..formats.w3e.data import MAX_TEXTURES
from ..formats.w3e.maps import save_terrain
from . import batch, inputs
from .blender import BLENDER_SUFFIXES, require_blender

_TARGETS = {
    pie.Model: (".pie",),
    w3e.Terrain: (".w3e", ".w3x", ".w3m"),
    pew.Island: (".pew", ".wrp", *terrain_builder.SUFFIXES),
}


def run(options: Namespace) -> int:
    pairs = [(options.source, options.target)]
    if inputs.is_batch(options.source):
        pairs = _folder_pairs(options.source, options.target, options.to)
    elif options.to:
        raise WartableError("--to is for a folder. For one file, give OUT the ending to write.")
    if any(path.suffix.lower() in BLENDER_SUFFIXES for pair in pairs for path in pair):
        require_blender()
    shared = {"version": options.version, "scale": options.scale, "textures": options.textures}
    shared["mend"] = options.mend
    jobs = [{"source": str(source), "target": str(target), **shared} for source, target in pairs]
    outcomes = list(batch.run_all(convert_file, jobs, options.jobs))
    return int(any(outcome.error for outcome in outcomes))


def _folder_pairs(source: Path, target: Path, ending: str | None) -> list[tuple[Path, Path]]:
    """Each file that can become `ending`, and its place in the same tree under `target`."""
    suffix = f".{ending}" if ending else ""
    sources = [*inputs.GAME_SUFFIXES]
    for targets in _TARGETS.values():
        if suffix in targets:
            sources = [item for item in sources if item in targets]
    if suffix == ".pie":
        sources += BLENDER_SUFFIXES[1:]
    pairs: dict[Path, Path] = {}
    for path in inputs.expand([source], sources):
        own = ".w3e" if path.suffix.lower() in _TARGETS[w3e.Terrain] else path.suffix
        result = (target / path.relative_to(source)).with_suffix(suffix or own)
        if result in pairs:  # such as utes.pew and utes.wrp
            result = result.with_name(path.name + result.suffix)
        pairs[result] = path
        with explaining(result.parent, "made"):
            result.parent.mkdir(parents=True, exist_ok=True)
    return [(path, result) for result, path in pairs.items()]


def convert_file(
    source: str, target: str, version: int | None, scale: float, textures: str, mend: bool
) -> None:
    source_path, target_path = Path(source), Path(target)
    if not {source_path.suffix.lower(), target_path.suffix.lower()} & {*BLENDER_SUFFIXES}:
        save(inputs.load(source_path), target_path, version, mend)
        return
    require_blender()
    from . import stage

    stage.load(source_path, scale, textures)
    if target_path.suffix.lower() in BLENDER_SUFFIXES:
        stage.save(target_path)
    else:
        with naming(source_path.name):
            data = stage.gather(target_path, scale)
        save(data, target_path, version, mend)


def save(data: inputs.GameData, path: Path, version: int | None, mend: bool) -> None:
    suffix, targets = path.suffix.lower(), _TARGETS[type(data)]
    with naming(path.name):
        if suffix not in targets and not (isinstance(data, w3e.Terrain) and path.is_dir()):
            endings = ", ".join([*targets, *BLENDER_SUFFIXES])
            raise WartableError(f"the input can become {endings}, but not {suffix or 'that'}.")
        if isinstance(data, pie.Model):
            write_file(path, pie.write(pie.convert(data, version or pie.oldest_version(data))))
        elif isinstance(data, w3e.Terrain):
            if version == 11 and len(data.grounds) > MAX_TEXTURES[11]:
                raise WartableError(f"W3E 11 holds 16 textures, and this has {len(data.grounds)}.")
            data.version = version or data.version
            save_terrain(data, path)
        elif suffix in terrain_builder.SUFFIXES:
            code_page = text.guess_code_page(data.texts()) or "cp1252"
            write_files(terrain_builder.files(data, path, code_page))
        else:
            data.header.version = version or data.header.version
            if suffix == ".pew":
                data = pew.mend(data) if mend else data
                mending.warn_of_layout(data)
            write_file(path, (pew if suffix == ".pew" else wrp).write(data))

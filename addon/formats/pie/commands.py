"""Models in the `wartable` command."""

from pathlib import Path

from ..commands import Facts, FileCommands, Options
from ..files import read_file, write_file
from ..reporting import Finding
from . import Model, Settings, check, convert, oldest_version, read_path, write
from .reader import MAX_FILE_SIZE


class ModelCommands(FileCommands[Model]):
    def load(self, path: Path, ending: str) -> Model:
        return read_path(path)

    def describe(self, data: Model) -> Facts:
        return _facts_of(data)

    def check(self, path: Path, ending: str) -> list[Finding]:
        findings = check(read_file(path, MAX_FILE_SIZE))
        if path.name != path.name.lower():
            message = "the game looks models up in lower case, so on Linux it will not find this."
            findings.append(Finding(message, fatal=False))
        return findings

    def save(self, data: Model, path: Path, options: Options) -> None:
        write_file(path, write(convert(data, options["version"] or oldest_version(data))))


def _facts_of(model: Model) -> Facts:
    def textures(settings: Settings) -> list[str]:
        return [f"{item.kind} {item.tileset} {item.name}" for item in settings.textures]

    return {
        "format": "PIE",
        "version": model.version,
        "type": f"{model.settings.flags:x}",
        "textures": textures(model.settings),
        "events": [f"{number} {name}" for number, name in model.events],
        "levels": [
            {
                "points": len(level.points),
                "triangles": len(level.triangles),
                "normals": level.normals is not None,
                "connectors": len(level.connectors),
                "frames": len(level.animation or ()),
                "shadow_triangles": len(level.shadow.triangles) if level.shadow else None,
                "textures": textures(level.settings),
            }
            for level in model.levels
        ],
    }


COMMANDS = ModelCommands()

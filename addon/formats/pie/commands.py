"""Models in the `wartable` command."""

from pathlib import Path

from ..commands import Facts, FileCommands, Options
from ..files import write_file
from ..reporting import Finding
from . import Model, Settings, advice, check_path, oldest_version, read_path


class ModelCommands(FileCommands[Model]):
    def load(self, path: Path, ending: str) -> Model:
        return read_path(path)

    def describe(self, data: Model) -> Facts:
        return _facts_of(data)

    def check(self, path: Path, ending: str) -> list[Finding]:
        return check_path(path)

    def save(self, data: Model, path: Path, options: Options) -> None:
        version = options["version"] or oldest_version(data)
        write_file(
            path, advice.checked_file(data, path.name, version, advice.events_in(path.parent))
        )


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

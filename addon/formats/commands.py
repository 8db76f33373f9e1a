"""What the commands ask of a game without Blender. Each answers in its own `commands.COMMANDS`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

from .reporting import Finding, collecting

Data = TypeVar("Data")
Facts = dict[str, Any]  # fit for JSON
Options = Mapping[str, Any]  # `version`, `scale`, `textures`, and those that games add


class FileCommands(ABC, Generic[Data]):
    @abstractmethod
    def load(self, path: Path, ending: str) -> Data:
        """`ending` is the one that the file should have, going by its content."""

    def load_as_told(self, path: Path, ending: str, options: Options) -> Data:
        """For a game whose options bear on reading."""
        return self.load(path, ending)

    @abstractmethod
    def describe(self, data: Data) -> Facts: ...

    @abstractmethod
    def check(self, path: Path, ending: str) -> list[Finding]: ...

    @abstractmethod
    def save(self, data: Data, path: Path, options: Options) -> None: ...

    def load_with_findings(self, path: Path, ending: str) -> tuple[Data, list[Finding]]:
        """For `check`: what reading warns of."""
        with collecting() as report:
            data = self.load(path, ending)
        oddities = (warning.removeprefix(path.name).lstrip(",: ") for warning in report.warnings)
        return data, [Finding(oddity, fatal=False) for oddity in oddities]

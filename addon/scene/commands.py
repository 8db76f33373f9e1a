"""What the commands ask of a game in Blender. Each answers in its own `commands.COMMANDS`."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import Generic

from bpy.types import Collection, Object

from ..formats.commands import Data, Options


class SceneCommands(ABC, Generic[Data]):
    @abstractmethod
    def build(self, data: Data, source: Path, collection: Collection, options: Options) -> Object:
        """Returns the root."""

    @abstractmethod
    def gather(self, target: Path, options: Options) -> Data:
        """What the scene holds of this game."""

    def export(self, target: Path, options: Options) -> bool:
        """For what takes more of the scene than `gather` gives. Whether it has written it."""
        return False

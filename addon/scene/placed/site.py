"""All that placed objects need to know of their game."""

import os
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from bpy.types import Collection, Object

from ...formats.arrays import Bools, Floats, Ints, rows_of
from ..blender.ownership import original_of
from .ids import memory
from .placements import Placements
from .properties import PlacedPart


@dataclass
class Imported:
    """The objects as their file had them, in Blender's axes and units."""

    slot: Ints
    location: Floats
    clearance: Floats  # of each foot above the ground
    is_shown: Bools  # an import may have left some out of the scene
    slot_count: int


class Site(ABC):
    """A terrain and the objects on it. It is made for one piece of work, and caches what it reads.

    An object's *slot* is its ID. Its *source* is the imported slot that it is, or is a copy of.
    """

    game: ClassVar[str]  # as in the names of its properties and attributes
    noun: ClassVar[str]  # what users call the terrain
    most_slots: ClassVar[int]
    views: ClassVar[tuple[str, ...]] = ()  # the tags of the terrain's own node groups
    source_property: ClassVar[str] = "source"
    cross_size: ClassVar[float] = 1.0  # of the cross that Blender draws at an empty, in `unit`s
    saves_slots: ClassVar[bool] = True  # as the IDs in its files
    unit = 1.0  # about a metre, in Blender units

    def __init__(self, root: Object) -> None:
        self.root, self.part = root, self.part_of(root)

    @classmethod
    def part_of(cls, obj: Object) -> PlacedPart:
        return getattr(obj, f"wartable_{cls.game}")

    @staticmethod
    @abstractmethod
    def is_root(obj: Object) -> bool: ...

    @abstractmethod
    def read_imported(self) -> Imported: ...

    @abstractmethod
    def clearance(self, placements: Placements) -> Floats:
        """How far each object's foot is above the ground, as that is now."""

    @abstractmethod
    def folders_of(self, template: int) -> list[tuple[str, str]]:
        """The collections that a template's empties go into, outermost first: a key and a name."""

    @abstractmethod
    def fill_templates(self) -> None:
        """Give each template that has no collection one, from `templates.add_collection_for`."""

    def imported_names(self) -> dict[int, str]:
        """By slot, for the objects that have one."""
        return {}

    def keeps_height(self, sources: Ints) -> Bools:
        """Which objects stay where they are when the ground under them moves."""
        return np.zeros(len(sources), bool)

    def origins(self) -> Floats:
        """[template, xyz]: where an object's origin is, seen from its foot."""
        return np.zeros((len(self.part.templates), 3))

    def borrow(self, collection: Collection) -> int | None:
        """The template for a collection of another terrain's; None if it cannot be one."""
        return None

    def adopt_borrowed(self) -> bool:
        """List what `borrow` has added, so that points can use it. True if there was any."""
        return False

    def imported_rests(self, placements: Placements) -> Floats:
        """[object, (x, y, z, clearance)] of each object's source. Without one: nowhere, and 0."""
        rows = rows_of(self.imported.slot, placements.source)
        rests = np.tile((np.nan, np.nan, np.nan, 0.0), (len(rows), 1))
        found = rows[rows >= 0]
        rests[rows >= 0, :3] = self.imported.location[found]
        rests[rows >= 0, 3] = self.imported.clearance[found]
        return rests

    @cached_property
    def imported(self) -> Imported:
        return self.read_imported()

    @cached_property
    def template_rows(self) -> dict[Collection, int]:
        """The place in the list of each template's collection."""
        listed = enumerate(entry.collection for entry in self.part.templates)
        return {form: row for row, own in listed if own for form in (own, original_of(own))}

    def own_template(self, collection: Collection | None) -> int | None:
        if collection is None:
            return None
        row = self.template_rows.get(collection)
        return self.template_rows.get(original_of(collection)) if row is None else row

    def template_of(self, collection: Collection | None) -> int | None:
        row = self.own_template(collection)
        return self.borrow(collection) if row is None and collection else row

    def forget_templates(self) -> None:
        """After the list, or one of its collections, has changed."""
        vars(self).pop("template_rows", None)

    def begin(self) -> None:
        """Make a newly built root the home of the objects that will be added."""
        self.part.token = int.from_bytes(os.urandom(4)) % (2**31 - 1) + 1
        memory.vouch_for([self.root])

"""What a game's properties inherit in order to have placed objects."""

from typing import TYPE_CHECKING, Any

from bpy.props import (
    BoolProperty,
    CollectionProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from bpy.types import Collection, PropertyGroup

from ..roots import Part


class TemplateEntry:
    """One of the models that objects can show."""

    model_name: StringProperty(name="Name", description="What the game's editors call the model")
    collection: PointerProperty(
        name="Collection", description="What the template's objects show", type=Collection
    )


class PlacedName(PropertyGroup):
    """The name of an object on a point, where that is not its name in the file."""


class PlacedPart(Part):
    """A game adds `templates`, a list of its entries, a `role` with OBJECT and POINTS, and the
    slot that an object began as, under the name in `Site.source_property`."""

    if TYPE_CHECKING:
        role: Any
        templates: Any
    token: IntProperty(name="Token", description="Ties objects to the import that they are from")

    # A root's
    active_template: IntProperty(name="Template", description="The template to place or swap to")
    template_home: PointerProperty(name="Templates", type=Collection)
    template_index: PointerProperty(
        name="Template Index", description="The templates in order, for points", type=Collection
    )
    next_slot: IntProperty(name="Next Slot", description="No export has used it or a later one")
    scatter_slots: StringProperty(
        name="Scatter Slots", description="The runs of slots that are kept for scattered objects"
    )

    # An object's
    slot: IntProperty(name="Slot", description="Its place in the file; -1 if new", default=-1)
    template: IntProperty(name="Template", description="To restore if its collection is deleted")
    instance_name: StringProperty(name="Name", description="The object's own name in the file")
    has_rest: BoolProperty(name="Has Rest", description="It was put on the ground since import")
    rest: FloatVectorProperty(
        name="Rest", description="Where it then was, and how far above the ground", size=4
    )

    # Of points
    names: CollectionProperty(name="Names", type=PlacedName)

"""The sidebar's operators on the selected points of a terrain."""

from typing import TYPE_CHECKING, Any

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty
from bpy.types import Context, Object

from ...scene.blender.narrowing import known
from ...scene.w3e.properties import is_terrain
from ..focus import root_in
from ..operators import Action, editable_root
from ..projection import Projection

if TYPE_CHECKING:
    from ...scene.w3e.editing import Draft


class TerrainAction(Action):
    mending = False

    @classmethod
    def poll(cls, context: Context) -> bool:
        return editable_root(cls, root_in(context, is_terrain), "a Warcraft III terrain")

    def change(self, draft: "Draft") -> None:
        """Refresh needs no change of its own."""

    def run(self, context: Context) -> None:
        from ...scene.w3e.editing import editing

        obj = known(root_in(context, is_terrain))
        with editing(obj, mending=self.mending) as draft:
            self.change(draft)


class Refresh(TerrainAction):
    """Bring the view and the water up to date, look for textures again, and restore lost slots"""

    bl_idname = "mesh.w3e_refresh"
    bl_label = "Refresh"
    mending = True


class ShiftLayer(TerrainAction):
    """Raise or lower the selection by whole cliff layers. Neighbours follow to stay within two"""

    bl_idname = "mesh.w3e_shift_layer"
    bl_label = "Shift Cliff Layer"

    steps: IntProperty(name="Layers", description="Below 0 lowers", default=1, min=-15, max=15)
    cliff_type: IntProperty(
        name="Cliff Type",
        description="For new cliffs: its place in the list, from 0",
        min=0,
        max=14,
    )

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        verb = "Lower" if properties.steps < 0 else "Raise"
        return f"{verb} the selection by a cliff layer. Neighbours follow to stay within two"

    def change(self, draft: "Draft") -> None:
        from ...formats.w3e.edits import shift_layer

        shift_layer(draft.terrain, draft.selection(), self.steps, self.cliff_type)


class SetFlag(TerrainAction):
    """Set or clear a flag on the selected points"""

    bl_idname = "mesh.w3e_set_flag"
    bl_label = "Set Terrain Flag"

    flag: EnumProperty(
        name="Flag",
        description="What to set or clear",
        items=[
            ("RAMP", "Ramp", "A walkable slope. Select the cliff's top edge and two points below"),
            ("WATER", "Water", "Water, at the level that each point has"),
            ("BLIGHT", "Blight", "The Undead's ground"),
            ("BOUNDARY", "Boundary", "Ground that is dark and cannot be entered"),
        ],
    )
    value: BoolProperty(name="On", description="Set the flag, rather than clear it", default=True)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        meaning = properties.bl_rna.properties["flag"].enum_items[properties.flag].description
        return f"{'Set' if properties.value else 'Clear'} on the selected points: {meaning}"

    def change(self, draft: "Draft") -> None:
        getattr(draft.terrain, self.flag.lower())[draft.selection()] = self.value


class Flood(TerrainAction):
    """Put water on the selected points, up to a level"""

    bl_idname = "mesh.w3e_flood"
    bl_label = "Flood"

    level: FloatProperty(
        name="Level",
        description="Of the surface, in game units. By default, shallow water on the lowest point",
        step=400,
        options={"SKIP_SAVE"},
    )

    def change(self, draft: "Draft") -> None:
        from ...formats.w3e.edits import SHALLOW_DEPTH, flood

        if not self.properties.is_property_set("level"):
            self.level = draft.z[draft.selection()].min() + SHALLOW_DEPTH
        flood(draft.terrain, draft.selection(), self.level)


class Vary(TerrainAction):
    """Give the selected points random variations of their textures, as the World Editor does"""

    bl_idname = "mesh.w3e_vary"
    bl_label = "Random Variations"

    seed: IntProperty(
        name="Seed", description="Another number gives another pattern", default=1, min=0
    )

    def change(self, draft: "Draft") -> None:
        from ...formats.w3e.edits import randomise_variations

        randomise_variations(draft.terrain, draft.selection(), self.seed)


class ProjectW3e(Projection):
    bl_idname = "mesh.w3e_project"
    is_root = staticmethod(is_terrain)

    def project(self, terrain: Object, sources: list[Object]) -> None:
        from ...scene.w3e.editing import project

        project(terrain, sources)


CLASSES = (Refresh, ShiftLayer, SetFlag, Flood, Vary, ProjectW3e)

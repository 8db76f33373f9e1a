"""An operator per brush."""

from typing import TYPE_CHECKING

from bpy.props import (
    IntProperty,
    StringProperty,
)
from bpy.types import Object

from ....formats.errors import WartableError
from ....formats.reporting import quoted, warn
from ....scene.w3e.properties import part_of
from . import settings
from .dragging import BrushAction, StrokeOptions

if TYPE_CHECKING:
    from ....formats.w3e.brushes.patch import Brush, Tip
    from ....scene.w3e.brushes.planting import Planting

_DEPTHS = {"SHALLOW": 38.4, "DEEP": 128.0}  # game units; over 52 cannot be waded
_OPPOSITES = {
    "RAISE": "LOWER",
    "LOWER": "RAISE",
    "SMOOTH": "NOISE",
    "NOISE": "SMOOTH",
    "PLATEAU": "PLATEAU",
}


class TextureChoice(settings.TextureOptions):
    texture: StringProperty(
        name="Texture",
        description="One of the terrain's, by its ID, such as Lgrs. By default the active one",
        options={"SKIP_SAVE"},
    )

    def texture_index(self, terrain: Object, *, first: bool) -> int:
        from ....scene.w3e.ground.paint import active_texture, slots_of

        ids = [slot.tile_id for slot in slots_of(terrain) if slot.tile_id]
        if self.texture and self.texture not in ids:
            raise WartableError(
                f"The terrain has no {quoted(self.texture)}, only {', '.join(ids)}."
            )
        index = ids.index(self.texture) if self.texture else active_texture(terrain)
        if index < 0:
            raise WartableError("Choose one of the ground textures first.")
        return 0 if first else index


class TextureBrush(StrokeOptions, TextureChoice, BrushAction):
    """Paint a ground texture. Ctrl paints the first one"""

    bl_idname = "mesh.w3e_brush_texture"
    bl_label = "Paint Texture"

    def brush(self, terrain: Object) -> "Brush":
        from ....formats.w3e.brushes.surface import Texture

        return Texture(self.texture_index(terrain, first=self.invert), self.vary, self.seed)


class FillBrush(StrokeOptions, TextureChoice, BrushAction):
    """Give a ground texture to the whole patch that is clicked, as far as the next cliff"""

    bl_idname = "mesh.w3e_brush_fill"
    bl_label = "Fill Texture"
    is_dragged = False

    def brush(self, terrain: Object) -> "Brush":
        from ....formats.w3e.brushes.surface import Fill

        return Fill(self.texture_index(terrain, first=self.invert), self.vary, self.seed)


class HeightBrush(StrokeOptions, settings.HeightOptions, BrushAction):
    """Raise, lower, flatten, smooth or roughen the ground. Ctrl does the opposite"""

    bl_idname = "mesh.w3e_brush_height"
    bl_label = "Shape Ground"
    repeats = True

    def brush(self, terrain: Object) -> "Brush":
        from ....formats.w3e.brushes.relief import Height

        return Height(_OPPOSITES[self.mode] if self.invert else self.mode, self.strength, self.seed)


class CliffBrush(StrokeOptions, settings.CliffOptions, BrushAction):
    """Raise, lower or level by whole cliff layers. Ctrl goes the other way"""

    bl_idname = "mesh.w3e_brush_cliff"
    bl_label = "Paint Cliff"

    cliff_type: IntProperty(
        name="Cliff Type", description="Its place in the terrain's list, from 0", min=0, max=14
    )

    def take_settings(self, chosen: settings.Settings) -> None:
        super().take_settings(chosen)
        self.cliff_type = int(chosen.chosen_cliff or 0)

    def brush(self, terrain: Object) -> "Brush":
        from ....formats.w3e.brushes.cliffs import Cliff

        count = len(part_of(terrain).cliffs)
        if self.cliff_type >= max(count, 1):
            raise WartableError(f"The terrain has {count} cliff types, counted from 0.")
        step = {"UP": 1, "DOWN": -1, "LEVEL": 0}[self.direction]
        return Cliff(-step if self.invert else step, self.cliff_type)


class RampBrush(StrokeOptions, BrushAction):
    """Lay a ramp on a straight cliff of one layer. Ctrl removes it"""

    bl_idname = "mesh.w3e_brush_ramp"
    bl_label = "Paint Ramp"

    def brush(self, terrain: Object) -> "Brush":
        from ....formats.w3e.brushes.cliffs import Ramp

        return Ramp(self.invert)

    def explain_no_change(self) -> None:
        if not self.invert:
            warn("No new ramp fits here. It needs a straight cliff of one layer, with room below.")


class WaterBrush(StrokeOptions, settings.WaterOptions, BrushAction):
    """Make a lake, or carry on the one in which the stroke starts. Ctrl drains"""

    bl_idname = "mesh.w3e_brush_water"
    bl_label = "Paint Water"

    def brush(self, terrain: Object) -> "Brush":
        from ....formats.w3e.brushes.relief import Water

        return Water(_DEPTHS[self.depth], self.dig, self.invert)


class BlightBrush(StrokeOptions, BrushAction):
    """Spread the Undead's ground. Ctrl heals it"""

    bl_idname = "mesh.w3e_brush_blight"
    bl_label = "Paint Blight"

    def brush(self, terrain: Object) -> "Brush":
        from ....formats.w3e.brushes.surface import Blight

        return Blight(self.invert)


class BoundaryBrush(StrokeOptions, BrushAction):
    """Darken tiles so that nothing can enter them. Ctrl opens them again"""

    bl_idname = "mesh.w3e_brush_boundary"
    bl_label = "Paint Boundary"

    def brush(self, terrain: Object) -> "Brush":
        from ....formats.w3e.brushes.surface import Boundary

        return Boundary(self.invert)


class PathingBrush(StrokeOptions, settings.PathingOptions, BrushAction):
    """Forbid walking, flying or building, in quarters of a tile. Ctrl allows it"""

    bl_idname = "mesh.w3e_brush_pathing"
    bl_label = "Paint Pathing"

    def brush(self, terrain: Object) -> "Brush":
        from ....formats.w3e.maps.pathing import NO_BUILD, NO_FLY, NO_WALK
        from ....scene.w3e.ground.pathing import Pathing

        if not self.blocks:
            raise WartableError("Choose what to forbid: walking, flying or building.")
        bits = {"WALK": NO_WALK, "FLY": NO_FLY, "BUILD": NO_BUILD}
        return Pathing(tuple(bits[name] for name in self.blocks), self.invert, self.erase)


class DoodadBrush(StrokeOptions, settings.PlantOptions, BrushAction):
    """Plant a wood, or scatter any doodad of the active type. Ctrl removes those of that type"""

    bl_idname = "mesh.w3e_brush_doodads"
    bl_label = "Plant Doodads"

    def new_stroke(self, terrain: Object, tip: "Tip", *, is_watched: bool) -> "Planting":
        from ....scene.w3e.brushes.planting import Planting

        return Planting(terrain, tip, self.spacing, self.seed, fell=self.invert)


CLASSES = (
    TextureBrush,
    FillBrush,
    HeightBrush,
    CliffBrush,
    RampBrush,
    WaterBrush,
    BlightBrush,
    BoundaryBrush,
    PathingBrush,
    DoodadBrush,
)

"""The sidebar's operators on a terrain's list of ground textures."""

from functools import cache
from typing import TYPE_CHECKING, Any

from bpy.props import EnumProperty, IntProperty, StringProperty
from bpy.types import Context, Event

from ...formats.errors import WartableError
from ..operators import require
from .selection import TerrainAction

if TYPE_CHECKING:
    from ...scene.w3e.editing import Draft


@cache  # Blender needs the strings of a changing list kept alive
def _tiles() -> list[tuple[str, str, str]]:
    from ...formats.w3e.tiles import GROUNDS, TILESETS

    homes = {key: tileset.name for tileset in TILESETS.values() for key in tileset.grounds}
    return [
        (key, f"{homes.get(key, 'Other')}: {ground.name} ({key})", "")
        for key, ground in GROUNDS.items()
    ]


class SlotAction(TerrainAction):
    """Works on the texture in the active material slot."""

    def slot(self, draft: "Draft") -> int:
        if draft.active_slot < 0:
            raise WartableError("Choose one of the ground textures in the list first.")
        return draft.active_slot


class Renumbering(SlotAction):
    """Changes both the list and the mesh, of which Edit Mode's undo would restore only one."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        in_object_mode = context.mode == "OBJECT"
        return super().poll(context) and require(cls, in_object_mode, "Switch to Object Mode first")


class TileChoice:
    tile: EnumProperty(
        name="Tile", description="One of the game's", items=lambda _self, _context: _tiles()
    )
    custom: StringProperty(
        name="Custom ID",
        description="Four letters, for a tile that the map defines itself",
        options={"SKIP_SAVE"},
    )

    def invoke(self, context: Context, event: Event) -> set[Any]:
        context.window_manager.invoke_search_popup(self)
        return {"RUNNING_MODAL"}


class AddTexture(TileChoice, SlotAction):
    """Add a ground texture to the end of the list. More than 16 need W3E version 12"""

    bl_idname = "mesh.w3e_add_texture"
    bl_label = "Add Texture"
    bl_property = "tile"  # Blender does not look for this in a base class

    def change(self, draft: "Draft") -> None:
        from ...scene.w3e.editing import add_texture

        add_texture(draft.terrain, self.custom or self.tile)
        draft.active_slot = len(draft.terrain.grounds) - 1


class ReplaceTexture(TileChoice, SlotAction):
    """Use another ground texture wherever the active one is"""

    bl_idname = "mesh.w3e_replace_texture"
    bl_label = "Replace Texture"
    bl_property = "tile"

    def change(self, draft: "Draft") -> None:
        from ...scene.w3e.editing import replace_texture

        replace_texture(draft.terrain, self.slot(draft), self.custom or self.tile)


class RemoveTexture(Renumbering):
    """Remove the active ground texture. Its points get the first in the list"""

    bl_idname = "mesh.w3e_remove_texture"
    bl_label = "Remove Texture"

    def change(self, draft: "Draft") -> None:
        from ...scene.w3e.editing import remove_texture

        remove_texture(draft.terrain, self.slot(draft))


class MoveTexture(Renumbering):
    """Move the active ground texture in the list. Later ones are drawn over earlier ones"""

    bl_idname = "mesh.w3e_move_texture"
    bl_label = "Move Texture"

    step: IntProperty(name="Step", description="Places to move; below 0 is earlier", default=1)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        way, drawn = ("up", "under") if properties.step < 0 else ("down", "over")
        return f"Move the active ground texture {way} the list, so that it is drawn {drawn} more"

    def change(self, draft: "Draft") -> None:
        from ...scene.w3e.editing import move_texture

        slot = self.slot(draft)
        draft.active_slot = max(slot + self.step, 0)
        move_texture(draft.terrain, slot, draft.active_slot)


class Paint(SlotAction):
    """Give the selected points the active ground texture"""

    bl_idname = "mesh.w3e_paint"
    bl_label = "Paint Selection"

    def change(self, draft: "Draft") -> None:
        draft.terrain.texture[draft.selection()] = self.slot(draft)


CLASSES = (AddTexture, ReplaceTexture, RemoveTexture, MoveTexture, Paint)

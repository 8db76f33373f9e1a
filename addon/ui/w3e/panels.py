"""The sidebar's panels for a terrain."""

from typing import Any

from bpy.types import Context, Object, UILayout

from ...scene.blender.narrowing import known, mesh_of
from ...scene.w3e.description import GAME
from ...scene.w3e.properties import is_terrain, part_of
from ..focus import root_in
from ..panels import ItemList, RootPanel, Sidebar, button, fact, fields, offer_preview, save_button


def _root(context: Context) -> Object:
    return known(root_in(context, is_terrain))


class TextureList(ItemList):
    """A list of material slots would stall on previews, which without a terrain are black."""

    bl_idname = "WARTABLE_UL_w3e_textures"

    def draw_row(self, layout: UILayout, item: Any) -> None:
        row = layout.row(align=True)
        if item.material:
            row.template_node_socket(
                color=(*(part**0.45 for part in item.material.diffuse_color[:3]), 1)
            )
        row.label(text=item.material.name if item.material else item.tile_id)


class Terrain(RootPanel):
    bl_idname = "WARTABLE_PT_w3e"
    bl_label = "Warcraft III Terrain"
    is_root = staticmethod(is_terrain)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return root_in(context, is_terrain) is not None

    def draw(self, context: Context) -> None:
        from ...formats.w3e.tiles import TILESETS

        layout, part = self.layout, part_of(_root(context))
        offer_preview(layout, context)
        save_button(layout, GAME, _root(context))
        if part.last_file:
            layout.operator("export_scene.w3e", text="Save As...", icon="EXPORT")
        fact(layout, "Size", f"{part.columns - 1} x {part.rows - 1} tiles")
        fact(layout, "Tileset", getattr(TILESETS.get(part.tileset), "name", part.tileset))
        row = layout.row(align=True)
        row.operator("mesh.w3e_resize", text="Resize...")
        row.operator_menu_enum("mesh.w3e_set_tileset", "tileset", text="Tileset")
        fields(layout, part, "version")
        layout.operator("mesh.w3e_refresh", icon="FILE_REFRESH")
        layout.operator("mesh.w3e_project", icon="MOD_SHRINKWRAP")


class Textures(Sidebar):
    bl_idname = "WARTABLE_PT_w3e_textures"
    bl_parent_id = Terrain.bl_idname
    bl_label = "Ground Textures"
    bl_order = 3

    def draw(self, context: Context) -> None:
        obj = _root(context)
        row = self.layout.row()
        slots = (part_of(obj), "textures", obj, "active_material_index")
        row.template_list(TextureList.bl_idname, "", *slots, rows=6)
        column = row.column(align=True)
        button(column, "mesh.w3e_add_texture", icon="ADD")
        button(column, "mesh.w3e_remove_texture", icon="REMOVE")
        button(column, "mesh.w3e_replace_texture", icon="UV_SYNC_SELECT")
        column.separator()
        button(column, "mesh.w3e_move_texture", icon="TRIA_UP", step=-1)
        button(column, "mesh.w3e_move_texture", icon="TRIA_DOWN", step=1)
        if list(mesh_of(obj).materials) != [entry.material for entry in part_of(obj).textures]:
            self.layout.label(text="The slots changed. Use Refresh.", icon="ERROR")


class Selection(Sidebar):
    bl_idname = "WARTABLE_PT_w3e_brushes"
    bl_parent_id = Terrain.bl_idname
    bl_label = "Selection"
    bl_order = 1

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.mode == "EDIT_MESH" and is_terrain(known(context.object))

    def draw(self, context: Context) -> None:
        layout = self.layout
        layout.operator("mesh.w3e_paint", icon="BRUSH_DATA")
        layout.operator("mesh.w3e_vary", icon="RNDCURVE")

        def pair(label: str) -> UILayout:
            split = layout.split(factor=0.32)
            split.label(text=label)
            return split.row(align=True)

        row = pair("Cliff")
        button(row, "mesh.w3e_shift_layer", "Raise", steps=1)
        button(row, "mesh.w3e_shift_layer", "Lower", steps=-1)
        row = pair("Water")
        button(row, "mesh.w3e_flood", "Flood")
        button(row, "mesh.w3e_set_flag", "Drain", flag="WATER", value=False)
        for flag in ("RAMP", "BLIGHT", "BOUNDARY"):
            row = pair(flag.title())
            button(row, "mesh.w3e_set_flag", "Set", flag=flag, value=True)
            button(row, "mesh.w3e_set_flag", "Clear", flag=flag, value=False)


CLASSES = (TextureList, Terrain, Textures, Selection)

"""The sidebar's panels for an island."""

from typing import Any

import bpy
from bpy.types import Context, Object, UILayout

from ...scene.blender.narrowing import known
from ...scene.pew.description import GAME
from ...scene.pew.properties import PewTemplate, is_island, is_points, part_of
from ...scene.roots import is_copy
from ..panels import (
    ItemList,
    RootPanel,
    Sidebar,
    button,
    fact,
    fields,
    form,
    offer_preview,
    save_button,
)
from .focus import island_in

_KIND_ICONS = {"NATURAL": "OUTLINER_OB_CURVES", "ARTIFICIAL": "HOME", "FOREST": "STRANDS"}


def _root(context: Context) -> Object:
    return known(island_in(context))


class TemplateList(ItemList):
    bl_idname = "WARTABLE_UL_pew_templates"

    def draw_row(self, layout: UILayout, item: PewTemplate) -> None:
        icon: Any = _KIND_ICONS.get(item.kind, "IPO_LINEAR") if item.collection else "ERROR"
        layout.label(text=item.model_name, icon=icon, translate=False)

    def filter_items(self, context: Context | None, data: Any, property: str) -> Any:
        entries, helper = getattr(data, property), bpy.types.UI_UL_list
        shown = helper.filter_items_by_name(
            self.filter_name, self.bitflag_filter_item, entries, "path"
        )
        order = (
            helper.sort_items_by_name(entries, "model_name") if self.use_filter_sort_alpha else []
        )
        return shown, order


class Island(RootPanel):
    bl_idname = "WARTABLE_PT_pew"
    bl_label = "Arma Island"
    is_root = staticmethod(is_island)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return island_in(context) is not None

    def draw(self, context: Context) -> None:
        layout = self.layout
        offer_preview(layout, context)
        save_button(layout, GAME, _root(context), backup=True)
        row = layout.row(align=True)
        button(row, "export_scene.pew", "PEW", "EXPORT")
        button(row, "export_scene.wrp", "WRP", "EXPORT")
        button(layout, "export_scene.terrain_builder", "Terrain Builder", "EXPORT")
        layout.separator()
        layout.menu("WARTABLE_MT_pew_go_to", icon="VIEWZOOM")
        column = layout.column(align=True)
        button(column, "object.pew_drop", "Put Back on Ground", "TRIA_DOWN_BAR")
        button(column, "object.pew_drop", "Reset Selected Heights", "LOOP_BACK", selected_only=True)
        layout.operator("object.pew_add_place", icon="FONT_DATA")
        layout.operator("mesh.pew_project", icon="MOD_SHRINKWRAP")


class IslandSection(Sidebar):
    bl_parent_id = Island.bl_idname


class Project(IslandSection):
    bl_idname = "WARTABLE_PT_pew_project"
    bl_label = "Satellite and Models"

    def draw(self, context: Context) -> None:
        layout, part = self.layout, part_of(_root(context))
        row = layout.row(align=True)
        row.active = not part.show_surface
        for look, image in (("SATELLITE", part.satellite), ("MASK", part.mask), ("HEIGHT", True)):
            if image and (part.satellite or part.mask):
                row.prop_enum(part, "ground_look", look)
        layout.prop(part, "show_surface")
        column = layout.column(align=True)
        for line in filter(None, part.findings.split("; ")):
            column.label(text=line[0].upper() + line[1:], translate=False)
        column = layout.column(align=True)
        column.prop(part, "data_path", text="", placeholder="Data folder (P: drive)")
        column.operator("object.pew_look_again", icon="FILE_REFRESH")
        button(layout, "import_scene.terrain_builder", "Add Lists or Libraries", "IMPORT")


class Header(IslandSection):
    bl_idname = "WARTABLE_PT_pew_header"
    bl_label = "Header"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        part = part_of(_root(context))
        fact(self.layout, "Heights", f"{part.shape[1]} x {part.shape[0]} at {part.cell_size:g} m")
        names = ("version", "class_name", "material_folder", "model_folder", "segment_size")
        fields(self.layout, part, *names, "code_page")


class Active(IslandSection):
    bl_idname = "WARTABLE_PT_pew_object"
    bl_label = "Object"

    @classmethod
    def poll(cls, context: Context) -> bool:
        obj, roles = context.object, ("OBJECT", "POINTS", "PLACE")
        return bool(obj and (obj.instance_collection or part_of(obj).role in roles))

    def draw(self, context: Context) -> None:
        layout, obj = self.layout, known(context.object)
        own = part_of(obj)
        if own.role == "PLACE":
            if obj.type == "FONT":
                form(layout).prop(obj.data, "body", text="Name")
            fields(layout, own, "class_name", "kind", "size", "config")
        elif is_points(obj):
            layout.label(text="In Edit Mode: G, R, S, Shift+D, X", icon="INFO")
            layout.label(text="X-ray (Alt+Z) shows the points.", icon="BLANK1")
            layout.operator("object.pew_to_empties", icon="EMPTY_AXIS")
        else:
            entries = part_of(_root(context)).templates
            paths = (entry.path for entry in entries if entry.collection == obj.instance_collection)
            is_original = own.slot >= 0 and not is_copy(obj, own)
            fact(layout, "ID", str(own.slot) if is_original else "Given at export")
            layout.label(text=next(paths, "Not a template").rpartition("\\")[2], translate=False)
            fields(layout, own, "instance_name")
            layout.operator("object.pew_to_points", icon="STICKY_UVS_DISABLE")


class Templates(IslandSection):
    bl_idname = "WARTABLE_PT_pew_templates"
    bl_label = "Templates"

    def draw(self, context: Context) -> None:
        layout, part = self.layout, part_of(_root(context))
        layout.template_list(TemplateList.bl_idname, "", part, "templates", part, "active_template")
        if not all(entry.collection for entry in part.templates):
            layout.operator("object.pew_restore_templates", icon="ERROR")
        if 0 <= part.active_template < len(part.templates):
            entry = part.templates[part.active_template]
            row = layout.row(align=True)
            row.operator("object.pew_place")
            row.operator("object.pew_swap_template", text="Swap")
            button(row, "object.pew_go_to", "Go To", template=entry.model_name)
        layout.operator("object.pew_add_template", icon="ADD")


class TemplateDetails(Sidebar):
    bl_idname = "WARTABLE_PT_pew_template_details"
    bl_parent_id = Templates.bl_idname
    bl_label = "Details"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        from ...scene.pew.templates.entries import original

        layout, part = self.layout, part_of(_root(context))
        if 0 <= part.active_template < len(part.templates):
            entry = part.templates[part.active_template]
            column = layout.column(align=True)  # without labels, which would leave no room
            column.prop(entry, "model_name", text="")
            column.prop(entry, "path", text="")
            fields(layout, entry, "kind")
            layout.label(text=layout.enum_item_name(entry, "shown", entry.shown))
            centre = f"{original(entry).centre[1]:.2f} m up{' (estimated)' * entry.is_estimate}"
            layout.label(text=f"Centre {'unknown' if entry.is_unknown else centre}")
        if part.template_home:
            layout.prop(part, "show_templates")


CLASSES = (TemplateList, Island, Active, Templates, TemplateDetails, Project, Header)

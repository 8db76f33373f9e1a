"""The sidebar's panels for a model."""

from bpy.types import Context, Object, UILayout

from ...scene.blender.narrowing import known
from ...scene.pie.description import GAME, MOD
from ...scene.pie.properties import PiePart, is_model, part_of
from ...scene.pie.structure import (
    LevelObjects,
    is_level,
    is_unseen,
    level_with,
    levels_of,
    overlay_of,
    scene_family,
)
from ...scene.roots import is_ours, last_file_of, root_of
from ..panels import RootPanel, Sidebar, button, fields, form, offer_preview, save_button

_FLAGS = {
    "Blending": ("additive", "no_additive", "premultiplied"),
    "Facing": ("roll_to_camera", "pitch_to_camera"),
    "Other": ("team_mask", "no_stretch"),
}
_CONNECTOR_MEANINGS = {
    1: "Turret, barrel or muzzle flash",
    2: "Second turret or flash",
    3: "Third turret or flash",
    6: "VTOL weapon",
    7: "Second VTOL weapon",
    8: "Third VTOL weapon",
}


def _root(context: Context) -> Object:
    return known(root_of(context.object, is_model))


def _level(context: Context) -> LevelObjects | None:
    return level_with(known(context.object), levels_of(_root(context), scene_family()))


def _draw_flags(layout: UILayout, part: PiePart) -> None:
    for heading, names in _FLAGS.items():
        column = form(layout).column(heading=heading, align=True)
        for name in names:
            column.prop(part, name)


def _draw_textures(layout: UILayout, owner: Object) -> None:
    change = {"object": owner.name, "entries": "textures"}
    for index, entry in enumerate(part_of(owner).textures):
        column = layout.column(align=True)
        row = column.row(align=True)
        row.prop(entry, "kind", text="")
        row.prop(entry, "tileset", text="")
        button(row, "object.pie_change_list", icon="X", remove=index, **change)
        column.prop(entry, "file", text="", icon="IMAGE_DATA", placeholder="page-14-droid-hubs.png")
        if entry.file and not entry.image:
            column.label(text="Not found. The name still exports.", icon="ERROR")
    button(layout, "object.pie_change_list", "Add Texture", "ADD", **change)


def _draw_row(layout: UILayout, obj: Object, text: str, is_current: bool) -> None:
    row = layout.row(align=True)
    known(row.operator("object.pie_select", text=text, depress=is_current)).object = obj.name
    button(row, "object.pie_reorder", icon="TRIA_UP", object=obj.name, step=-1)
    button(row, "object.pie_reorder", icon="TRIA_DOWN", object=obj.name, step=1)


def _draw_save(layout: UILayout, root: Object) -> None:
    saving, last = part_of(root).saving, last_file_of(root)
    own = {"pages": saving.pages, "models": "ACTIVE", "backup": True}
    if last and last.suffix.lower() in MOD.writes:
        own = {"folder": saving.folder, "unpacked": False}
    save_button(layout, GAME, root, version=saving.version, shadows=saving.shadows, **own)


def _draw_baking(layout: UILayout, levels: list[Object]) -> None:
    column = layout.column(align=True)
    button(column, "object.pie_bake_page", "Bake to Page", "RENDER_STILL", again=False)
    if any(part_of(level).bake.size for level in levels):
        button(column, "object.pie_bake_page", "Bake Again", "FILE_REFRESH", again=True)
        is_shown = all(item.show_viewport for item in filter(None, map(overlay_of, levels)))
        text = "Show Own Materials" if is_shown else "Show Baked Page"
        button(column, "object.pie_show_page", text, "MATERIAL", show=not is_shown)


class NewModel(Sidebar):
    bl_idname = "WARTABLE_PT_pie_new"
    bl_label = "Warzone 2100 Model"

    @classmethod
    def poll(cls, context: Context) -> bool:
        obj = context.object
        return bool(obj and is_level(obj) and not is_ours(obj))

    def draw(self, context: Context) -> None:
        self.layout.operator("object.pie_make_model", icon="EMPTY_AXIS")
        _draw_baking(self.layout, [known(context.object)])
        self.layout.operator("export_scene.pie", text="Export Selected Meshes", icon="EXPORT")
        self.layout.operator("export_scene.pie_mod", icon="PACKAGE")


class Model(RootPanel):
    bl_idname = "WARTABLE_PT_pie"
    bl_label = "Warzone 2100 Model"
    is_root = staticmethod(is_model)

    def draw(self, context: Context) -> None:
        offer_preview(self.layout, context)
        names = ("file_name", "version", "scale", "interpolate", "team", "tileset")
        fields(self.layout, part_of(_root(context)), *names)
        _draw_save(self.layout, _root(context))
        row = self.layout.row(align=True)
        row.operator("export_scene.pie", text="Export", icon="EXPORT")
        row.operator("export_scene.pie_mod", icon="PACKAGE")
        obj = known(context.object)
        if part_of(obj).role == "LEFT_OUT" or (is_level(obj) and is_unseen(obj)):
            fields(self.layout, part_of(obj), "role")


class ModelSection(Sidebar):
    bl_parent_id = Model.bl_idname
    bl_options = {"DEFAULT_CLOSED"}


class Flags(ModelSection):
    bl_idname = "WARTABLE_PT_pie_flags"
    bl_label = "Flags"

    def draw(self, context: Context) -> None:
        _draw_flags(self.layout, part_of(_root(context)))


class Textures(ModelSection):
    bl_idname = "WARTABLE_PT_pie_textures"
    bl_label = "Textures"
    bl_options = set()

    def draw(self, context: Context) -> None:
        _draw_textures(self.layout, _root(context))
        self.layout.operator("object.pie_find_textures", icon="FILE_REFRESH")
        _draw_baking(
            self.layout, [level.mesh for level in levels_of(_root(context), scene_family())]
        )


class Events(ModelSection):
    bl_idname = "WARTABLE_PT_pie_events"
    bl_label = "Events"

    def draw(self, context: Context) -> None:
        root = _root(context)
        change = {"object": root.name, "entries": "events"}
        for index, event in enumerate(part_of(root).events):
            row = self.layout.row(align=True)
            row.prop(event, "kind", text="")
            row.prop(event, "file", text="", placeholder="model.pie")
            button(row, "object.pie_change_list", icon="X", remove=index, **change)
        button(self.layout, "object.pie_change_list", "Add Event", "ADD", **change)


class Levels(ModelSection):
    bl_idname = "WARTABLE_PT_pie_levels"
    bl_label = "Levels"
    bl_options = set()

    def draw(self, context: Context) -> None:
        levels = levels_of(_root(context), scene_family())
        current = level_with(known(context.object), levels)
        column = self.layout.column(align=True)
        for number, level in enumerate(levels, 1):
            _draw_row(column, level.mesh, f"{number}: {level.mesh.name}", level is current)
        if current is None:
            self.layout.label(text="Parent a mesh to the root.", icon="INFO")
            return
        fields(self.layout, part_of(current.mesh), "frame_time", "cycles")
        if not current.shadows:
            self.layout.operator("object.pie_make_shadow", icon="SHADING_WIRE")
        if context.mode == "EDIT_MESH":
            row = self.layout.row(align=True)
            row.operator("mesh.pie_animate_texture", icon="RENDER_ANIMATION")
            button(row, "mesh.pie_still_texture", icon="X")


class Overrides(ModelSection):
    bl_idname = "WARTABLE_PT_pie_overrides"
    bl_label = "Level's Own Settings"

    def draw(self, context: Context) -> None:
        if level := _level(context):
            part = part_of(level.mesh)
            self.layout.label(text="These need PIE 4.", icon="INFO")
            fields(self.layout, part, "comment", "interpolate", "own_flags")
            if part.own_flags:
                _draw_flags(self.layout, part)
            _draw_textures(self.layout, level.mesh)


class Connectors(ModelSection):
    bl_idname = "WARTABLE_PT_pie_connectors"
    bl_label = "Connectors"
    bl_options = set()

    def draw(self, context: Context) -> None:
        levels = levels_of(_root(context), scene_family())
        column = self.layout.column(align=True)
        for level in levels:
            for number, obj in enumerate(level.connectors, 1):
                meaning = _CONNECTOR_MEANINGS.get(number, "Further turret or flash")
                meaning = meaning if level is levels[0] else "Unused: not on level 1"
                _draw_row(column, obj, f"{number}: {meaning}", obj == context.object)
        self.layout.operator("object.pie_add_connector", icon="ADD")


CLASSES = (NewModel, Model, Flags, Textures, Events, Levels, Overrides, Connectors)

"""Projecting meshes onto a terrain, which Warcraft III and Arma share."""

from bpy.types import Context, Object

from ..formats.reporting import note
from ..scene.blender.narrowing import known
from ..scene.roots import IsRoot
from .operators import Action, editable_root, require

SURFACE_TYPES = ("MESH", "CURVE", "SURFACE", "FONT", "META")


class Projection(Action):
    bl_label = "Project onto Terrain"
    bl_description = (
        "Give the active terrain the shape of the other selected meshes, as seen from above. "
        "By itself, this mends a grid that has gained or lost vertices"
    )
    is_root: IsRoot

    @classmethod
    def poll(cls, context: Context) -> bool:
        is_terrain = context.object and cls.is_root(context.object)
        hint = "Select the meshes to project, and the terrain last"
        return require(cls, is_terrain, hint) and editable_root(cls, context.object, "it")

    def project(self, terrain: Object, sources: list[Object]) -> None:
        raise NotImplementedError

    def run(self, context: Context) -> None:
        sources = [obj for obj in context.selected_objects or () if obj != context.object]
        surfaces = [obj for obj in sources if obj.type in SURFACE_TYPES]
        self.project(known(context.object), surfaces)
        if not surfaces:
            note("No other mesh is selected, so the shape stays and only the grid was checked.")

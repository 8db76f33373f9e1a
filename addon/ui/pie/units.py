"""Importing from the game itself: one of its models, or a whole unit or structure."""

from functools import lru_cache
from pathlib import Path
from textwrap import wrap
from typing import TYPE_CHECKING, Any

from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import Context, Event, Object

from ...formats.errors import WartableError
from ...formats.reporting import collecting, conclude, counted
from ...scene.blender.narrowing import known
from ..operators import Addition
from ..panels import fields
from .options import ModelOptions, game_path_option

if TYPE_CHECKING:
    from ...scene.pie.materials.library import Library

_MODELS = "models"  # in place of a table of stats
_LINE_LENGTH = 70


@lru_cache(maxsize=16)
def _choices(table: str, game_path: str, campaign: bool) -> tuple[list[str], list[str]]:
    """The entries of a searchable list, and what went wrong. Blender asks at every key press."""
    from ...formats.pie.stats import Stats
    from ...scene.pie.materials.library import Library

    with collecting() as report:
        files = Library(game_path=game_path, campaign=campaign).files
        try:
            entries = files.model_paths() if table == _MODELS else list(Stats(files).choices(table))
        except WartableError as error:
            return [], report.warnings or [str(error)]
    return entries, report.warnings or ([] if entries else ["No game found. Choose its folder."])


def _picker(name: str, table: str, description: str) -> Any:
    def search(operator: Any, _context: Context, _typed: str) -> list[str]:
        return _choices(table, operator.game_path, operator.campaign)[0]

    return StringProperty(name=name, description=description, search=search)


def _home(model: str, library: "Library") -> Path:
    return known(library.files.holder(library.files.model_path(model))).path


class GameOptions(ModelOptions):
    game_path: game_path_option("FILE_PATH")
    campaign: BoolProperty(
        name="Campaign", description="Use the campaign's data, not multiplayer's"
    )

    def library(self) -> "Library":
        from ...scene.pie.materials.library import Library

        return Library(game_path=self.game_path, campaign=self.campaign)


class FromGame(Addition):
    bl_options = {"UNDO"}

    if TYPE_CHECKING:  # of GameOptions
        game_path: str
        campaign: bool

    def invoke(self, context: Context, event: Event) -> set[Any]:
        _choices.cache_clear()
        return context.window_manager.invoke_props_dialog(self, width=480, confirm_text="Import")

    def execute(self, context: Context) -> set[Any]:
        # Blender remembers the fields only of an operator that has finished.
        last = context.window_manager.operator_properties_last(self.bl_idname)
        for name in self.properties.keys() if self.options.is_invoke else ():
            setattr(last, name, getattr(self, name))
        return super().execute(context)

    def run(self, context: Context) -> None:
        try:
            super().run(context)
        except WartableError as error:  # a path that leads nowhere is the likelier cause
            _, faults = _choices.__wrapped__(_MODELS, self.game_path, self.campaign)
            raise WartableError(" ".join([str(error), *faults])) from error

    def draw_with(self, table: str, *names: str) -> None:
        fields(self.layout, self, *names)
        self.layout.separator()
        fields(self.layout, self, "game_path")
        for fault in _choices(table, self.game_path, self.campaign)[1]:
            for index, line in enumerate(wrap(fault, _LINE_LENGTH)):
                self.layout.label(text=line, icon="BLANK1" if index else "ERROR")
        fields(self.layout, self, "campaign", "team", "tileset", "scale")


class ImportFromGame(FromGame, GameOptions):
    """Pick a model from the game's folders and .wz archives"""

    bl_idname = "import_scene.pie_from_game"
    bl_label = "Import Model from the Game"

    model: _picker("Model", _MODELS, "Such as structs/blderik.pie, or just blderik.pie")

    def draw(self, context: Context) -> None:
        self.draw_with(_MODELS, "model")

    def add(self, context: Context) -> list[Object]:
        from ...scene.pie.units import build_from_game

        if not self.model:
            raise WartableError("Choose a model from the list.")
        library = self.library()
        part = build_from_game(self.model, self.build_options(context), library)
        conclude(f"Read {library.files.model_path(self.model)} from {_home(self.model, library)}.")
        return [part.root, *part.levels]


class ImportUnit(FromGame, GameOptions):
    """Assemble a unit or a structure from the game's stats. Each part stays a model of its own"""

    bl_idname = "import_scene.pie_unit"
    bl_label = "Import Unit or Structure"

    kind: EnumProperty(
        name="Assemble",
        description="What to pick from the stats",
        items=[
            ("TEMPLATE", "Template", "A ready-made unit"),
            ("STRUCTURE", "Structure", "A building with its base and turrets"),
            ("DESIGN", "Design", "A body, a propulsion and weapons of your choice"),
        ],
    )
    template: _picker("Template", "templates", "An entry of stats/templates.json")
    structure: _picker("Structure", "structure", "An entry of stats/structure.json")
    body: _picker("Body", "body", "An entry of stats/body.json")
    propulsion: _picker("Propulsion", "propulsion", "An entry of stats/propulsion.json")
    weapon: _picker("Weapon", "weapons", "An entry of stats/weapons.json")
    weapon_2: _picker("Second Weapon", "weapons", "For a body with two turrets")
    weapon_3: _picker("Third Weapon", "weapons", "For a body with three turrets")

    def draw(self, context: Context) -> None:
        self.layout.row().prop(self, "kind", expand=True)
        design = ("body", "propulsion", "weapon", "weapon_2", "weapon_3")
        self.draw_with("body", *(design if self.kind == "DESIGN" else [self.kind.lower()]))

    def add(self, context: Context) -> list[Object]:
        from ...formats.pie.stats import Stats
        from ...scene.pie.units import assemble

        library = self.library()
        stats = Stats(library.files)
        chosen = {"TEMPLATE": self.template, "STRUCTURE": self.structure, "DESIGN": self.body}
        kind = self.kind
        if not self.properties.is_property_set("kind"):  # a script need only say what it wants
            kind = next((name for name, choice in chosen.items() if choice), kind)
        if not chosen[kind]:
            raise WartableError("Choose a template, a structure or a body from the lists.")
        if kind == "TEMPLATE":
            assembly = stats.template(stats.find("templates", self.template))
        elif kind == "STRUCTURE":
            assembly = stats.structure(stats.find("structure", self.structure))
        else:
            weapons = filter(None, (self.weapon, self.weapon_2, self.weapon_3))
            assembly = stats.design(
                stats.find("body", self.body),
                stats.find("propulsion", self.propulsion),
                [stats.find("weapons", weapon) for weapon in weapons],
            )
        parts = assemble(assembly, self.build_options(context), library)
        what = f"{assembly.name}, {counted(len(parts), 'model')},"
        conclude(f"Read {what} from {_home(assembly.main, library)}.")
        return [parts[0].root, *(level for part in parts for level in part.levels)]


CLASSES = (ImportFromGame, ImportUnit)

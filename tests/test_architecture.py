"""The rules of docs/architecture.md that can be read off the imports."""

import ast
import sys
from graphlib import TopologicalSorter

from support import ROOT

from wartable.games import GAMES

MODULES = {
    tuple(
        part
        for part in path.relative_to(ROOT / "addon").with_suffix("").parts
        if part != "__init__"
    ): path
    for path in (ROOT / "addon").rglob("*.py")
}

BLENDERS_MODULES = ("blf", "bmesh", "bpy", "bpy_extras", "gpu", "gpu_extras", "mathutils")


def imports_of(path):
    """What a module imports, as tuples of names from the package's top or the outside world's."""
    package = ("wartable", *path.relative_to(ROOT / "addon").parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not (node.level == 0 and node.module.startswith("wartable")), path
            base = package[: len(package) + 1 - node.level] if node.level else ()
            module = tuple(filter(None, (node.module or "").split(".")))
            yield from ((*base, *module, alias.name) for alias in node.names)


def test_imports_point_down_and_games_keep_apart():
    games = {game.name for game in GAMES}
    forbidden = {
        "formats": {"scene", "ui", "cli"},
        "scene": {"ui", "cli"},
        "ui": {"cli"},
        "cli": {"ui"},
    }
    for path in (ROOT / "addon").glob("*/**/*.py"):
        layer, *rest = path.relative_to(ROOT / "addon").parts
        outside = {"numpy"} if layer == "formats" else {"numpy", *BLENDERS_MODULES}
        for top, *names in imports_of(path):
            if top != "wartable":
                assert top in sys.stdlib_module_names | outside, path
                continue
            assert names[0] not in forbidden[layer], path
            assert not set(names[:2]) & games - {rest[0]}, path
            if (layer, rest[0]) == ("scene", "blender") and names[0] == "scene":
                assert names[1] in ("blender", "layout"), path


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those for types only, count too."""
    graph = {
        module: {
            tuple(names) if tuple(names) in MODULES else tuple(names[:-1])
            for top, *names in imports_of(path)
            if top == "wartable"
        }
        for module, path in MODULES.items()
    }
    assert ("formats", "errors") in graph["formats", "cursor"]
    order = list(TopologicalSorter(graph).static_order())  # a CycleError names the circle
    assert set(order) == set(MODULES)


def test_properties_only_declare():
    for module, path in MODULES.items():
        if module[-1:] == ("properties",):
            for top, *names in imports_of(path):
                is_shared = names[:2] in (["scene", "blender"], ["scene", "roots"])
                assert top != "wartable" or is_shared or names[-2] == "properties", path

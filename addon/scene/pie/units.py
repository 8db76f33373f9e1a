"""Whole units and structures: several models, each on a connector of another."""

from math import pi
from pathlib import PurePath

from bpy.types import Object

from ...formats import pie
from ...formats.errors import WartableError
from ...formats.pie.stats import Assembly, Turret
from ...formats.reporting import naming, warn
from ..blender.objects import add_object
from .build import Built, Options, build
from .materials.library import Library
from .properties import part_of


def build_from_game(file: str, options: Options, library: Library) -> Built:
    """A model by its name in the game's folders and archives."""
    with naming(file):
        data = library.files.model(file)
        if data is None:
            raise WartableError("there is no such model in the game's folders and archives.")
        built = build(pie.read(data), PurePath(file.lower()).stem, options, library)
    part_of(built.root).folder = library.files.model_path(file).rpartition("/")[0]
    return built


def assemble(assembly: Assembly, options: Options, library: Library) -> list[Built]:
    """Every part, the main model first. Moving its root moves them all."""
    main = build_from_game(assembly.main, options, library)
    main.root.name = assembly.name
    parts = [main]

    def attach(file: str, parent: Object) -> Built | None:
        if not file:
            return None
        if not library.files.model_path(file):
            warn(f"{assembly.name} lacks its part {file}, which is not among the game's models.")
            return None
        parts.append(build_from_game(file, options, library))
        parts[-1].root.parent = parent
        return parts[-1]

    for file in assembly.extras:
        attach(file, main.root)
    for turret in assembly.turrets:
        if turret.connector >= len(main.connectors):
            warn(
                f"{assembly.main} has no connector {turret.connector + 1}, "
                f"so {turret.name} is left off {assembly.name}."
            )
            continue
        socket = _socket(turret, main.connectors[turret.connector], options)
        mount = attach(turret.mount, socket)
        seats = mount.connectors if mount and turret.top_on_mount_connector else []
        attach(turret.top, seats[0] if seats else socket)
    return parts


def _socket(turret: Turret, connector: Object, options: Options) -> Object:
    """An empty that carries a whole turret, so that it can be turned without touching a model."""
    socket = add_object(turret.name, None, options.collection, connector)
    socket.empty_display_type = "CIRCLE"
    socket.empty_display_size = connector.empty_display_size
    socket.rotation_euler.y = pi if turret.upside_down else 0
    return socket

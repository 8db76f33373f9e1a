"""Islands in the `wartable` command."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

from ..commands import Facts, FileCommands, Options
from ..files import write_file, write_files
from ..kinds import Kind
from ..reporting import Finding
from . import ground, terrain_builder, text, wrp
from .data import SECTIONS, Island
from .mending import check, mend, warn_of_layout
from .pictures import tiles
from .pictures.decoding import decode
from .project.search import Project
from .project.survey import Survey
from .reader import read_path
from .terrain_builder.pictures import picture_files
from .terrain_builder.reader import HEIGHTS
from .writer import write


class IslandCommands(FileCommands[Island]):
    def load(self, path: Path, ending: str) -> Island:
        return self.load_as_told(path, ending, {"data_path": "", "elevation": "auto"})

    def load_as_told(self, path: Path, ending: str, options: Options) -> Island:
        project = Project(path, _drives(options))
        if ending == ".asc":
            elevation = options["elevation"].upper()
            return terrain_builder.read_path(path, elevation=elevation, survey=Survey(project))
        island = read_path(path, (Kind.PEW if ending == ".pew" else Kind.WRP,))
        island.project = project
        return island

    def describe(self, data: Island) -> Facts:
        return _facts_of(data)

    def check(self, path: Path, ending: str) -> list[Finding]:
        island, findings = self.load_with_findings(path, ending)
        return findings + check(island)

    def save(self, data: Island, path: Path, options: Options) -> None:
        ending = path.suffix.lower()
        code_page = text.guess_code_page(data.texts()) or "cp1252"
        project = data.project or Project(None)
        project.drives[:0] = [drive for drive in _drives(options) if drive not in project.drives]
        survey = Survey(project)
        if ending != ".wrp":
            survey.replace_estimates(data, code_page)
        if ending in (*terrain_builder.SUFFIXES, ".png"):
            pictures = picture_files(tiles.find(data, project, code_page), project, path, decode)
            write_files(terrain_builder.files(data, path, code_page, survey=survey) | pictures)
        elif ending == ".wrp":
            write_file(path, wrp.write(data))
        else:
            data.header.version = options["version"] or data.header.version
            island = mend(data) if options["mend"] else data
            warn_of_layout(island)
            write_file(path, write(island))


def _drives(options: Options) -> list[Path]:
    return [Path(options["data_path"]).absolute()] if options["data_path"] else []


def _facts_of(island: Island) -> Facts:
    code_page = text.guess_code_page(island.texts())
    facts = {
        "format": "WRP" if island.wrp else "PEW",
        "version": "8WVR" if island.wrp else island.header.version,
        "heights": list(island.heights.shape[::-1]),
        "cell_size": island.header.cell_size,
        "height_range": [round(float(end(island.heights)), 2) for end in (np.min, np.max)],
        "templates": len(island.templates),
        "objects": len(island.objects),
        "deleted_slots": island.objects.slot_count - len(island.objects),
        "materials": len(island.surface.materials) if island.surface else 0,
    }
    if island.wrp:
        return facts
    if (source := island.project and island.project.island) and source.suffix.lower() in HEIGHTS:
        return facts | {"format": "Terrain Builder", "version": None, "places": len(island.places)}
    readings = asdict(island.readings)
    sections_read = readings.pop("sections_read")
    # A section without records fits every reading, so it says nothing about its own.
    evidence = {
        "zone_ending": island.zones.outlines,
        "key_part_type_size": island.roads.outlines,
        "place_text": any(island.places),
        "background_flag_size": any(island.backgrounds),
        "layer_order": island.surface,
        "selections_shortfall": island.is_complete,
    }
    readings |= {name: "not seen" for name, seen in evidence.items() if not seen}
    return facts | {
        "layers": len(island.layers),
        "zones": len(island.zone_outlines),
        "road_networks": len(island.roads.outlines),
        "places": [text.decode(item.name, code_page or "ascii") for item in island.places if item],
        "selections": len(island.selections),
        "code_page_guess": code_page,
        "readings": readings | {"size_unit": ground.size_unit(island.objects.table)},
        "true_layout": not check(island) if island.is_complete else None,
        "parsed": {
            "last_section": ("objects", *SECTIONS)[sections_read],
            "to_the_end": island.is_complete and not island.tail,
            "unreadable_tail_bytes": len(island.tail),
        },
    }


COMMANDS = IslandCommands()

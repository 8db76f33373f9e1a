"""`wartable info`: what is in a file."""

import json
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ..formats import pew, pie, w3e
from ..formats.pew import ground, text
from ..formats.pew.data import SECTIONS
from ..formats.w3e import geometry, tiles
from . import batch, inputs

Facts = dict[str, Any]


def run(options: Namespace) -> int:
    jobs = [{"source": str(path)} for path in inputs.expand(options.paths)]
    outcomes = list(batch.run_all(describe, jobs, options.jobs))
    described = [item.value | {"warnings": item.warnings} for item in outcomes if not item.error]
    several = len(options.paths) > 1 or inputs.is_batch(options.paths[0])
    if options.json and (several or described):
        print(json.dumps(described if several else described[0], indent=2))
    elif described:
        print("\n\n".join("\n".join(_as_lines(facts)) for facts in described))
    return int(len(described) < len(outcomes))


def _as_lines(facts: Facts, indent: str = "") -> Iterator[str]:
    for key, value in facts.items():
        label = f"{indent}{key.replace('_', ' ')}:"
        if value in (None, [], "") or key == "warnings":
            continue
        if isinstance(value, dict):
            yield label
            yield from _as_lines(value, indent + "  ")
        elif isinstance(value, list) and isinstance(value[0], dict):
            yield label
            for number, item in enumerate(value, 1):
                yield f"{indent}  {number}. " + "; ".join(_as_lines(item))
        else:
            yield f"{label} {', '.join(map(str, value)) if isinstance(value, list) else value}"


def describe(source: str) -> Facts:
    data = inputs.load(Path(source))
    if isinstance(data, pie.Model):
        return {"file": source, **_model(data)}
    if isinstance(data, w3e.Terrain):
        return {"file": source, **_terrain(data)}
    return {"file": source, **_island(data)}


def _model(model: pie.Model) -> Facts:
    def textures(settings: pie.Settings) -> list[str]:
        return [f"{item.kind} {item.tileset} {item.name}" for item in settings.textures]

    return {
        "format": "PIE",
        "version": model.version,
        "type": f"{model.settings.flags:x}",
        "textures": textures(model.settings),
        "events": [f"{number} {name}" for number, name in model.events],
        "levels": [
            {
                "points": len(level.points),
                "triangles": len(level.triangles),
                "normals": level.normals is not None,
                "connectors": len(level.connectors),
                "frames": len(level.animation or ()),
                "shadow_triangles": len(level.shadow.triangles) if level.shadow else None,
                "textures": textures(level.settings),
            }
            for level in model.levels
        ],
    }


def _terrain(terrain: w3e.Terrain) -> Facts:
    rows, columns = terrain.shape
    z = w3e.surface(terrain)
    return {
        "format": "W3E",
        "version": terrain.version,
        "tiles": [columns - 1, rows - 1],
        "tileset": terrain.tileset,
        "tileset_name": getattr(tiles.TILESETS.get(terrain.tileset), "name", None),
        "ground_textures": [name.replace("\0", "?") for name in terrain.grounds],
        "cliff_types": terrain.cliffs,
        "offset": list(terrain.offset),
        "height_range": [float(z.min()), float(z.max())],
        "cliff_tiles": int(geometry.cliff_tiles(terrain).sum()),
        **{
            f"{flag}_points": int(np.count_nonzero(getattr(terrain, flag)))
            for flag in ("ramp", "water", "blight", "boundary")
        },
    }


def _island(island: pew.Island) -> Facts:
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
        "true_layout": not pew.check(island) if island.is_complete else None,
        "parsed": {
            "last_section": ("objects", *SECTIONS)[sections_read],
            "to_the_end": island.is_complete and not island.tail,
            "unreadable_tail_bytes": len(island.tail),
        },
    }

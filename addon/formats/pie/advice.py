"""What a well-formed model still gets wrong in the game: by its file's name, or by its layout."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from ..errors import WartableError
from ..files import find_inside, read_file
from ..reporting import Finding, counted, warn
from .data import Model
from .reader import MAX_FILE_SIZE, parse
from .rules import cautions, problems
from .versions import convert
from .writer import write

# Limits that a release after 4.7 is likely to bring.
COMING_MAX_POINTS = 24_576
COMING_MAX_FRAMES = 1024
_LEAST_SHARE_OF_BOUNDS = 1 / 3

Events = Callable[[str], list[str]]  # the files that another model's events name, by its own name


def check_path(path: Path) -> list[Finding]:
    """All that `check` finds in a file, and all advice on it."""
    model, findings = parse(read_file(path, MAX_FILE_SIZE))
    findings += [*problems(model), *cautions(model), *advice(model, path.name)]
    findings += event_loops(model, path.name, events_in(path.parent))
    return sorted(findings, key=lambda finding: finding.line or 0)


def checked_file(model: Model, name: str, version: int, events_of: Events) -> bytes:
    """The file to write under a name. What kills the game is refused, and the rest warned of."""
    for loop in event_loops(model, name, events_of):
        raise WartableError(loop.message)
    model = convert(model, version)
    data = write(model)
    for finding in (*cautions(model), *advice(model, name)):
        warn(finding.message)
    return data


def advice(model: Model, name: str) -> Iterator[Finding]:
    """What loads, but not everywhere or not as it was meant."""
    if name != name.lower():
        yield Finding(
            "the game looks models up in lower case, so in a .wz or on Linux it will not find "
            f"this. Name it {name.lower()}.",
            fatal=False,
        )
    for index, level in enumerate(model.levels):
        messages: list[str] = []
        if index and len(level.connectors):
            messages.append(
                f"has {counted(len(level.connectors), 'connector')}, but the game uses only those "
                "of level 1. Move them there, or make this level the first."
            )
        if not index and _is_small_for_bounds(model):
            messages.append(
                "is much smaller than the whole model, and the game takes a model's bounds from "
                "level 1 alone. Make the largest level the first."
            )
        if level.shadow and model.version == 4:
            messages.append(
                "has a shadow mesh, which may crash the early releases that read PIE 4, as it "
                "does 4.3. If it does, export without Shadow Meshes."
            )
        for count, limit, noun in (
            (len(level.points), COMING_MAX_POINTS, "points"),
            (len(level.animation or ()), COMING_MAX_FRAMES, "frames"),
        ):
            if count > limit:
                messages.append(f"has {count:,} {noun}; releases after 4.7 may allow {limit:,}.")
        for message in messages:
            yield Finding(f"{model.label(level)} {message}", level.line, fatal=False)


def _is_small_for_bounds(model: Model) -> bool:
    if len(model.levels) < 2:
        return False
    clouds = [level.points for level in model.levels]
    first, whole = (
        float(np.ptp(points, axis=0).max()) if len(points) else 0.0
        for points in (clouds[0], np.concatenate(clouds))
    )
    return first < whole * _LEAST_SHARE_OF_BOUNDS


def event_loops(model: Model, name: str, events_of: Events) -> Iterator[Finding]:
    """The game loads an event's model while it loads the model, so none may lead back."""
    for number, first in model.events:
        seen, pending = set[str](), [first.lower()]
        while pending and name.lower() not in pending:
            seen.add(other := pending.pop())
            pending += {file.lower() for file in events_of(other)} - seen
        if pending:
            way = "its own file" if first.lower() == name.lower() else f"{first}, which leads back"
            yield Finding(
                f"Event {number} names {way}, so the game loads it without end and dies. "
                "Name another model, or remove the event."
            )


def event_files(data: bytes | None) -> list[str]:
    """What the events of a file name. A missing or broken file leads nowhere."""
    try:
        return [file for _, file in parse(data)[0].events] if data else []
    except WartableError:
        return []


def events_in(folder: Path) -> Events:
    def events_of(name: str) -> list[str]:
        try:
            path = find_inside(folder, name)
            return event_files(read_file(path, MAX_FILE_SIZE)) if path else []
        except WartableError:
            return []

    return events_of

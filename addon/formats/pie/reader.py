"""Reading PIE files. The reader takes more than the game does, and says where it did."""

import re
from pathlib import Path

import numpy as np

from ..arrays import Floats, Ints
from ..files import MEGABYTE, check_size, read_file
from ..kinds import Kind, identify, wrong_kind
from ..reporting import Finding, naming, quoted, warn
from . import legacy
from .data import (
    BLOCKS,
    RESERVED,
    TEXTURE_KINDS,
    TILESETS,
    VERSIONS,
    Animation,
    Level,
    Model,
    Settings,
    Shadow,
    Texture,
    uv_unit,
)
from .lines import Lines, is_keyword
from .tables import read_faces, read_rows

MAX_FILE_SIZE = 64 * MEGABYTE
MAX_LEVELS = 1000
MAX_CONNECTORS = 256  # per level
MAX_FRAMES = 100_000
_SETTINGS = ("TYPE", "INTERPOLATE", *TEXTURE_KINDS)
_REQUIRED = ("PIE", "LEVELS", "POINTS", "NORMALS", "POLYGONS", "SHADOWPOLYGONS")


def read(data: bytes) -> Model:
    """The model in a PIE file, with a warning for each thing that writing it would mend."""
    model, findings = parse(data)
    for finding in findings:
        mend = " Export writes the clean form." if finding.fatal else ""
        warn(finding.message + mend, line=finding.line)
    return model


def read_path(path: Path) -> Model:
    with naming(path.name):
        return read(read_file(path, MAX_FILE_SIZE))


def parse(data: bytes) -> tuple[Model, list[Finding]]:
    """The model in a PIE file, and where the text departs from the game's grammar."""
    check_size(len(data), MAX_FILE_SIZE)
    if identify(data) not in (Kind.PIE, None):
        raise wrong_kind(data, Kind.PIE)
    lines = Lines(data)
    if lines.keyword() != "PIE":
        raise wrong_kind(data, Kind.PIE)
    version = lines.whole(lines.directive("PIE")[0], "the version")
    if version not in VERSIONS:
        raise lines.error(f"this is PIE {version}; Wartable reads PIE 2, 3 and 4.")

    model = Model(version, Settings(), [])
    _read_settings(lines, model, model.settings)
    count = lines.whole(lines.directive("LEVELS")[0], "LEVELS", limit=MAX_LEVELS)
    if model.settings.flags is None:
        lines.find("TYPE is missing, so the game refuses the file.")
        model.settings.flags = RESERVED
    for number in range(1, count + 1):
        model.levels.append(_read_level(lines, model, number))
    if lines.keyword():
        found = quoted(" ".join(lines.take()))
        raise lines.error(f"LEVELS says {count}, but {found} follows.")
    if lines.comments:
        kept = ", except after LEVEL" if version == 4 else ""
        lines.find(f"comments are not kept{kept}.", min(lines.comments), fatal=False)
    return model, lines.findings


def _read_settings(lines: Lines, model: Model, settings: Settings) -> None:
    is_global = settings is model.settings
    order = ["TYPE", "INTERPOLATE", "TEXTURE", "NORMALMAP", "SPECULARMAP", "TCMASK", "EVENT"]
    reached = -1
    while (keyword := lines.keyword()) in _SETTINGS or (is_global and keyword == "EVENT"):
        words = lines.directive(keyword, 1 if keyword in ("TYPE", "INTERPOLATE") else 2)
        in_any_order = keyword in TEXTURE_KINDS and model.version == 4
        rank = order.index("TEXTURE" if in_any_order else keyword)
        if rank < reached or (rank == reached and not in_any_order and keyword != "EVENT"):
            lines.find(f"{keyword} is repeated or out of order, which the game refuses.")
        reached = max(reached, rank)
        if keyword == "TYPE":
            settings.flags = lines.whole(words[0], "TYPE", base=16)
        elif keyword == "INTERPOLATE":
            settings.interpolate = bool(lines.whole(words[0], "INTERPOLATE"))
        elif keyword == "EVENT":
            model.events.append((_event_number(lines, words[0]), words[1]))
        else:
            settings.textures.append(_texture(lines, keyword, words))


def _event_number(lines: Lines, word: str) -> int:
    number = lines.whole(word, "the event")
    if number not in (1, 2, 3):
        raise lines.error(f"the event is {number}; it must be 1 (active), 2 (firing) or 3 (dying).")
    return number


def _texture(lines: Lines, kind: str, words: list[str]) -> Texture:
    tileset = lines.whole(words[0], "the tileset", limit=max(TILESETS))
    # Old names hold spaces, so the name runs to the word that has an extension.
    end = next((n for n, word in enumerate(words) if re.search(r"\.[A-Za-z]{3}$", word)), 1) + 1
    name = "-".join(words[1:end])
    name = re.sub(r"(?i)\.(png|pcx)$", ".png", name)
    if name != " ".join(words[1:end]):
        lines.find(f"the game needs a texture name like {quoted(name)}: no spaces, then .png.")
    size = " ".join(words[end : end + 2])
    return Texture(kind, tileset, name, size if re.fullmatch(r"\d+ \d+", size) else "", lines.line)


def _read_level(lines: Lines, model: Model, number: int) -> Level:
    if lines.whole(lines.directive("LEVEL")[0], "LEVEL") != number:
        lines.find("levels are not numbered 1, 2, 3..., which the game requires.")
    line = lines.line
    comment = lines.comments.pop(line, "") if model.version == 4 else ""
    settings = Settings()
    _read_settings(lines, model, settings)
    obsolete: list[str] = []
    while (keyword := lines.keyword()) in ("MATERIALS", "SHADERS"):
        obsolete.append(" ".join([keyword, *lines.directive(keyword, 0)]))

    points = _read_block(lines, "POINTS", 3, "point")
    normals = None
    if lines.keyword() == "NORMALS":
        normals = _read_block(lines, "NORMALS", 9, "normal row").reshape(-1, 3, 3)
    count = _count(lines, "POLYGONS")
    if normals is not None and len(normals) != count:
        lines.find("NORMALS and POLYGONS differ in number; the normals are dropped.", fatal=False)
        normals = None
    faces = read_faces(lines, count, len(points), f"level {number}")
    had_polygons = len(faces.triangles) > count
    if had_polygons and normals is not None:
        lines.find("NORMALS fit only triangles, and are dropped.", fatal=False)
        normals = None

    unit = uv_unit(model.version)
    level = Level(
        points,
        faces.triangles,
        faces.flags,
        faces.uvs / unit,
        faces.texture_animation / (1, 1, unit, unit),
        normals,
        settings=settings,
        obsolete_lines=obsolete,
        comment=comment,
        line=line,
    )
    _read_blocks(lines, level, number)
    return legacy.upgrade(level, had_polygons, lines)


def _read_blocks(lines: Lines, level: Level, number: int) -> None:
    seen: list[str] = []
    while (keyword := lines.keyword()) not in ("", "LEVEL"):
        if keyword not in BLOCKS or keyword in seen:
            _skip_unknown(lines, number)
            continue
        seen.append(keyword)
        if keyword == "CONNECTORS":
            level.connectors = _read_connectors(lines)
        elif keyword == "ANIMOBJECT":
            level.animation = _read_animation(lines)
        else:
            level.shadow = _read_shadow(lines, number)
    if seen != sorted(seen, key=BLOCKS.index):
        level.block_order = (*seen, *(block for block in BLOCKS if block not in seen))


def _skip_unknown(lines: Lines, level: int) -> None:
    keyword = lines.keyword()
    found = quoted(" ".join(lines.take()))
    if not is_keyword(keyword):
        raise lines.error(f"{found} is left over. Is the count before it too low?")
    known = (*BLOCKS, *_SETTINGS, *_REQUIRED, "LEVEL")
    # The start of a known keyword is what a file that was cut short ends in.
    if any(word.startswith(keyword) for word in known):
        raise lines.error(f"{found} is repeated, cut short or out of place in level {level}.")
    lines.find(f"the game stops at the unknown directive {quoted(keyword)}; it is dropped.")
    while lines.keyword() not in ("", *known):
        lines.take()


def _count(lines: Lines, keyword: str) -> int:
    return lines.whole(lines.directive(keyword)[0], f"the number of {keyword}")


def _read_block(lines: Lines, keyword: str, width: int, noun: str) -> Floats:
    return read_rows(lines, _count(lines, keyword), width, noun)


def _read_connectors(lines: Lines) -> Ints:
    count = lines.whole(lines.directive("CONNECTORS")[0], "CONNECTORS", limit=MAX_CONNECTORS)
    start = lines.position
    connectors = read_rows(lines, count, 3, "connector")
    for index in range(start, lines.position):
        decimals = ["." in word for word in lines.texts[index].split()[:3]]
        if any(decimals):
            refused = not all(decimals) and any(decimals[:2])
            outcome = "refuses this mixture" if refused else "cuts off the fractions"
            message = f"connectors must be whole numbers; the game {outcome}."
            lines.find(message, lines.numbers[index], fatal=refused)
    return connectors.astype(np.int64)


def _read_animation(lines: Lines) -> Animation:
    words = lines.directive("ANIMOBJECT", 3)
    frame_time = lines.whole(words[0], "the frame time")
    if not frame_time:
        lines.find("the frame time is 0, which the game refuses; 1 ms is used.")
    cycles = lines.whole(words[1], "the number of cycles")
    count = lines.whole(words[2], "the number of frames", limit=MAX_FRAMES)
    line = lines.line
    frames = read_rows(lines, count, 10, "frame")
    if (frames[:, 0] != np.arange(count)).any():
        lines.find("frames are not numbered 0, 1, 2..., which the game requires.", line)
    moves = np.rint(frames[:, 1:7]).astype(np.int64)
    if any(
        "." in word
        for text in lines.texts[lines.position - count : lines.position]
        for word in text.split()[1:7]
    ):
        lines.find("a decimal position or rotation ruins its frame in the game.", line)
    return Animation(frame_time or 1, cycles, moves[:, :3], moves[:, 3:], frames[:, 7:])


def _read_shadow(lines: Lines, level: int) -> Shadow | None:
    points = _read_block(lines, "SHADOWPOINTS", 3, "shadow point")
    keyword = "POLYGONS" if lines.keyword() == "POLYGONS" else "SHADOWPOLYGONS"
    count = _count(lines, keyword)
    if keyword == "POLYGONS":  # as the community's description has it
        lines.find("shadow faces must be headed SHADOWPOLYGONS.")
    faces = read_faces(lines, count, len(points), f"the shadow of level {level}")
    if faces.flags.any():
        lines.find("shadow faces have flags other than 0, which the game refuses.")
    if not count:
        lines.find("the shadow mesh is empty, which the game refuses.")
        return None
    return Shadow(points, faces.triangles)

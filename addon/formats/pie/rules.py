"""What the game demands of a model. Each message gives the mend."""

import re
from collections.abc import Iterator

import numpy as np

from ..reporting import Finding, quoted
from .data import TEAM_COLOUR, TEXTURE_KINDS, TEXTURED, TILESETS, VERSIONS, Level, Model, Texture
from .lines import MAX_NUMBER
from .reader import MAX_CONNECTORS, MAX_FRAMES, MAX_LEVELS, parse
from .versions import newer_features

MAX_TRIANGLES = 8192
MIN_FRAME_WIDTH = 0.0001
_FILE_NAME = r"[A-Za-z0-9._-]{1,200}"


def check(data: bytes) -> list[Finding]:
    """All that the game would object to in a file."""
    model, findings = parse(data)
    return sorted(
        [*findings, *problems(model), *cautions(model)], key=lambda finding: finding.line or 0
    )


def cautions(model: Model) -> Iterator[Finding]:
    """What can be written, but fails in some release of the game that reads this version."""
    for level in model.levels:
        if page := _page_without_mask(model, level):
            yield Finding(
                f"{model.label(level)} has the Team Mask flag, but its page {quoted(page)} is not "
                "named like page-123-name.png, so the game finds no mask and refuses the model. "
                "Rename the page, clear the flag, or name a Team Mask in PIE 4.",
                level.line,
            )
        if level.shadow and model.version < 4:
            yield Finding(
                f"{model.label(level)} has a shadow mesh, and any shadow mesh crashes Warzone "
                "2100 4.3. For that version, export without Shadow Meshes.",
                level.line,
                fatal=False,
            )


def _page_without_mask(model: Model, level: Level) -> str:
    if not model.flags_of(level) & TEAM_COLOUR:
        return ""
    tilesets = {line.tileset for line in (*model.settings.textures, *level.settings.textures)}
    pages = (model.page_of(level, tileset=n) for n in tilesets if not model.mask_of(level, n))
    return next(filter(None, pages), "")


def problems(model: Model) -> Iterator[Finding]:
    """All that the game would object to in a model, however well it were written."""
    if model.version not in VERSIONS:
        yield Finding(f"There is no PIE {model.version}. Choose 2, 3 or 4.")
    if not 0 < len(model.levels) <= MAX_LEVELS:
        yield Finding(f"The model has {len(model.levels):,} levels; it needs 1 to {MAX_LEVELS:,}.")
    if model.version < 4:
        for feature, line in newer_features(model):
            yield Finding(f"PIE {model.version} cannot hold {feature}. Use PIE 4.", line)
    for number, name in model.events:
        if number not in (1, 2, 3) or not re.fullmatch(_FILE_NAME + r"\.(?i:pie)", name):
            yield Finding(
                f"Event {number} names {quoted(name)}. It needs a file name of English letters, "
                "digits, '.', '_' and '-' that ends in .pie."
            )
    for texture in model.settings.textures:
        if not any(_texture_problems(texture, "")):
            continue
        users = (
            level
            for level in model.levels
            if model.page_of(level, texture.kind, texture.tileset) == texture.name
        )
        yield from _texture_problems(texture, next(map(model.label, users), "The model"))
    for level in model.levels:
        label = model.label(level)
        for texture in level.settings.textures:
            yield from _texture_problems(texture, label)
        for rule in (_geometry_problems, _texture_animation_problems, _text_problems):
            yield from (Finding(f"{label} {message}", level.line) for message in rule(level))


def _texture_problems(texture: Texture, label: str) -> Iterator[Finding]:
    if texture.kind not in TEXTURE_KINDS or texture.tileset not in TILESETS:
        yield Finding(f"{label} has a texture of an unknown kind or tileset.", texture.line)
    if not re.fullmatch(_FILE_NAME + r"\.png", texture.name):
        yield Finding(
            f"{label} uses the texture {quoted(texture.name)}. Rename it with only English "
            "letters, digits, '.', '_' and '-', ending in a lower-case .png.",
            texture.line,
        )
    if not re.fullmatch(r"(\d+ \d+)?", texture.size):
        yield Finding(f"{label} gives {texture.name} a size that is not two whole numbers.")


def _geometry_problems(level: Level) -> Iterator[str]:
    meshes = [("", level.points, level.triangles)]
    if level.shadow:
        meshes.append(("shadow ", level.shadow.points, level.shadow.triangles))
        if not len(level.shadow.triangles):
            yield "has a shadow mesh without faces. Delete it."
    for kind, points, triangles in meshes:
        if len(triangles) > MAX_TRIANGLES:
            yield (
                f"has {len(triangles):,} {kind}triangles; the game allows {MAX_TRIANGLES:,}. "
                "Decimate it or split it in two."
            )
        if triangles.size and not 0 <= triangles.min() <= triangles.max() < len(points):
            yield f"has a {kind}triangle that uses a point which does not exist."

    numbers = [points for _, points, _ in meshes] + [level.uvs, level.connectors]
    if level.normals is not None:
        numbers.append(level.normals)
    if animation := level.animation:
        numbers += [animation.positions, animation.rotations, animation.scales]
        if animation.frame_time < 1 or len(animation) > MAX_FRAMES:
            yield f"needs a frame time of 1 ms or more, and at most {MAX_FRAMES:,} frames."
    if not all(np.abs(values).max(initial=0) <= MAX_NUMBER for values in numbers):
        yield "has a position, UV or keyframe that is huge or not a number. Find and reset it."
    if len(level.connectors) > MAX_CONNECTORS:
        yield f"has {len(level.connectors):,} connectors; Wartable's limit is {MAX_CONNECTORS}."
    if (level.connectors % 1).any():
        yield "has a connector between whole numbers. Round its position."


def _text_problems(level: Level) -> Iterator[str]:
    if re.search(r"[\r\n\0]", level.comment):
        yield "has a comment of several lines. Keep it to one."
    for line in level.obsolete_lines:
        if not re.fullmatch(r"(MATERIALS|SHADERS)( [^\s#\0]+)*", line):
            yield f"has the obsolete line {quoted(line)}, which is not MATERIALS or SHADERS."


def _texture_animation_problems(level: Level) -> Iterator[str]:
    animated = level.animated_faces
    if not animated.any():
        return
    timing = level.texture_animation[animated]
    if (timing[:, :2] != timing[0, :2]).any():
        yield (
            "has texture animations that differ in frames or rate; the game allows one timing "
            "per level. Give the faces the same, or split the level."
        )
    if not ((timing > (1, 0, MIN_FRAME_WIDTH, 0)) & (timing <= MAX_NUMBER)).all():
        yield (
            "has a texture animation that the game rejects. Give it at least 2 frames, "
            "and a rate, width and height above 0."
        )
    if not (level.flags[animated] & TEXTURED).all():
        yield "has a texture animation on a face without UVs. Remove the animation."

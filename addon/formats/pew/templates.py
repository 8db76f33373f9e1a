"""Templates for models of which only the path is known."""

import re

from .data import Template, TemplateKind

_ROAD = re.compile(rb"road|silnice|cesta|asfalt|runway|sidewalk|taxiway")
_NATURAL = re.compile(
    rb"plant|tree|bush|rock|stone|veg|forest|clutter|grass"
    rb"|(?:^|[\\/])(?:[tb]_|(?:pine|fir|spruce|oak|birch|beech|palm)(?![a-z]))"
)


def model_name(path: bytes) -> bytes:
    """`oak` for `ca\\plants\\oak.p3d`."""
    return re.sub(rb"(?i)\.p3d$", b"", re.split(rb"[\\/]", path)[-1])


def template_for(number: int, path: bytes) -> Template:
    """A template whose kind is guessed from the words in its path."""
    words = path.lower()
    kind = TemplateKind.ARTIFICIAL
    if _ROAD.search(words):
        kind = TemplateKind.ROAD
    elif _NATURAL.search(words):
        kind = TemplateKind.NATURAL
    return Template(number, path, model_name(path), kind)


def full_path(folder: bytes, name: bytes) -> bytes:
    """A name from a project, with the header's folder in front as the game needs it."""
    return (folder.rstrip(b"\\") + b"\\" + name).lstrip(b"\\") if folder else name

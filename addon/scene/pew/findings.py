"""The last step of looking through a project: the pictures, and one line on what was found."""

from ...formats.pew import Island
from ...formats.reporting import counted, listed, note
from .ground import materials, pictures
from .properties import part_of
from .templates.dressing import Dresser


def finish(dresser: Dresser, island: Island) -> None:
    root, part = dresser.root, part_of(dresser.root)
    found = pictures.load(root, island, dresser.survey.project)
    materials.dress_terrain(root)
    shown = [entry.shown for entry in part.templates]
    if shown:
        found.append(f"{shown.count('MODEL'):,} of {counted(len(shown), 'model')}")
    if sized := shown.count("SIZED"):
        found.append(f"true sizes for {counted(sized, 'stand-in')}")
    if missing := sorted(dresser.shapes.missing_textures):
        found.append(f"all but {counted(len(missing), 'texture')}")
    part.findings = "; ".join(found)
    lacking = [entry.path for entry in part.templates if entry.shown == "GUESS" and entry.path]
    if found:
        names = listed([*lacking, *missing], 2)
        note(f"Found {part.findings}{f'; missing: {names}' * bool(names)}.")

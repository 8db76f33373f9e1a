"""Import files into a real Blender, save a .blend and a picture of each, and export them again."""

from __future__ import annotations

import argparse
from pathlib import Path

import environment

EXAMPLES = ("scout.pie", "ford.w3x", "skerry.pew")
# Per ending: its operators' name, and the ending to export
OPERATORS = {
    ".pie": ("pie", ".pie"),
    ".w3e": ("w3e", ".w3e"),
    ".w3x": ("w3e", ".w3x"),
    ".w3m": ("w3e", ".w3m"),
    ".pew": ("pew", ".pew"),
    ".wrp": ("wrp", ".wrp"),
}


def show(source: Path, folder: Path) -> str:
    """Take one file through Blender, and say what came of it."""
    import bpy

    from wartable.cli.blender import quietly
    from wartable.scene.blender import studio

    if source.suffix.lower() not in OPERATORS:
        raise RuntimeError(f"{source.name} is none of {', '.join(OPERATORS)}.")
    name, ending = OPERATORS[source.suffix.lower()]
    exported = folder / (source.stem + ending)
    if exported == source:
        raise RuntimeError(f"{source.name} would be overwritten. Choose another --output.")
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    getattr(bpy.ops.import_scene, name)(filepath=str(source))
    with quietly():
        studio.set_up("model" if name == "pie" else "land", (960, 720))
        bpy.ops.wm.save_as_mainfile(filepath=str(exported.with_suffix(".blend")), compress=True)
        studio.render(exported.with_suffix(".png"))
    if exported.is_file():  # else it would be saved into, and not be a copy of the source
        exported.unlink()
    getattr(bpy.ops.export_scene, name)(filepath=str(exported))
    same = source.is_file() and exported.read_bytes() == source.read_bytes()
    return f"{source.stem}.blend, {source.stem}.png, {exported.name}" + " (identical)" * same


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="by default, those in examples/")
    parser.add_argument("--output", type=Path, default=environment.ROOT / "demo-output")
    parser.add_argument("--blender", choices=environment.BLENDERS)
    options = parser.parse_args()
    environment.enter()
    import wartable

    wartable.register()
    examples = [environment.ROOT / "examples" / name for name in EXAMPLES]
    options.output.mkdir(parents=True, exist_ok=True)
    status = 0
    for source in options.files or examples:
        try:
            print(f"{source.name} -> {show(source.resolve(), options.output.resolve())}")
        except RuntimeError as refusal:  # how operators refuse in a script
            print(str(refusal).strip())
            status = 1
    print(f"See {options.output}")
    return status


if __name__ == "__main__":
    environment.leave(main())

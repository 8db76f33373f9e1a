"""Write the files in examples/ again, and the README's picture of them."""

import environment

if __name__ == "__main__":
    environment.enter()
    import bpy
    import numpy as np
    from samples import ford_map, island, island_project, model, terrain

    from wartable.cli import render
    from wartable.cli.options import DEFAULTS
    from wartable.formats import pew, pie, png, w3e
    from wartable.scene.blender.images import pixels_of

    folder = environment.ROOT / "examples"
    files = {
        "scout.pie": pie.write(model.scout()),
        "ford.w3x": ford_map.ford_map(),
        "skerry.pew": pew.write(island.example()),
    }
    (folder / "ford.w3e").write_bytes(w3e.write(terrain.ford()))
    (folder / "texpages").mkdir(parents=True, exist_ok=True)
    for name, pixels in model.pages().items():
        (folder / "texpages" / name).write_bytes(png.write(pixels))
    for name, data in island_project.project_files(island.example()).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    picture = environment.ROOT / "docs" / "examples.png"
    panels, options = [], DEFAULTS | {"team": "red"}
    for name, data in files.items():
        (folder / name).write_bytes(data)
        size = [360 if name == "scout.pie" else 560, 360]
        render.render_file(str(folder / name), str(picture), size, False, False, options)
        panels.append(pixels_of(bpy.data.images.load(str(picture))))
    picture.write_bytes(png.write(np.hstack(panels)))
    environment.leave(0)

"""Plain Blender, with no game in it."""

"""A Warzone 2100 model in Blender: a root empty, a mesh per level, and connector empties."""

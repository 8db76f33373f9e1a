"""A Warcraft III terrain in Blender: a grid mesh with attributes, and its water."""

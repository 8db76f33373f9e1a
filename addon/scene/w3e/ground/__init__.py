"""The terrain's mesh, its attributes and its textures."""

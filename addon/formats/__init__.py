"""File bytes to dataclasses of numpy arrays, and back. Nothing here imports Blender."""

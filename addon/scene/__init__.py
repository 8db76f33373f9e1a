"""The formats' dataclasses to Blender data, and back. Nothing here touches a file's bytes."""

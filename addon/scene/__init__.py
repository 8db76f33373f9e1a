"""The formats' dataclasses to Blender data, and back. Only `formats` parses and packs bytes."""

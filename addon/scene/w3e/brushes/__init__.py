"""Brush strokes on a terrain, which change only the part that they touch."""

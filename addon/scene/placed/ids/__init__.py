"""Keeping each object's ID with it, through copies, undo and saving."""

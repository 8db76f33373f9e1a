"""Operators on placed objects, as mix-ins. A game gives each its name and its `Site`."""

"""The map around a terrain: opening it, saving into it, and its size and tileset."""

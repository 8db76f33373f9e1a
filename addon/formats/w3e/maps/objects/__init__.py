"""A map's doodads, destructibles, units, items and start locations, and saving edits of them."""

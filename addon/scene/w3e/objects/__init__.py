"""A map's doodads, units, items and starts: what `scene.placed` must know of Warcraft III."""

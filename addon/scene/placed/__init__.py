"""Objects that stand on a terrain, as empties or points. A game describes its own in a `Site`."""

"""The game's files beyond a map's own: where they are, what its objects are, and their models."""

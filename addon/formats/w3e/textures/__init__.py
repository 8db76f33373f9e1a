"""Pictures of ground tiles: the game's own, and stand-ins for them."""

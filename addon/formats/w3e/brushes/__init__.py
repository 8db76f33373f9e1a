"""What the World Editor's brushes do to a patch of terrain. None can break a rule of the game."""

"""What moves a level, and the frames that come of it."""

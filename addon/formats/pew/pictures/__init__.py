"""Textures, and the satellite picture and surface mask that an island's tiles make up."""

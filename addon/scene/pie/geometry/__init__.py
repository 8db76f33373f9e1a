"""A level's points, triangles and UVs."""
